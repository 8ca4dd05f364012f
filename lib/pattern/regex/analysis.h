/* Analysing a pattern for the literals that its matches must contain, and for its reach. Whatever
 * is not understood is taken to match anything, so a gap in the analysis makes a search slow, and
 * never wrong. */
#ifndef DYNSA_PATTERN_REGEX_ANALYSIS_H
#define DYNSA_PATTERN_REGEX_ANALYSIS_H

#include "pattern/regex/engine.h"

/* Fills in a regex from `reach` on. The pattern is well formed. False if memory runs out. */
INTERNAL bool analysis_run(struct memory *memory, struct source_text pattern, bool caseless,
                           struct regex *regex);

#endif
