/* The user's list of private files: a glob on each line, or with ! first, an exception. */
#ifndef DYNSA_STORE_PRIVACY_PRIVATE_LIST_H
#define DYNSA_STORE_PRIVACY_PRIVATE_LIST_H

#include "store/privacy/spelled_path.h"

#include <dynsa/privacy.h>

struct private_list {
    bool is_bad; /* it exists, but cannot be read, is too long, or is not UTF-8 */
    size_t length;
    char bytes[DYNSA_PRIVATE_LIST_LIMIT + 1];
};

/* A list that does not exist is empty. */
INTERNAL void private_list_read(struct private_list *list, const char *path);

enum list_verdict { NOT_ON_LIST, LISTED_AS_PRIVATE, LISTED_AS_EXCEPTION };

/* Judges a path by the last line that matches it. An exception must match the real path, so that a
 * link cannot bring another file under it. */
INTERNAL enum list_verdict private_list_judge(const struct private_list *list,
                                              const struct spelled_path *path,
                                              const struct spelled_path *home);

#endif
