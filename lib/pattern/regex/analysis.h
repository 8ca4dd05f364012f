/* Reading a pattern for what its matches must contain, and how far it reads. Whatever is not
 * understood means "anything", so the worst mistake is to be slow. */
#ifndef DYNSA_PATTERN_REGEX_ANALYSIS_H
#define DYNSA_PATTERN_REGEX_ANALYSIS_H

#include "pattern/regex/engine.h"

/* Fills in a regex from `reach` on. The pattern is well formed. False without memory. */
bool analyse(struct memory *memory, struct source_text pattern, bool caseless, struct regex *regex);

/* sieve.c: makes the sieve of the first clue. */
void sieve_make(struct regex *regex);

#endif
