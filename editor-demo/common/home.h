/*
 * The folder in which the programs keep their caches, as the XDG rules place it.
 * A failure sets errno.
 */
#ifndef DYNSA_COMMON_HOME_H
#define DYNSA_COMMON_HOME_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

struct pathname {
    char path[PATH_MAX];
};

bool pathname_print(struct pathname *out, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The path of the cache folder, which need not exist. */
bool home_folder(struct pathname *out);

/* Creates a folder and its parents, for this user alone. */
bool home_make(const struct pathname *folder);

/* The common start of the names of all files that are kept about an absolute path: a part of its
 * last component, for people to read, and a hash of the whole path. */
bool home_stem(const struct pathname *folder, const char *subject, struct pathname *out);

/* Locks "PATH.lock" without waiting, and returns it open; or -1, with EWOULDBLOCK if it is taken.
 * The lock ends with the process. */
int home_lock(const char *path);
void home_unlock(const char *path, int lock);

#endif
