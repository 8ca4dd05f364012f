/* The files that are kept beside the user's: backups during a save, and unsaved work. */
#ifndef DYNSA_TERMINAL_FILE_COMPANIONS_H
#define DYNSA_TERMINAL_FILE_COMPANIONS_H

#include "terminal/file/disk.h"

enum { MOST_COMPANIONS = 100 };

/* Writes a private file beside `path`, and never over another. If that fails, it writes in the home
 * directory, unless `path` must stay off the disk. */
int companion_write(const char *path, const char *ending, struct stream stream,
                    struct pathname *name);

#endif
