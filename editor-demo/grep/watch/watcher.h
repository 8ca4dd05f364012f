/* dynsa-grep --watch: a process that knows the state of a tree, so that a search need not check it.
 *
 * Before it answers a search, it takes in all events that the kernel has queued. So a change that
 * was made before the search began is never missed. watched_tree.h has what it knows, and
 * index/watcher_socket.h its answer. Once changes have stopped for a moment, a child refreshes the
 * index.
 */
#ifndef DYNSA_GREP_WATCH_WATCHER_H
#define DYNSA_GREP_WATCH_WATCHER_H

/* Watches a folder. Returns after SIGINT, SIGTERM or SIGHUP, or after an error, which it prints. */
void watcher_run(const char *path);

#endif
