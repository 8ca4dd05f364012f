/* Choosing between the index and a scan, and making both give the same set of matches. */
#include "search/find/planner.h"
#include "search/find/costs.h"

#include <math.h>

static const struct cover *cover_of(const struct search *search) {
    return &search->text->index.cover;
}

static double share_of(const struct search *search, size_t bytes) {
    return (double)bytes / (double)max_size(search->scanner.reader.length, 1);
}

double planner_scan_cost(const struct search *search, size_t bytes) {
    const size_t hits = search->state == LOOKED_UP ? search->lookup.likely : 0;
    const double whole = (double)hits * hit_cost(search->query) +
                         (double)cover_of(search)->span_count * RANGE_COST / 2;
    return (double)bytes * byte_cost(search->query) + whole * share_of(search, bytes);
}

static double unindexed_cost(const struct search *search) {
    const struct cover *cover = cover_of(search);
    return planner_scan_cost(search, cover_total(cover, UNINDEXED)) +
           (double)cover->unindexed_count * RANGE_COST;
}

/* The cost of finding the span of one position. */
static double span_cost(const struct search *search) {
    return 3 + 6.0 * highest_bit(cover_of(search)->span_count | 1);
}

static double key_check_cost(const struct search *search) {
    const struct lookup *lookup = &search->lookup;
    return (double)lookup->sparse * KEY_CHECK_COST +
           (lookup->spread > 1 ? (double)lookup->keys * 3 : 0);
}

double planner_unlisted_cost(const struct search *search) {
    ASSERT(search->state == LOOKED_UP);
    const struct cover *cover = cover_of(search);
    const struct lookup *lookup = &search->lookup;
    if (!planner_can_count_keys(search))
        return INFINITY;
    const size_t checked = minus(lookup->likely, lookup->keys - lookup->sparse);
    return unindexed_cost(search) + key_check_cost(search) + (double)checked * span_cost(search) +
           planner_scan_cost(search, cover->stale_bytes) + (double)cover->stale_count * RANGE_COST;
}

double planner_locate_cost(const struct search *search, size_t bytes) {
    ASSERT(search->state == LOOKED_UP);
    const dynsa_query *query = search->query;
    const bool reads = planner_verifies(search) || query->flags & DYNSA_WHOLE_WORD;
    const double positions = (double)search->lookup.likely;
    const double in_range =
        positions * (15 + (reads ? verify_cost(query) : 0)) + unindexed_cost(search);
    return key_check_cost(search) + positions * 2 * span_cost(search) +
           in_range * share_of(search, bytes);
}

static bool look_up_window(struct search *search, size_t shift) {
    return lookup_bytes(&search->lookup, &search->text->index.segments, LIVE_KEYS, search->query,
                        (struct symbols){search->query->bytes + shift, KEY_BYTES}, shift);
}

/* A pattern that is longer than a key is looked up by a rare window, and each hit is verified. */
static bool look_up_long(struct search *search) {
    ASSERT(search->query->bytes && search->query->length > KEY_BYTES);
    enum { WINDOWS = 8 };
    const size_t last = search->query->length - KEY_BYTES;
    size_t fewest = SIZE_MAX;
    size_t best = 0;
    for (size_t i = 0; i < WINDOWS; i++) {
        const size_t shift = (size_t)((uint64_t)last * i / (WINDOWS - 1));
        if (!look_up_window(search, shift))
            return false;
        if ((double)search->lookup.keys * verify_cost(search->query) < TUNED(4, 0.5) * SEARCH_COST)
            return true;
        best = search->lookup.keys < fewest ? shift : best;
        fewest = min_size(fewest, search->lookup.keys);
    }
    if (!look_up_window(search, best))
        return false;
    lookup_note_crowding(&search->lookup);
    return true;
}

/* How many bytes of a saved text can be read for the price of a lookup, while the blocks of its
 * segments are still to be read from the file. */
static size_t unread_lookup_bytes(const struct index *index) {
    enum { BYTES_FOR_A_SEARCH = TUNED(32 << 10, 16) };
    const struct link *all = &index->segments.all;
    size_t bytes = 0;
    for (struct link *link = all->next; !index->settled && link != all; link = link->next) {
        const struct blob_checker *checker = segment_in_list(link)->packed.checker;
        bytes += checker && atomic_load(&checker->unchecked) ? BYTES_FOR_A_SEARCH : 0;
    }
    return bytes;
}

