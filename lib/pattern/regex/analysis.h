/* Reading a pattern for what its matches must contain, and how far it reads. Whatever is not
 * understood means "anything", so the worst mistake is to be slow. */
#ifndef DYNSA_PATTERN_REGEX_ANALYSIS_H
#define DYNSA_PATTERN_REGEX_ANALYSIS_H

#include "pattern/regex/engine.h"

/* Fills in a regex from `reach` on. The pattern is well formed. False without memory. */
bool analysis_run(struct memory *memory, struct source_text pattern, bool caseless,
                  struct regex *regex);

/* sieve.c: makes the prefilter of the first clue. */
void prefilter_make(struct regex *regex);

#endif
