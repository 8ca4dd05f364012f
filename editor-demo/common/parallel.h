/* Running a function on several threads. */
#ifndef DYNSA_COMMON_PARALLEL_H
#define DYNSA_COMMON_PARALLEL_H

#include <stddef.h>

enum { MOST_THREADS = 16 };

/* Lowers the limit on threads. 0 leaves it at MOST_THREADS. */
void parallel_limit_threads(size_t most);

/* The number of cores that this process may use, up to that limit. */
size_t parallel_thread_count(void);

/* Calls a function with each number below `count`, each on a thread of its own if one can be had.
 */
void parallel_run(void (*work)(void *context, size_t number), void *context, size_t count);

#endif