bool planner_look_up(struct search *search, size_t bytes) {
    const dynsa_query *query = search->query;
    const struct index *index = &search->text->index;
    if (search->state != NOT_LOOKED_UP || query->route == BY_SCAN || index_is_damaged(index))
        return search->state == LOOKED_UP;
    const size_t indexed = search->scanner.reader.length - cover_total(&index->cover, UNINDEXED);
    const double saving = planner_scan_cost(search, min_size(bytes, indexed));
    if (query->route == CHEAPEST &&
        (saving < SEARCH_COST * (query->tokens ? 16 : 0.5) || bytes < unread_lookup_bytes(index)))
        return false;
    const bool found = query->tokens
                           ? lookup_spellings(&search->lookup, &index->segments, LIVE_KEYS, query,
                                              walk_budget(query, saving))
                       : query->length > KEY_BYTES
                           ? look_up_long(search)
                           : lookup_start(&search->lookup, &index->segments, LIVE_KEYS, query);
    search->state = found ? LOOKED_UP : NO_LOOKUP;
    return found;
}

static bool prefers_index(const struct search *search, double index_cost, size_t bytes) {
    return search->query->route == BY_INDEX ? index_cost < INFINITY
                                            : index_cost < planner_scan_cost(search, bytes);
}

/* How many bytes can be scanned for the price of locating all positions. */
static size_t break_even(const struct search *search, size_t bytes) {
    const double share =
        planner_locate_cost(search, bytes) / (planner_scan_cost(search, bytes) + 1);
    return share < 1 ? (size_t)(share * (double)bytes) : bytes;
}

static void planner_gather(struct search *search, struct range range, struct collector *collector) {
    const size_t bytes = range.to - range.from;
    if (planner_look_up(search, bytes) &&
        prefers_index(search, planner_locate_cost(search, bytes), bytes)) {
        /* If only the first few of many matches are wanted, a short scan is likely to find them. If
         * it does not, it has at most doubled the cost. */
        const size_t near = break_even(search, bytes);
        if (search->query->route == CHEAPEST &&
            (double)collector->capacity < (double)search->lookup.likely * share_of(search, near)) {
            scanner_scan(&search->scanner, range.from, range.from + near, collector);
            range.from += near;
        }
        if (collector_full(collector) || indexed_collect(search, range, collector))
            return;
    }
    scanner_scan(&search->scanner, range.from, range.to, collector);
}

/* Which overlapping occurrences are kept depends on all earlier ones. But the choice can be resumed
 * at any offset that no occurrence crosses. Returns such an offset at or before `from`. */
static size_t find_resume_offset(struct search *search, size_t from) {
    struct scanner *scanner = &search->scanner;
    for (size_t distance = 0; from; distance = 4 * min_size(distance, from / 4 + 1) + 16) {
        const size_t trusted = minus(from, distance);
        struct collector all = scanner_collector(scanner);
        all.from = SIZE_MAX;
        scanner_scan(scanner, query_earliest_start(search->query, &scanner->reader, trusted), from,
                     &all);
        if (all.end <= from)
            return from;
        if (all.clear >= trusted)
            return all.clear;
    }
    return 0;
}

struct collector planner_collect(struct search *search, struct range range, dynsa_match *out,
                                 size_t capacity) {
    ASSERT(range.from <= range.to && range.to <= search->scanner.reader.length);
    struct collector collector = scanner_collector(&search->scanner);
    collector.from = range.from;
    collector.out = out;
    collector.capacity = capacity;
    collector.greedy = query_drops_overlaps(search->query);
    if (collector.greedy)
        range.from = find_resume_offset(search, range.from);
    planner_gather(search, range, &collector);
    return collector;
}

size_t planner_list(struct search *search, struct range range, dynsa_match *out, size_t capacity) {
    return planner_collect(search, range, out, capacity).count;
}

double planner_listing_cost(struct search *search) {
    const size_t length = search->scanner.reader.length;
    return planner_look_up(search, length) ? planner_locate_cost(search, length) : INFINITY;
}

/* Searches backwards, in windows that double. Once they have cost as much as the index would, the
 * next window is the rest of the range. */
bool planner_last(struct search *search, struct range range, dynsa_match *out) {
    for (size_t window = TUNED(256, 2); range.from < range.to; window *= 2) {
        const size_t bytes = range.to - range.from;
        const bool rest =
            window >= bytes || (window >= TUNED(4096, 8) && planner_look_up(search, bytes) &&
                                break_even(search, bytes) <= window);
        const struct range part = {rest ? range.from : range.to - window, range.to};
        const struct collector found = planner_collect(search, part, NULL, SIZE_MAX);
        if (found.count) {
            *out = found.last;
            return true;
        }
        range.to = part.from;
    }
    return false;
}
