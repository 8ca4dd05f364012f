/* lib/pattern: compiling a query, and finding its matches by reading. It knows nothing of an index.
 *
 * A plain pattern is found by a scanner. A vector filter tests three bytes at each of 64 starts,
 * and an automaton verifies the starts that pass. If the query ignores case or accents, the
 * automaton compares tokens, which are folded code points, in place of bytes.
 *
 * A regular expression is matched by PCRE2, but only where a match is possible. The pattern is
 * analysed for the literals that every match must contain, and for how far a match can reach:
 *
 *     pattern    \w+_lock\(
 *     literal    _lock(                  found by the filter, or by the index in lib/search
 *     text       ... x = spin_lock(y);
 *                        ^^^^^           the starts to try: back to the first byte that is no \w
 *
 * An approximate query has such literals too (query/approximate.h), and a scanner of its own.
 *
 *     query/      dynsa_query: its tokens, their spellings, and its filter
 *     scan/       the scanners for plain and approximate patterns
 *     regex/      rewriting, compiling and analysing a regular expression; only this links PCRE2
 *     matcher/    running one on a text that is in pieces, in calls that are all short
 *     grams/      what a Bloom filter of a text must have if the text is to match
 */
#ifndef DYNSA_PATTERN_PATTERN_H
#define DYNSA_PATTERN_PATTERN_H

#include "pattern/matcher/candidate_ranges.h"
#include "pattern/scan/scanner.h"

#endif
