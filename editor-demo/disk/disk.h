/* editor-demo/disk: reading and writing the user's file, and the files that are kept beside it. A
 * problem gives the cause, but not the path. */
#ifndef DYNSA_DISK_DISK_H
#define DYNSA_DISK_DISK_H

#include "common/buffer.h"
#include "common/home.h"

#include <string.h>

/* The largest file that is opened. */
#define FILE_LIMIT \
    (DYNSA_INDEX_LIMIT < DYNSA_TEXT_LIMIT / 4 ? DYNSA_INDEX_LIMIT : DYNSA_TEXT_LIMIT / 4)

/* Tells one state of a file from another. All zero for a file that is not there. */
struct stamp {
    uint64_t inode, size, seconds, nanoseconds;
    uint64_t changed; /* the time of its status, which no program can set, in nanoseconds */
    uint64_t device;
};

static inline bool stamps_are_equal(struct stamp a, struct stamp b) {
    return memcmp(&a, &b, sizeof a) == 0;
}

/* read.c */
struct stamp disk_stamp(const char *path);

/* Reads a whole file. With `for_editing`, a missing file reads as empty. Without it, the path may
 * be a pipe, and "-" is the standard input. */
bool disk_read(const char *path, bool for_editing, struct buffer *out, struct message *problem);

/* A file that is read in place. If it is cut short meanwhile, reading it raises SIGBUS. */
struct mapping {
    char *bytes;
    size_t length;
};

/* Maps a file. The mapping's bytes are null if the file is small, or cannot be mapped. */
struct mapping disk_map(const char *path);
void disk_unmap(struct mapping mapping);

/* write.c */

/* Bytes that are made as they are written. False, with errno, if that or the sink fails. */
struct stream {
    bool (*produce)(const void *context, struct sink sink);
    const void *context;
};

/* Replaces a file's contents. After a failure the old file is whole, unless the problem says
 * otherwise. No copy of a private file is made outside its folder. */
bool disk_write(const char *path, struct stream stream, bool is_private, struct message *problem);

/* For a file that is brought back: makes the folders above it that are missing. */
bool disk_make_folders(const char *path, struct message *problem);

/* companions.c. The first three allocate nothing, and so serve after a crash. */

/* Writes a file for its owner alone, in one step. */
bool disk_keep_text(const char *path, const dynsa_text *text);

/* These write a recovery file for a path, and give its name. That of a private file lies beside the
 * file itself and has its mode, and there is none if the file is gone. */
bool disk_keep_recovery(const char *path, const dynsa_text *text, struct pathname *out);
bool disk_keep_private_recovery(const char *path, const dynsa_text *text, struct pathname *out);

/* The path of the newest recovery file, yours to free; or null. */
char *disk_find_recovery(const char *path);

/* The two whole copies that a save in place leaves if it is cut short. */
struct cut_save {
    struct pathname old, intended;
};

/* Finds the copies of an interrupted save. False, with empty names, if there are none. */
bool disk_find_cut_save(const char *path, struct cut_save *out);

void disk_remove(const char *path);

#endif
