/* The listings of many folders in one block, which spares a walk the reading of them.
 *
 *     | header | listings and paths | a snapshot_folder for each folder, by path |
 *
 * A search gets one from a watcher (watcher_socket.h) or from the cache (saved_listings.h). A
 * folder that is missing or outdated is read from disk, so a failure costs only time. */
#ifndef DYNSA_GREP_INDEX_SNAPSHOT_H
#define DYNSA_GREP_INDEX_SNAPSHOT_H

#include "tree/listing.h"

/* Raise this when the layout or the stamps change, since a snapshot may come from an older release.
 */
#define SNAPSHOT_VERSION UINT64_C(0x64796E7361000004)

struct snapshot_header {
    uint64_t version;
    uint64_t device, inode;   /* of the watched folder */
    uint64_t mount_namespace; /* the watcher's; in another, a path may lead elsewhere */
    uint64_t folder_count;
};

/* A zeroed struct has no folder. */
struct snapshot {
    char *bytes;
    size_t length;
    size_t answered, outdated; /* how many listings it has given, and withheld */
};

/* Null if the snapshot is of another release. */
const struct snapshot_header *snapshot_header(const struct snapshot *snapshot);

/* Gives the listing of a folder, if the snapshot has one with this stamp. */
bool snapshot_has(const struct snapshot *snapshot, const char *path, uint64_t stamp,
                  struct listing *out);

/* The `list` of a walk. It checks the stamp of each folder that no watcher vouches for. */
bool snapshot_list(void *snapshot, const char *path, struct listing *out);

/* Making a snapshot. A zeroed struct has no folder. */
struct snapshot_maker {
    struct buffer bytes, folders;
};

/* The stamp of a folder that a watcher knows to be as it was listed. */
enum { WATCHED_STAMP = 1 };

/* Adds a folder's listing. The path is absolute, and ends with a slash. The listing holds while the
 * folder has the stamp. */
void snapshot_add(struct snapshot_maker *maker, const char *path, uint64_t stamp,
                  struct listing listing);

/* Ends the maker, and gives the snapshot's bytes. It sets the header's version and count. */
struct buffer snapshot_finish(struct snapshot_maker *maker, struct snapshot_header header);

#endif
