/* One search of history for a plain pattern, as records.c and contexts.c share it. */
#ifndef DYNSA_SEARCH_HISTORY_RECORD_SEARCH_H
#define DYNSA_SEARCH_HISTORY_RECORD_SEARCH_H

#include "search/find/costs.h"
#include "search/find/lookup.h"
#include "search/history/broken.h"
#include "search/history/prefilter.h"
#include "search/history/rewinder.h"

/* Its address must not change once it is opened. */
struct record_search {
    const dynsa_text *text;
    const dynsa_query *query;
    size_t wanted; /* a search in order can stop at this many */
    double budget; /* in nanoseconds; below 0, the search has given up */
    struct newest found;
    struct memory scratch;
    struct rewinder rewinder;       /* reads the steps that have no records */
    struct version_reader verifier; /* reads around what a record has led to */
    struct scanner scanner;
    struct lookup lookup;
    struct history_prefilter prefilter;
};

/* In nanoseconds: seeking to an offset of a version. */
#define VISIT_COST 300.0

/* False if the budget does not allow it. */
static inline bool record_search_spend(struct record_search *search, double cost) {
    search->budget -= cost;
    return search->budget >= 0;
}

static inline bool record_search_goes_on(const struct record_search *search) {
    return search->budget >= 0 && search->found.count < search->wanted;
}

/* Adds the occurrences that start in a range of the scanner's version and end after `cut`. */
static inline void record_search_scan(struct record_search *search, dynsa_version version,
                                      struct range range, size_t cut) {
    const double bytes = (double)minus(range.to, range.from);
    if (record_search_spend(search, VISIT_COST + bytes * byte_cost(search->query)))
        broken_scan(&search->scanner, version, range, cut, &search->found, search->wanted);
}

/* The steps of a block that are searched, and the side of them that is lost. */
struct lost_steps {
    struct log_block *block;
    enum side side;
    struct range steps;
};

/* contexts.c: adds the matches that start in the edit contexts of a page, or reach them from
 * before. */
INTERNAL void contexts_search(struct record_search *search, const struct lost_steps *lost,
                              const struct context_page *page, enum page_kind kind);

#endif
