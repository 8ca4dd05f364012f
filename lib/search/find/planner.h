/* One call's search of a text: by the index, by a scan, or by some of each. */
#ifndef DYNSA_SEARCH_FIND_PLANNER_H
#define DYNSA_SEARCH_FIND_PLANNER_H

#include "pattern/scan/scanner.h"
#include "search/find/lookup.h"
#include "text/text.h"

/* It must not move once opened. */
struct search {
    const dynsa_text *text;
    const dynsa_query *query; /* not empty */
    enum { NOT_LOOKED_UP, LOOKED_UP, NO_LOOKUP } state;
    struct scanner scanner; /* on the text */
    struct lookup lookup;
};

/* False without memory; then there is nothing to close. */
static inline bool search_open(struct search *search, const dynsa_text *text,
                               const dynsa_query *query) {
    search->text = text;
    search->query = query;
    search->state = NOT_LOOKED_UP;
    scanner_use(&search->scanner, reader_of_rope(text->rope));
    return scanner_open(&search->scanner, query, text->memory.allocator);
}

static inline void search_close(struct search *search) {
    scanner_close(&search->scanner);
}

/* planner.c: these take the cheapest way to the matches that start in a range. */
size_t planner_count(struct search *search, struct range range);
size_t planner_list(struct search *search, struct range range, dynsa_match *out, size_t capacity);
bool planner_last(struct search *search, struct range range, dynsa_match *out);

/* What listing all matches from the index would cost; infinite if it cannot. */
double planner_listing_cost(struct search *search);

/* indexed.c: answers from a lookup, corrected for debts. */

/* Counts the occurrences in the whole text without listing them. The lookup needs no verifying, the
 * query does not ask for whole words, and no sweep is under way. */
size_t indexed_count(struct search *search);

/* Sorts values below `limit`. Returns the one of the two arrays that has the result. */
const size_t *indexed_sort_offsets(size_t *values, size_t *spare, size_t count, size_t limit);

/* Does what `scanner_scan` does. False, with nothing collected, if there is no memory to sort
 * them. */
bool indexed_collect(struct search *search, struct range range, struct collector *collector);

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
