/* Converting between the byte offsets of a rope and offsets in code points or UTF-16 units.
 *
 * Each node of the rope caches the surplus of its subtree (see buffer/surplus.h). An edit leaves it
 * unknown in the nodes that it makes, and the next conversion computes it. So a host that never
 * converts pays nothing for its edits. The unit is never DYNSA_UNIT_BYTE. */
#ifndef DYNSA_BUFFER_UNICODE_CODE_UNITS_H
#define DYNSA_BUFFER_UNICODE_CODE_UNITS_H

#include "buffer/reader.h"

/* One place in a text, measured in both ways. */
struct unit_offset {
    size_t bytes, units;
};

/* How many units lie before the character that holds an offset, which may be the length.
 * O(log n). */
INTERNAL size_t code_units_before(struct rope *rope, dynsa_unit unit, size_t offset);

/* The start of the character that holds a unit, or the end of the rope. O(log n). */
INTERNAL struct unit_offset code_units_find(struct rope *rope, dynsa_unit unit, size_t units);

/* Moves from the start of a character over whole ones, for as long as it passes neither limit. It
 * takes linear time, and so is for short distances. */
INTERNAL struct unit_offset code_units_advance(struct reader *reader, dynsa_unit unit,
                                               struct unit_offset at, struct unit_offset limit);

#endif
