/* The matching rules. A text is a row of units, and each unit has some tokens. An occurrence is a
 * row of whole units whose tokens are the pattern's, and whose first and last have some.
 *
 * A unit is a grapheme cluster when normalizing, else a character when ignoring case, else a byte.
 * With DYNSA_ANY_NEWLINE each line break is one unit, whose token is LF.
 *
 * With DYNSA_LOOSE a unit is a character and the marks that vanish after it, and only characters
 * that are never seen make units with no token. No pattern then starts with an optional mark, so
 * reading may begin at any character. */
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
    size_t count; /* may pass the capacity; then the tokens mean nothing */
};

/* Appends the tokens of the unit that starts at an offset below the length, and returns its end. */
size_t unit_read(unsigned flags, struct reader *reader, size_t start, struct tokens *tokens);

/* The first boundary between units at or after an offset below the length. `floor` is a boundary
 * that is not after it. */
size_t unit_align(unsigned flags, struct reader *reader, size_t offset, size_t floor);

/* An offset before which no row of `units` units starts that reaches past `offset`. */
size_t unit_earliest_start(unsigned flags, struct reader *reader, size_t offset, size_t units);

#endif
