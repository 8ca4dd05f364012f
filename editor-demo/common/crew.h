/* Doing a few things at once. */
#ifndef DYNSA_COMMON_CREW_H
#define DYNSA_COMMON_CREW_H

#include <stddef.h>

enum { LARGEST_CREW = 16 };

/* One for each core, up to that. */
size_t crew_size(void);

/* Calls a function with each number below `count`, each on a thread of its own if one can be had.
 */
void crew_run(void (*work)(void *context, size_t number), void *context, size_t count);

#endif
