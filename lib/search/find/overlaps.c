/* Finding the few occurrences that overlap, among many that do not.
 *
 * Two occurrences that overlap spell a longer pattern, called a pair here: those of "abab" spell
 * "ababab". There is one pair for each period of the pattern, and the index lists where it occurs.
 * Each series of overlapping occurrences begins with a pair, so only those places are read. */
#include "search/find/costs.h"
#include "search/find/count.h"

enum { LONGEST = 2 * KEY_BYTES, FEW_PAIRS = TUNED(32, 2) };

#define PAIR_COST (4 * RANGE_COST)

struct overlaps {
    struct search *search;
    struct range range;
    double budget;
    size_t dropped;
};

/* The first occurrence that starts in a range; its length is 0 if there is none. */
static dynsa_match first_in(struct overlaps *overlaps, size_t from, size_t to) {
    struct collector first = {.capacity = 1};
    scanner_scan(&overlaps->search->scanner, from, to, &first);
    overlaps->budget -= RANGE_COST;
    return first.last;
}

static size_t end_of(dynsa_match match) {
    return match.offset + match.length;
}

/* Reads the series of overlapping occurrences that begins with a pair. Does nothing if the pair
 * lies inside an earlier series. */
static void read_series(struct overlaps *overlaps, dynsa_match pair) {
    struct scanner *scanner = &overlaps->search->scanner;
    struct collector earlier = scanner_collector(scanner);
    scanner_scan(scanner, query_earliest_start(scanner->query, &scanner->reader, pair.offset),
                 pair.offset, &earlier);
    if (end_of(earlier.last) > pair.offset)
        return;
    size_t kept_end = end_of(first_in(overlaps, pair.offset, pair.offset + 1));
    dynsa_match next = first_in(overlaps, pair.offset + 1, kept_end);
    if (end_of(next) != end_of(pair))
        return;
    for (; next.length && overlaps->budget >= 0;
         next = first_in(overlaps, next.offset + 1, end_of(next)))
        if (next.offset >= kept_end)
            kept_end = end_of(next);
        else
            overlaps->dropped +=
                next.offset >= overlaps->range.from && next.offset < overlaps->range.to;
}

static bool read_all_series(struct overlaps *overlaps, struct search *pairs, bool only_tell) {
    const struct range all = {0, pairs->scanner.reader.length};
    struct memory scratch = memory_open(pairs->text->memory.allocator);
    dynsa_match few[FEW_PAIRS];
    overlaps->budget -= planner_listing_cost(pairs);
    if (pairs->state != LOOKED_UP || overlaps->budget < (double)pairs->lookup.likely * PAIR_COST)
        return false;
    /* The unindexed ranges may hold more pairs than the list has room for. The loop then continues
     * after the last one. */
    const size_t capacity =
        max_size(only_tell ? 0 : pairs->lookup.likely + FEW_PAIRS / 2, FEW_PAIRS);
    dynsa_match *list = capacity > FEW_PAIRS ? memory_alloc(&scratch, capacity, sizeof *list) : few;
    size_t count = capacity;
    for (size_t from = 0; list && count == capacity && overlaps->budget >= 0;) {
        count = planner_list(pairs, (struct range){from, all.to}, list, capacity);
        overlaps->dropped += only_tell ? count : 0;
        count = only_tell ? 0 : count;
        for (size_t i = 0; i < count; from = list[i++].offset + 1)
            read_series(overlaps, list[i]);
        overlaps->budget -= count == capacity ? planner_listing_cost(pairs) : 0;
    }
    if (list != few)
        memory_free(&scratch, list, capacity, sizeof *list);
    return list && overlaps->budget >= 0;
}

/* Whether histograms show that a pair does not occur. They are asked if listing it costs more. */
static bool is_absent(struct overlaps *overlaps, struct search *pairs) {
    const double cost = sparse_count_cost(pairs);
    size_t count = 0;
    if (cost >= overlaps->budget || (!pairs->query->tokens && cost >= planner_listing_cost(pairs)))
        return false;
    overlaps->budget -= cost;
    return sparse_count(pairs, &count) && !count;
}

static bool read_period(struct overlaps *overlaps, uint32_t period, bool only_tell) {
    const dynsa_query *query = overlaps->search->query;
    const uint32_t length = period + query->length;
    const size_t width = query->tokens ? sizeof *query->tokens : 1;
    const void *symbols = query->tokens ? (const void *)query->tokens : query->bytes;
    uint32_t doubled[2 * LONGEST];
    uint32_t borders[2 * LONGEST];
    memcpy(doubled, symbols, period * width);
    memcpy((uint8_t *)doubled + period * width, symbols, query->length * width);
    dynsa_query pair;
    if (query->tokens)
        query_init_tokens(&pair, doubled, length, query->flags | DYNSA_OVERLAPPING, borders);
    else
        query_init_exact(&pair, (uint8_t *)doubled, length, DYNSA_OVERLAPPING, borders);
    pair.route = query->route;
    struct search pairs;
    if (!search_open(&pairs, overlaps->search->text, &pair))
        return false;
    overlaps->budget -= SEARCH_COST * (query->tokens ? 8 : 1);
    const bool read = is_absent(overlaps, &pairs) || read_all_series(overlaps, &pairs, only_tell);
    search_close(&pairs);
    return read;
}

bool overlaps_count(struct search *search, struct range range, double budget, bool but_in_chains,
                    size_t *dropped) {
    ASSERT(query_drops_overlaps(search->query));
    const dynsa_query *query = search->query;
    struct overlaps overlaps = {search, range, budget, 0};
    if (query->length > LONGEST)
        return false;
    for (uint32_t border = query->borders[query->length]; border; border = query->borders[border]) {
        const uint32_t period = query->length - border;
        if (!(but_in_chains && period % query_period(query) == 0) &&
            !read_period(&overlaps, period, but_in_chains))
            return false;
    }
    *dropped = overlaps.dropped;
    return true;
}
