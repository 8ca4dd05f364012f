/* What DYNSA_LOOSE makes of single code points. */
#ifndef DYNSA_BUFFER_UNICODE_LIKENESS_H
#define DYNSA_BUFFER_UNICODE_LIKENESS_H

#include <stdbool.h>
#include <stdint.h>

/* The longest compatibility decomposition. */
enum { MOST_LIKE = 18 };

struct likeness {
    uint32_t codes[MOST_LIKE];
    uint32_t count;
};

/* Its compatibility decomposition, with plain letters, quotes and dashes, and without what is never
 * seen. */
struct likeness likeness_of(uint32_t code);

/* The marks that are dropped on a letter: accents, Hebrew points and Arabic vowel signs. */
bool is_optional_mark(uint32_t code);

/* Whether nothing is left of it after a letter. */
bool may_vanish(uint32_t code);

/* Code points whose likenesses may begin alike, in any case, have the same root. */
uint32_t likeness_root(uint32_t code);

#endif
