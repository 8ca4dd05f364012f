/* One call's search of a text for a plain pattern: by the index, by a scan, or by some of each. */
#ifndef DYNSA_SEARCH_FIND_PLANNER_H
#define DYNSA_SEARCH_FIND_PLANNER_H

#include "search/find/lookup.h"
#include "search/search.h"

/* Its address must not change once it is opened. */
struct search {
    const dynsa_text *text;
    const dynsa_query *query; /* not empty */
    enum { NOT_LOOKED_UP, LOOKED_UP, NO_LOOKUP } state;
    bool wants_only_offsets; /* so a match's length need not be read from the text */
    struct scanner scanner;  /* on the text */
    struct lookup lookup;
};

/* False if memory runs out; then there is nothing to close. */
static inline bool search_open(struct search *search, const dynsa_text *text,
                               const dynsa_query *query) {
    ASSERT(!query->regex && query->length > 0);
    search->text = text;
    search->query = query;
    search->state = NOT_LOOKED_UP;
    search->wants_only_offsets = false;
    scanner_use(&search->scanner, reader_of_rope(text->rope));
    return scanner_open(&search->scanner, query, text->memory.allocator);
}

static inline void search_close(struct search *search) {
    scanner_close(&search->scanner);
}

/* planner.c: these find the matches that start in a range, by the cheapest method. */
INTERNAL size_t planner_list(struct search *search, struct range range, dynsa_match *out,
                             size_t capacity);
INTERNAL bool planner_last(struct search *search, struct range range, dynsa_match *out);

/* What listing all matches from the index would cost; infinite if it cannot. */
INTERNAL double planner_listing_cost(struct search *search);

/* Looks the query up in the segments, unless that was done, or costs more than a scan of so many
 * bytes. Tells whether `search->lookup` is filled in. */
INTERNAL bool planner_look_up(struct search *search, size_t bytes);

/* Counts the matches that start in a range, one by one. It lists them if `out` is not null. */
INTERNAL struct collector planner_collect(struct search *search, struct range range,
                                          dynsa_match *out, size_t capacity);

/* Estimates in nanoseconds: of a scan of so many bytes, of indexed_collect on as many, and of
 * indexed_count. The last two need the lookup. */
INTERNAL double planner_scan_cost(const struct search *search, size_t bytes);
INTERNAL double planner_locate_cost(const struct search *search, size_t bytes);
INTERNAL double planner_unlisted_cost(const struct search *search);

/* indexed.c: answers from a lookup, corrected for unindexed ranges and stale spans. */

/* Counts the occurrences in the whole text without listing them. The lookup needs no verifying, the
 * query does not ask for whole words, and no sweep is under way. */
INTERNAL size_t indexed_count(struct search *search);

/* Sorts values below `limit`. Returns the one of the two arrays that has the result. */
INTERNAL const size_t *indexed_sort_offsets(size_t *values, size_t *spare, size_t count,
                                            size_t limit);

/* As scanner_scan, but from the lookup. False, with nothing collected, if memory for sorting the
 * positions runs out. */
INTERNAL bool indexed_collect(struct search *search, struct range range,
                              struct collector *collector);

/* Whether the text must be read at each position of the lookup, to find a match and its length. */
static inline bool planner_verifies(const struct search *search) {
    return search->lookup.verify || (search->query->tokens && !search->wants_only_offsets);
}

/* Whether each live key of the lookup stands for one occurrence, without a look at the text. */
static inline bool planner_can_count_keys(const struct search *search) {
    return !search->lookup.verify && !(search->query->flags & DYNSA_WHOLE_WORD) &&
           !search->text->index.marker.sweep.segment;
}

#endif
