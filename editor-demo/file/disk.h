/* All that the editor does to the file system. A problem gives the cause, but not the path. */
#ifndef EDITOR_DISK_H
#define EDITOR_DISK_H

#include "base/buffer.h"

/* The largest file that is opened. */
#define FILE_LIMIT \
    (DYNSA_INDEX_LIMIT < DYNSA_TEXT_LIMIT / 4 ? DYNSA_INDEX_LIMIT : DYNSA_TEXT_LIMIT / 4)

/* Tells one state of a file from another. All zero for a file that is not there. */
struct stamp {
    uint64_t inode, size, seconds, nanoseconds;
};

/* read.c */
struct stamp disk_stamp(const char *path);

/* For editing, a missing file reads as empty. Otherwise a pipe will do, and "-" is the input. */
bool disk_read(const char *path, bool for_editing, struct buffer *out, struct message *problem);

/* A file that is read in place. If it is cut short meanwhile, reading it raises SIGBUS. */
struct mapping {
    char *bytes;
    size_t length;
};

/* Its bytes are null if the file is small, or cannot be mapped. */
struct mapping disk_map(const char *path);
void disk_unmap(struct mapping mapping);

/* write.c */

/* After a failure the old file is whole, unless the problem says otherwise. */
bool disk_write(const char *path, const struct buffer *bytes, struct message *problem);

/* These give the path of a recovery file, yours to free, or null. */
char *disk_keep_recovery(const char *path, const struct buffer *bytes);
char *disk_find_recovery(const char *path);
void disk_remove(const char *path);

#endif
