/* From ripgrep's names of Unicode properties to PCRE2's. */
#ifndef DYNSA_GREP_PATTERN_PROPERTIES_H
#define DYNSA_GREP_PATTERN_PROPERTIES_H

#include "grep/pattern/set.h"

/* Sets an empty set to the characters that \p{NAME} matches, or with `negated` \P{NAME}. With
 * `caseless`, the property counts for all cases of a character if it does for one. False if PCRE2
 * has no such property. */
bool properties_find(const char *name, size_t length, bool negated, bool caseless, struct set *out);

#endif
