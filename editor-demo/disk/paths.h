/* Where a file really is, and where files that belong to it go. A string that is returned is yours
 * to free, and null on failure. */
#ifndef DYNSA_DISK_PATHS_H
#define DYNSA_DISK_PATHS_H

#include "common/home.h"

/* The end of a chain of symbolic links, which need not exist. */
char *path_follow(const char *path);

/* A name in the same directory. */
char *path_beside(const char *path, const char *name);

/* "PATH.ENDING", or from 2 on "PATH.ENDING.NUMBER". With `at_home`, a name in the home directory
 * that spells out the whole path, for when the file's own directory cannot be written. */
bool path_of_companion(const char *path, const char *ending, unsigned number, bool at_home,
                       struct pathname *out);

#endif
