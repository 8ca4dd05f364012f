/* Parameterized strings (paper, section 6.1). */
#ifndef DYNSA_SBTREE_ARRAY_PARAMETERS_H
#define DYNSA_SBTREE_ARRAY_PARAMETERS_H

#include "base/memory.h"

/* Strings of up to this many symbols are encoded without allocating. */
enum { SHORT_PARAMETERIZED = 128 };

/* Writes prev(string): each parameter becomes the distance back to its last use, which renaming
 * does not change. False if memory runs out. Linear time. */
INTERNAL bool parameters_encode(struct memory *memory, const uint32_t *string, uint32_t length,
                                uint32_t *out);

#endif
