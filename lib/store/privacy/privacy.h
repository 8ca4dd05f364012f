/* lib/store/privacy: the rule for private files, of which nothing is kept.
 *
 *     dynsa_privacy_check of "vault.yml"
 *
 *     spellings of the path    /tmp/x1/vault.yml             as given, and with its links resolved
 *     the user's list          no line matches               glob.c, private_list.c
 *     folders and names        none is for secrets           privacy.c
 *     modes                    the file has 644, and /tmp/x1 has 700
 *     reason                   DYNSA_PRIVATE_TEMPORARY
 *
 * If the path gives no reason, pem.c looks for a private key in the text and its history. */
#ifndef DYNSA_STORE_PRIVACY_PRIVACY_H
#define DYNSA_STORE_PRIVACY_PRIVACY_H

#include "base/base.h"

#include <dynsa/privacy.h>
#include <string.h>

/* Reads the user's list again, which may have changed while a host ran. */
INTERNAL void privacy_read_users_list(dynsa_privacy *privacy);

/* A run of a path or a glob. It need not end with a NUL. */
struct path_part {
    const char *from, *to;
};

static inline struct path_part path_part_of(const char *string) {
    return (struct path_part){string, string + strlen(string)};
}

/* Names are compared without regard to the case of ASCII letters, as some file systems do. A
 * backslash counts as a slash. */
static inline char path_fold(char byte) {
    if (byte == '\\')
        return '/';
    return (char)(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
}

#endif
