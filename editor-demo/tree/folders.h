/* The folders that a watcher has under inotify, each with its listing.
 *
 * An event in a folder marks its listing as stale. One that makes, moves or removes a folder drops
 * that folder with all below it, until the next walk adds them again. A folder is added only if its
 * parent is here, since only the parent tells of its renaming. Only listings that are not stale
 * get into a snapshot. */
#ifndef DYNSA_TREE_FOLDERS_H
#define DYNSA_TREE_FOLDERS_H

#include "grep/index/snapshot.h"

struct folders {
    const struct cache *cache;
    int inotify;
    struct stat root;
    struct buffer by_path, by_watch; /* pointers to the same folders */
    size_t unwatched;                /* how many the last walk could not add */
    int snapshot;                    /* -1 if it must be made again */
};

/* Gives 0 or an errno. Close it either way. */
int folders_open(struct folders *folders, const struct cache *cache);
void folders_close(struct folders *folders);

size_t folders_count(const struct folders *folders);

/* Takes in all events that are queued by now. True if there were any. */
bool folders_drain(struct folders *folders);

void folders_drop_all(struct folders *folders);

/* Adds the folders that searches usually enter, hidden ones too, and renews all listings. */
void folders_walk(struct folders *folders);

/* A descriptor of the current snapshot, which stays this struct's; or -1. It first renews stale
 * listings, for a few milliseconds. */
int folders_snapshot(struct folders *folders);

#endif
