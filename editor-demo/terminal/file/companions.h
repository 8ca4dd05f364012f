/* The files that are kept beside the user's: backups during a save, and unsaved work. */
#ifndef DYNSA_TERMINAL_FILE_COMPANIONS_H
#define DYNSA_TERMINAL_FILE_COMPANIONS_H

#include "terminal/file/disk.h"

enum { MOST_COMPANIONS = 100 };

/* Writes a file for its owner alone beside `path`, and never over another. If that fails, it writes
 * in the home directory, unless `path` is private. Gives 0 or an errno. */
int companion_write(const char *path, const char *ending, bool is_private, struct stream stream,
                    struct pathname *name);

#endif
