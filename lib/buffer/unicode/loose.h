/* What DYNSA_LOOSE makes of single code points. */
#ifndef DYNSA_BUFFER_UNICODE_LOOSE_H
#define DYNSA_BUFFER_UNICODE_LOOSE_H

#include <stdbool.h>
#include <stdint.h>

/* The longest compatibility decomposition. */
enum { LONGEST_LOOSE_FORM = 18 };

struct loose_form {
    uint32_t codes[LONGEST_LOOSE_FORM];
    uint32_t count;
};

/* Its compatibility decomposition, with plain letters, quotes and dashes, and without what is never
 * seen. */
struct loose_form loose_form_of(uint32_t code);

/* The marks that are dropped on a letter: accents, Hebrew points and Arabic vowel signs. */
bool loose_is_optional_mark(uint32_t code);

/* Whether nothing is left of it after a letter. */
bool loose_is_ignorable(uint32_t code);

/* Code points whose loose forms may begin alike, in any case, have the same root. */
uint32_t loose_root(uint32_t code);

#endif
