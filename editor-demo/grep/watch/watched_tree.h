/* The watched folders of an index, and the snapshot of their listings that searches get. Only
 * listings that are not stale get into that. */
#ifndef DYNSA_GREP_WATCH_WATCHED_TREE_H
#define DYNSA_GREP_WATCH_WATCHED_TREE_H

#include "grep/index/watcher_socket.h"
#include "tree/folders.h"

struct watched_tree {
    const struct cache *cache;
    struct folders folders;
    struct stat root;
    int snapshot; /* -1 if there is none */
};

/* Gives 0 or an errno. Close the tree even after an error. */
int watched_tree_open(struct watched_tree *tree, const struct cache *cache);
void watched_tree_close(struct watched_tree *tree);

/* Adds the folders that searches usually enter, hidden ones too, and renews all listings. */
void watched_tree_walk(struct watched_tree *tree);

/* A descriptor of the current snapshot, which stays this struct's; or -1. It first renews stale
 * listings, for a few milliseconds. */
int watched_tree_snapshot(struct watched_tree *tree);

/* A write through a mapping or through a new hard link causes no event. To find those, a child
 * process compares each listing with its folder, and writes the watches of those that differ to a
 * file. The watcher then calls watched_tree_take_findings, which makes those listings stale, and
 * gives false if there were none. */
void watched_tree_check(const struct watched_tree *tree, int findings);
bool watched_tree_take_findings(struct watched_tree *tree, int findings);

#endif
