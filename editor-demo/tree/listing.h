/* The regular files, folders and links in one folder, in the order of their names. A walk reads a
 * listing from disk, or gets one that was read before. */
#ifndef DYNSA_TREE_LISTING_H
#define DYNSA_TREE_LISTING_H

#include "common/buffer.h"

#include <sys/stat.h>
#include <sys/vfs.h>

enum kind { A_FILE, A_FOLDER, A_LINK, ANOTHER_KIND };

/* The low bits of a stamp are 0, and free for flags. */
enum { STAMP_FLAGS = 15 };

/* Records lie one after another, each padded to a multiple of 8 bytes. */
struct listed {
    uint64_t stamp; /* of a file; 0 if that and `size` are not known */
    uint64_t size;
    uint64_t inode;
    uint16_t record_bytes, name_length;
    uint8_t kind;
    bool is_plain; /* as in names.h */
    char name[];
};

struct listing {
    const char *bytes;
    size_t length;
};

/* A hash of all in a file's status that a change of its contents affects. It is never 0. */
uint64_t stamp_of(const struct stat *status);

/* The seconds since the last change of status, whose time no program can set on a file system that
 * keeps stamps. */
double status_age(const struct stat *status, const struct timespec *now);

/* The stamp; or 0 if the file changed so lately that it could change again with the same time.
 * `now` is from before the status was read. */
uint64_t trusted_stamp(const struct stat *status, const struct timespec *now);

/* Whether a file system is known to change a file's stamp whenever its contents change, and to tell
 * a watcher of that. */
bool stamps_are_kept(const struct statfs *system);

enum kind kind_of(const struct stat *status);

/* Sets a buffer to the listing of a folder. With `stamps`, it has those of the files that have no
 * other name or mount, through which they could change. Gives 0 or an errno. */
int listing_read(const char *path, bool stamps, struct buffer *out);

/* The record after one, or with null the first. Null at the end. */
static inline const struct listed *listing_next(struct listing listing, const struct listed *last) {
    const size_t at = last ? (size_t)((const char *)last - listing.bytes) + last->record_bytes : 0;
    return at < listing.length ? (const void *)(listing.bytes + at) : NULL;
}

#endif
