/* The matching rules for a query with flags. A text is a sequence of units, and each unit has some
 * tokens, which are folded or decomposed code points. An occurrence is a run of whole units whose
 * tokens are the pattern's, and whose first and last unit have at least one. With DYNSA_FULL_FOLD,
 * for example, the unit sharp s has the tokens s and s.
 *
 * A unit is a grapheme cluster when normalizing, else a character when ignoring case, else a byte.
 * With DYNSA_ANY_NEWLINE each line break is one unit, whose token is LF.
 *
 * With DYNSA_LOOSE a unit is a character and the optional marks after it, and only invisible
 * characters make units with no token. No pattern then starts with an optional mark, so reading may
 * begin at any character. */
#ifndef DYNSA_BUFFER_UNICODE_UNITS_H
#define DYNSA_BUFFER_UNICODE_UNITS_H

#include "buffer/unicode/utf8.h"

#include <dynsa/find.h>

#define ANY_CASE (DYNSA_IGNORE_CASE | DYNSA_FULL_FOLD)
#define ANY_FORM (DYNSA_NORMALIZE | DYNSA_IGNORE_ACCENTS)
#define DECOMPOSING (ANY_FORM | DYNSA_LOOSE)

struct tokens {
    uint32_t *token;
    uint32_t *marks; /* scratch space of the same capacity */
    size_t capacity;
    size_t count; /* may exceed the capacity; then the array's contents mean nothing */
};

/* Appends the tokens of the unit that starts at an offset below the length, and returns its end. */
INTERNAL size_t unit_read(unsigned flags, struct reader *reader, size_t start,
                          struct tokens *tokens);

/* The first boundary between units at or after an offset below the length. `floor` is a boundary
 * that is not after it. */
INTERNAL size_t unit_align(unsigned flags, struct reader *reader, size_t offset, size_t floor);

/* A lower bound on the start of any run of `units` units that ends after `offset`. */
INTERNAL size_t unit_earliest_start(unsigned flags, struct reader *reader, size_t offset,
                                    size_t units);

#endif
