/* Writing files so that they last through a crash. Functions that return an int give 0 or an errno.
 * None allocates. */
#ifndef DYNSA_DISK_DURABLE_H
#define DYNSA_DISK_DURABLE_H

#include "disk/disk.h"

/* The `produce` of a stream whose context is a path, and of one whose context is a dynsa_text. */
bool durable_pour_file(const void *path, struct sink sink);
bool durable_pour_text(const void *text, struct sink sink);

/* Makes the bytes the whole contents of an open file, on the disk. */
int durable_fill(int file, struct stream stream);
int durable_fill_and_close(int file, struct stream stream);

/* Makes a new name survive a crash. Some directories cannot be opened or synced at all, which is no
 * failure. */
int durable_sync_directory(const char *path);

/* Writes a file that does not exist yet, for its owner alone. A failure leaves none. */
int durable_create(const char *path, struct stream stream);

#endif
