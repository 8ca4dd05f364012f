/* What a watcher tells a search: the listings of the folders that it knows to be current.
 *
 * A search connects to the watcher's socket, which lies beside the index, and gets a descriptor of
 * a file in memory. That is never changed, so the search maps it:
 *
 *     | header | a snapshot_folder for each folder, by path | paths and listings |
 *
 * A folder that is missing is read from disk. So whatever a watcher fails at costs only time. */
#ifndef DYNSA_GREP_INDEX_SNAPSHOT_H
#define DYNSA_GREP_INDEX_SNAPSHOT_H

#include "grep/index/cache.h"
#include "tree/listing.h"

#include <sys/types.h>

/* It changes with the layout and the stamps, since a watcher may be older than a search. */
#define SNAPSHOT_VERSION UINT64_C(0x64796E7361000003)

struct snapshot_header {
    uint64_t version;
    uint64_t device, inode;   /* of the watched folder */
    uint64_t mount_namespace; /* the watcher's; in another, a path may lead elsewhere */
    uint64_t folder_count;
};

/* Offsets are those of the snapshot. A path is absolute, and ends with a slash and a NUL. */
struct snapshot_folder {
    uint64_t path, listing, listing_length;
};

/* A zeroed struct has no folder. */
struct snapshot {
    char *bytes;
    size_t length;
    size_t answered; /* how many listings it has given */
};

/* Asks the watcher of an index's folder. False if there is none, or if it does not answer soon. */
bool snapshot_fetch(struct snapshot *snapshot, const struct cache *cache);

/* The `list` of a walk. */
bool snapshot_list(void *snapshot, const char *path, struct listing *out);

void snapshot_free(struct snapshot *snapshot);

/* That of this process, or 0 if it is not known. */
uint64_t snapshot_mount_namespace(void);

/* For the watcher: a listening socket, which replaces any that is there; or -1. */
int snapshot_listen(const struct cache *cache);

/* The process at a connection's other end, or 0 if that is another user's. */
pid_t snapshot_peer(int connection);

/* It never waits. A failure is the search's loss alone. */
void snapshot_send(int connection, int file);

#endif
