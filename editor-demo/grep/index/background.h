/* The process that refreshes an index after a search, so that the search need not wait.
 *
 * It starts with the search, in a process group of its own, and sleeps until the search has ended.
 * A picker may kill the search before that knows of any change, so silence too makes it look for
 * changes. */
#ifndef DYNSA_GREP_INDEX_BACKGROUND_H
#define DYNSA_GREP_INDEX_BACKGROUND_H

#include "grep/index/file_list.h"

/* A zeroed struct has no process. */
struct background {
    pid_t process;
    int pipe;
};

/* The index must not be open yet, and no other thread running. */
void background_start(struct background *background, const struct cache *cache);

/* After a search of these files. With no change it ends the process. If it `may_wait`, it waits for
 * a refresh that takes only milliseconds. Any other begins when this program has ended. */
void background_conclude(struct background *background, const struct file_list *file_list,
                         bool may_wait);

/* Makes this process give way to all others. */
void background_lower_priority(void);

#endif
