/* Memory for opening an index. That fills some 20 MB, and on small pages their faults would take a
 * third of a quick search. */
#ifndef GREP_ARENA_H
#define GREP_ARENA_H

#include <dynsa.h>

/* Its blocks lie in a row on huge pages, and are never reused. Once those are full or
 * `arena_close` has been called, they come from malloc. */
dynsa_allocator arena_open(void);

/* It must come before any other thread uses the allocator. */
void arena_close(void);

#endif
