/* What DYNSA_LOOSE makes of single code points. */
#ifndef DYNSA_BUFFER_UNICODE_LOOSE_H
#define DYNSA_BUFFER_UNICODE_LOOSE_H

#include "base/base.h"

/* The longest compatibility decomposition. */
enum { LONGEST_LOOSE_FORM = 18 };

struct loose_form {
    uint32_t codes[LONGEST_LOOSE_FORM];
    uint32_t count;
};

/* The compatibility decomposition of a code point, with stroked letters, quotes and dashes made
 * ASCII, and with invisible characters left out. */
INTERNAL struct loose_form loose_form_of(uint32_t code);

/* The combining marks that are ignored on a letter: accents, Hebrew points and Arabic vowel
 * signs. */
INTERNAL bool loose_is_optional_mark(uint32_t code);

/* Whether a code point is ignored after a letter: it is invisible, or an optional mark. */
INTERNAL bool loose_is_ignorable(uint32_t code);

/* Code points whose loose forms may begin alike, in any case, have the same root. */
INTERNAL uint32_t loose_root(uint32_t code);

#endif
