/* Rough times in nanoseconds, by which the planner chooses between the index and a scan. They never
 * change an answer. */
#ifndef DYNSA_SEARCH_FIND_COSTS_H
#define DYNSA_SEARCH_FIND_COSTS_H

#include "pattern/query/query.h"

#define SEARCH_COST 500.0       /* one search of a segment */
#define CHAIN_COST 25.0         /* finding the end of a chain among equal keys */
#define KEY_CHECK_COST 8.0      /* reading the string at one key of a sparse segment */
#define HISTOGRAMS_COST 20000.0 /* counting an exact pattern by the histograms of a segment */
#define RANGE_COST 80.0         /* starting a scan somewhere */
#define PCRE2_CALL_COST 250.0   /* a call of PCRE2 in a cold part of the text */

/* The cost of one byte of a scan with a regular expression's prefilter, or with the sieve of an
 * approximate query. The second factor is fitted to `make bench PART=typos`. */
static inline double prefilter_cost(const struct regex *regex) {
    return (regex->approximate ? 0.048 : 0.06) * (1 + regex->prefilter.count / 2.0);
}

/* Whether the scanner for short patterns is likely to take a query. */
static inline bool is_likely_short(const dynsa_query *query) {
    return query->simple && query->length <= LONGEST_SHORT_PATTERN / 2 &&
           (query->length <= PROBES || !query_drops_overlaps(query));
}

static inline double byte_cost(const dynsa_query *query) {
    if (query->tokens && !is_likely_short(query))
        return query->flags & DYNSA_LOOSE ? 0.4 : query->flags & ANY_FORM ? 0.2 : 0.08;
    return query->length < 128 ? 0.05 : 6.0 / min_u32(query->length, 2048);
}

/* The cost of looking at one occurrence by itself. */
static inline double lone_hit_cost(const dynsa_query *query) {
    const double words = query->flags & DYNSA_WHOLE_WORD ? 20 : 0;
    return words + (query->tokens ? 20 + 4.0 * query->length : 12);
}

/* What each occurrence adds to a scan. */
static inline double hit_cost(const dynsa_query *query) {
    return is_likely_short(query) ? 1 : lone_hit_cost(query);
}

/* The cost of reading the text at a suffix, which is a cache miss, to see whether it is an
 * occurrence. */
static inline double verify_cost(const dynsa_query *query) {
    return 60 + (query->tokens ? lone_hit_cost(query) : query->length / 16.0);
}

/* How many searches lookup_spellings may use to save a scan of this cost. */
static inline size_t walk_budget(const dynsa_query *query, double scan_cost) {
    const double most = 4000;
    const double worth = scan_cost / (2 * SEARCH_COST);
    return (size_t)(query->route == BY_INDEX || worth > most ? most : worth);
}

#endif
