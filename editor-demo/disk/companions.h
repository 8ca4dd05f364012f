/* The files that are kept beside the user's: backups during a save, and unsaved work. */
#ifndef DYNSA_DISK_COMPANIONS_H
#define DYNSA_DISK_COMPANIONS_H

#include "disk/disk.h"

enum { MOST_COMPANIONS = 100 };

/* Before a save in place: copies the file, and writes what it is to become. So the second copy is
 * there only if both are whole. Gives 0 or an errno. */
int companion_begin_save(const char *path, struct stream stream, bool is_private,
                         struct cut_save *out);
void companion_end_save(const struct cut_save *save);

#endif
