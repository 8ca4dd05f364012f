/* Counting the matches of a plain pattern: one that is no regular expression. */
#ifndef DYNSA_SEARCH_FIND_COUNT_H
#define DYNSA_SEARCH_FIND_COUNT_H

#include "search/find/planner.h"

/* count.c: the number of matches that start in a range, by the cheapest method. */
INTERNAL size_t count_matches(struct search *search, struct range range);

/* Counts the matches in the whole text from the index. False if that would cost more than `most`
 * nanoseconds, or more than a scan. */
INTERNAL bool count_quickly(struct search *search, double most, size_t *count);

/* overlaps.c: for a pattern that drops overlaps, counts the occurrences that start in a range and
 * are dropped. With `but_in_chains`, it only tells whether any two overlap at a distance that is no
 * multiple of the period. False if that would cost more than `budget`. */
INTERNAL bool overlaps_count(struct search *search, struct range range, double budget,
                             bool but_in_chains, size_t *dropped);

/* sparse_count.c: counts the occurrences in the whole text by histograms. The cost is infinite if
 * there are none, or the query is not of their kind. The count gives false if the query has too
 * many spellings, or too long ones. */
INTERNAL double sparse_count_cost(const struct search *search);
INTERNAL bool sparse_count(struct search *search, size_t *count);

/* chains.c: counts the matches in the whole text of an exact pattern whose occurrences overlap only
 * at multiples of its period. False if a segment is sparse, or if that would cost more than
 * `budget`. */
INTERNAL bool chains_count(struct search *search, double budget, size_t *count);

#endif
