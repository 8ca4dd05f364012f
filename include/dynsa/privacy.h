/* Which files may hold secrets, so that a host stores no history or other copy of them.
 *
 * docs/privacy.md has the rule, and the user's list that adds to it and overrules it. Ask when a
 * file is opened and before each store. Once a text has been private, treat it so under any name.
 */
#ifndef DYNSA_PRIVACY_H
#define DYNSA_PRIVACY_H

#include "text.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The longest list of the user's, in bytes. */
#define DYNSA_PRIVATE_LIST_LIMIT ((size_t)1 << 16)

typedef enum {
    DYNSA_NOT_PRIVATE = 0,
    DYNSA_PRIVATE_NO_FILE,     /* the path is null or empty */
    DYNSA_PRIVATE_BAD_LIST,    /* the user's list cannot be read, so any file may be on it */
    DYNSA_PRIVATE_LISTED,      /* on the user's list */
    DYNSA_PRIVATE_IN_MEMORY,   /* under /dev/shm or XDG_RUNTIME_DIR */
    DYNSA_PRIVATE_CREDENTIALS, /* under ~/.ssh or the like */
    DYNSA_PRIVATE_NAME,        /* .env, *.pem or the like */
    DYNSA_PRIVATE_MODE,        /* others may not read it */
    DYNSA_PRIVATE_TEMPORARY,   /* in a temporary folder that is closed to others */
    DYNSA_PRIVATE_KEY          /* the text or its history has a PEM private key */
} dynsa_private_reason;

/* An English clause for any value, to follow "because". Static storage; O(1). */
DYNSA_API const char *dynsa_private_reason_text(dynsa_private_reason reason);

typedef struct dynsa_privacy dynsa_privacy;

/* Makes the rule, yours to free, from the environment, the umask and the user's list as they are
 * now. With DYNSA_WITHOUT_FILES it knows only names and keys. Errors: MEMORY, ARGUMENT. It costs
 * some hundred system calls. */
DYNSA_API dynsa_status dynsa_privacy_new(const dynsa_options *options, dynsa_privacy **out);
DYNSA_API void dynsa_privacy_free(dynsa_privacy *privacy);

/* Gives the first reason, in the order above, for which a file is private. The file need not exist.
 * `text` is what it holds or is about to hold. With a null text only the path is judged, and
 * nothing is allocated. Errors: MEMORY, FORMAT; LIMIT for a path of 4,096 bytes or more. After one,
 * store nothing. It costs a few system calls, a find in the text and one in its history. */
DYNSA_API dynsa_status dynsa_privacy_check(const dynsa_privacy *privacy, const char *path,
                                           const dynsa_text *text, dynsa_private_reason *out);

/* Whether DYNSA_NO_HISTORY is set, and not to 0 or nothing. A host then reads and stores no
 * history.
 */
DYNSA_API bool dynsa_history_is_turned_off(void);

#ifdef __cplusplus
}
#endif

#endif
