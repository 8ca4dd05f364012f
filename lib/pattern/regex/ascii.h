/* A quicker code for subjects that are all ASCII.
 *
 * On those, a pattern means the same without Unicode, once each class that needs Unicode is written
 * as a list of its ASCII members. PCRE2 tests a character against such a list by one lookup, where
 * it would test each property of [\p{L}\p{M}] in turn. */
#ifndef DYNSA_PATTERN_REGEX_ASCII_H
#define DYNSA_PATTERN_REGEX_ASCII_H

#include "pattern/regex/engine.h"

/* Adds `ascii_code` to the regex of a pattern, if the pattern allows. False if memory runs out. */
INTERNAL bool ascii_code_add(struct memory *memory, struct source_text pattern, bool caseless,
                             struct regex *regex);

#endif
