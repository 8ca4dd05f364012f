/* The definition of the public dynsa_query. */
#ifndef DYNSA_PATTERN_QUERY_QUERY_H
#define DYNSA_PATTERN_QUERY_QUERY_H

#include "buffer/unicode/units.h"
#include "pattern/query/regex.h"
#include "pattern/query/short_pattern.h"

#include <stdatomic.h>

/* No character has more tokens than so many times its bytes. */
enum { TOKENS_PER_BYTE = 2, LOOSE_TOKENS_PER_BYTE = 6 };

/* Tests and benchmarks can overrule the planner. */
enum route { CHEAPEST, BY_INDEX, BY_SCAN };

/* What the scanners need is made on first use. It is the only part of a query that changes. */
struct late_parts {
    struct once {
        atomic_bool taken, made;
    } filter_once, short_once;
    struct filter filter;
    struct short_pattern short_pattern;
};

/* Its address must not change. */
struct dynsa_query {
    struct memory memory;
    unsigned flags;           /* without those that make no difference to this pattern */
    const dynsa_words *words; /* for DYNSA_WHOLE_WORD */
    enum route route;
    struct regex *regex;  /* also of an approximate query; if not null, nothing below is used */
    const uint8_t *bytes; /* the pattern, if it matches only these very bytes */
    /* The pattern's tokens (see buffer/unicode/units.h), in place of its bytes; one of the two is
     * null. */
    const uint32_t *tokens;
    bool spelled;    /* with tokens: spellings.h lists all their spellings */
    bool simple;     /* it is exact; or it is spelled, and query_stands_alone */
    uint32_t length; /* in tokens if there are any, else in bytes */
    /* Morris and Pratt's table: for each length of prefix, the length of the longest shorter prefix
     * that is also its suffix. */
    const uint32_t *borders;
    struct late_parts *late; /* points to `room`, so that it can change in a const query */
    struct late_parts room;
};

/* The query's filter. It is made by the first search that scans, since most never need one. `spare`
 * is filled and returned if another thread is making it just then. */
INTERNAL const struct filter *query_filter(const dynsa_query *query, struct filter *spare);

/* Null if the query is no short pattern, or if another thread is making that just then. */
INTERNAL const struct short_pattern *query_short_pattern(const dynsa_query *query);

/* These make a query in the caller's memory. `borders` has room for length + 1. */
INTERNAL void query_init_tokens(dynsa_query *query, const uint32_t *tokens, uint32_t length,
                                unsigned flags, uint32_t *borders);
INTERNAL void query_init_exact(dynsa_query *query, const uint8_t *bytes, uint32_t length,
                               unsigned flags, uint32_t *borders);

/* Whether bytes that spell the whole pattern are always an occurrence, whatever lies around them.
 * Whole words are tested apart. */
INTERNAL bool query_stands_alone(const dynsa_query *query);

/* Whether dropping overlaps could change the set of matches. */
static inline bool query_drops_overlaps(const dynsa_query *query) {
    ASSERT(!query->regex);
    return !(query->flags & DYNSA_OVERLAPPING) && query->borders[query->length];
}

static inline uint32_t query_period(const dynsa_query *query) {
    ASSERT(!query->regex);
    return query->length - query->borders[query->length];
}

/* A lower bound on the start of any occurrence that ends after `offset`. */
static inline size_t query_earliest_start(const dynsa_query *query, struct reader *reader,
                                          size_t offset) {
    ASSERT(!query->regex && query->length > 0);
    return query->tokens ? unit_earliest_start(query->flags, reader, offset, query->length)
                         : minus(offset, query->length - 1);
}

#endif
