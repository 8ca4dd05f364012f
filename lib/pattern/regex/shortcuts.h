/* What PCRE2's own optimisations do with a pattern: where they go wrong, and where they help.
 *
 * Take \S+@ in a long run of letters. A try reads to the end of the run and fails, and so would a
 * try from each later start. PCRE2's JIT remembers how far each of a pattern's first three simple
 * repeats has read in vain, and fails those tries at once. So one call that is given all starts of
 * the run reads it once, where a call for each start would read it each time. */
#ifndef DYNSA_PATTERN_REGEX_SHORTCUTS_H
#define DYNSA_PATTERN_REGEX_SHORTCUTS_H

#include "pattern/regex/engine.h"

/* Reads a pattern that PCRE2 has accepted, and that has no unknown syntax. */
INTERNAL struct shortcuts shortcuts_of(struct source_text pattern);

#endif
