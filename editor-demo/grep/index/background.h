/* The process that refreshes an index after a search, so that the search need not wait.
 *
 * It starts with the search, in a process group of its own, and sleeps until the search has ended.
 * A picker may kill the search before the search has checked the tree, so the process also looks
 * for changes if it is told nothing. */
#ifndef DYNSA_GREP_INDEX_BACKGROUND_H
#define DYNSA_GREP_INDEX_BACKGROUND_H

#include "grep/index/file_list.h"

/* A zeroed struct has no process. */
struct background {
    pid_t process;
    int pipe;
};

/* Forks the process. The index must not be open yet, and no other thread may be running. */
void background_start(struct background *background, const struct cache *cache);

/* Call this after searching the listed files. If none has changed, it ends the process. With
 * `may_wait`, it waits for a refresh that takes only milliseconds. Any other refresh begins when
 * this program has ended. */
void background_conclude(struct background *background, const struct file_list *file_list,
                         bool may_wait);

/* Makes this process give way to all others. */
void background_lower_priority(void);

#endif
