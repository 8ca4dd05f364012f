/* An allocator for opening an index. That fills some 20 MB, and with small pages the page faults
 * would take a third of a quick search. */
#ifndef DYNSA_GREP_INDEX_ARENA_H
#define DYNSA_GREP_INDEX_ARENA_H

#include <dynsa.h>

/* Its blocks lie one after another in huge pages, and are never reused. Once the arena is full or
 * closed, they come from malloc. */
dynsa_allocator arena_open(void);

/* Call it before any other thread uses the allocator. */
void arena_close(void);

#endif
