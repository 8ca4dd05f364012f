/* Counting the matches of a plain pattern. */
#ifndef DYNSA_SEARCH_FIND_COUNT_H
#define DYNSA_SEARCH_FIND_COUNT_H

#include "search/find/planner.h"

/* count.c: the number of matches that start in a range, by the cheapest way. */
size_t count_matches(struct search *search, struct range range);

/* overlaps.c: counts the occurrences of such a pattern that start in a range and are no matches.
 * With `but_in_chains`, it only tells whether any overlap by other than a multiple of the period.
 * False if that would cost more than `budget`. */
bool overlaps_count(struct search *search, struct range range, double budget, bool but_in_chains,
                    size_t *dropped);

/* chains.c: counts the matches in the whole text of such an exact pattern, whose occurrences
 * overlap only by multiples of its period. False if a segment is sparse, or that would cost more
 * than `budget`. */
bool chains_count(struct search *search, double budget, size_t *count);

#endif
