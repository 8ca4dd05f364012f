/* Asking Unicode's tables about characters: PCRE2's for classes, and utf8proc's for cases. */
#ifndef DYNSA_GREP_PATTERN_MEMBERS_H
#define DYNSA_GREP_PATTERN_MEMBERS_H

#include "common/buffer.h"

/* A query, yours to free, for a pattern of PCRE2 that matches one character. Null if it is refused.
 */
dynsa_query *members_compile(const char *class, bool caseless);

bool members_has(const dynsa_query *class, uint32_t code);

/* One code point that stands for all that are equal to this one under simple case folding. */
uint32_t members_fold(uint32_t code);

/* Appends, as members of a class, the characters that a class lacks but has another case of. */
void members_add_other_cases(const dynsa_query *class, struct buffer *out);

#endif
