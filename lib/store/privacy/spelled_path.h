/* The ways in which one file or folder can be named. */
#ifndef DYNSA_STORE_PRIVACY_SPELLED_PATH_H
#define DYNSA_STORE_PRIVACY_SPELLED_PATH_H

#include "base/system/system.h"

#include <string.h>

/* For "link", if that leads to /dev/shm/key and the working folder is /home/ann:
 *
 *     AS_GIVEN          link
 *     IN_REAL_FOLDER    /home/ann/link
 *     REAL_PATH         /dev/shm/key
 *
 * The part of a path that does not exist is taken as it is. */
enum { AS_GIVEN, IN_REAL_FOLDER, REAL_PATH, PATH_SPELLINGS };

struct spelled_path {
    char as[PATH_SPELLINGS][PATH_BYTES];
};

/* Spells FOLDER/NAME, or with an empty name FOLDER. False if that is too long. An empty folder
 * gives empty spellings. */
INTERNAL bool spelled_path_make(struct spelled_path *out, const char *folder, const char *name);

/* Whether a spelling is the same as the one before it, and so needs no check of its own. */
static inline bool spelled_path_repeats(const struct spelled_path *path, size_t spelling) {
    return spelling > AS_GIVEN && strcmp(path->as[spelling], path->as[spelling - 1]) == 0;
}

/* What follows a folder in one spelling of a path, by any spelling of the folder; or null. */
INTERNAL const char *spelled_path_below(const char *path, const struct spelled_path *folder);

#endif
