/* How a watcher tells a search the listings of the folders that it knows to be current.
 *
 * A search connects to the watcher's socket, which lies beside the index, and gets a descriptor of
 * a snapshot in memory. That is never changed, so the search maps it. */
#ifndef DYNSA_GREP_INDEX_WATCHER_SOCKET_H
#define DYNSA_GREP_INDEX_WATCHER_SOCKET_H

#include "grep/index/cache.h"
#include "grep/index/snapshot.h"

#include <sys/types.h>

/* Asks the watcher of an index's folder. False if there is none, or if it does not answer soon. */
bool snapshot_fetch(struct snapshot *snapshot, const struct cache *cache);
void snapshot_unmap(struct snapshot *snapshot);

/* The mount namespace of this process, or 0 if it is not known. */
uint64_t snapshot_mount_namespace(void);

/* For the watcher: a listening socket, which replaces any that is there; or -1. */
int snapshot_listen(const struct cache *cache);

/* The process at a connection's other end, or 0 if that is another user's. */
pid_t snapshot_peer(int connection);

/* Sends a snapshot's descriptor without waiting. After a failure, the search checks the tree
 * itself. */
void snapshot_send(int connection, int file);

#endif
