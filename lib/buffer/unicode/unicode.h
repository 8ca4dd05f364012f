/* What the library needs to know of single code points, from utf8proc. */
#ifndef DYNSA_BUFFER_UNICODE_UNICODE_H
#define DYNSA_BUFFER_UNICODE_UNICODE_H

#include "base/base.h"

enum { DOTTED_CAPITAL_I = 0x130, DOTLESS_I = 0x131, DOT_ABOVE = 0x307 };

/* What one code point folds or decomposes to. */
struct expansion {
    uint32_t codes[4];
    uint32_t count;
};

/* As 100 * major + minor: the version that is running, and one that is written as "15.1.0". */
INTERNAL unsigned long unicode_version(void);
INTERNAL unsigned long unicode_version_number(const char *version);

/* Any value above the last code point maps to itself, and has no property. */
INTERNAL struct expansion unicode_decompose(uint32_t code);
INTERNAL struct expansion unicode_fold_fully(uint32_t code);
INTERNAL uint32_t unicode_fold_simply(uint32_t code);
INTERNAL unsigned unicode_combining_class(uint32_t code);
INTERNAL bool unicode_is_assigned(uint32_t code);
INTERNAL bool unicode_is_letter(uint32_t code);
INTERNAL bool unicode_is_mark(uint32_t code);
INTERNAL bool unicode_is_word(uint32_t code);

/* A root names a family of code points. Those that a flag can make equal, or make begin with the
 * same token, have the same root: by case alone, or by case and decomposition. */
INTERNAL uint32_t unicode_case_root(uint32_t code);
INTERNAL uint32_t unicode_base_root(uint32_t code);

#endif
