/* Counting matches from the number of keys in a lookup, where that is cheaper than listing them. */
#include "search/find/count.h"

#include "search/find/costs.h"
#include "search/words/listed.h"

#include <math.h>

static double least(double a, double b) {
    return a < b ? a : b;
}

/* How many occurrences start outside a range. */
static size_t count_outside(struct search *search, struct range range) {
    struct collector outside = scanner_collector(&search->scanner);
    scanner_scan(&search->scanner, 0, range.from, &outside);
    scanner_scan(&search->scanner, range.to, search->scanner.reader.length, &outside);
    return outside.count;
}

/* Counts a whole word by the word list, if that is nearly up to date and the range is most of the
 * text. */
static bool count_by_word_list(struct search *search, struct range range, size_t *count) {
    const size_t outside = search->scanner.reader.length - (range.to - range.from);
    const size_t most = search->query->route == BY_INDEX ? SIZE_MAX / 2 : TUNED(256 << 10, 2000);
    if (search->query->route == BY_SCAN || outside > most ||
        !listed_count(search->text, &search->scanner, most, count))
        return false;
    *count -= count_outside(search, range);
    return true;
}

/* Counts by the histograms of sparse segments. False if another method is cheaper. Looking up the
 * spellings of a short query takes about as long as this, and would seldom be enough. */
static bool count_by_histograms(struct search *search, struct range range, size_t *count) {
    enum { FEW_TOKENS = 12 };
    const dynsa_query *query = search->query;
    const size_t bytes = range.to - range.from;
    const size_t outside = search->scanner.reader.length - bytes;
    const double cost = sparse_count_cost(search) + planner_scan_cost(search, outside);
    if (cost == INFINITY || (query->route == BY_INDEX && outside > bytes / 2))
        return false;
    double other = query->route == BY_INDEX ? INFINITY : planner_scan_cost(search, bytes);
    const bool at_once =
        query->route == BY_INDEX ||
        (query->tokens && query->length <= FEW_TOKENS && cost < 10 * HISTOGRAMS_COST);
    if (!at_once && cost < other && planner_look_up(search, bytes))
        other = least(other,
                      least(planner_locate_cost(search, bytes),
                            bytes == search->scanner.reader.length ? planner_unlisted_cost(search)
                                                                   : INFINITY));
    size_t dropped = 0;
    if (cost >= other ||
        (query_drops_overlaps(query) &&
         !overlaps_count(search, range, (other - cost) / 2, false, &dropped)) ||
        !sparse_count(search, count))
        return false;
    *count -= count_outside(search, range) + dropped;
    return true;
}

/* Counts without listing the matches. False if another method is cheaper. */
static bool count_unlisted(struct search *search, struct range range, size_t *count) {
    const dynsa_query *query = search->query;
    const size_t bytes = range.to - range.from;
    const size_t length = search->scanner.reader.length;
    const double cost = planner_unlisted_cost(search) + planner_scan_cost(search, length - bytes);
    const double saving =
        least(planner_locate_cost(search, bytes), planner_scan_cost(search, bytes)) - cost;
    const double budget = query->route == BY_INDEX ? INFINITY : saving / 2;
    if (budget < 0 || cost > planner_locate_cost(search, bytes))
        return false;
    size_t dropped = 0;
    const bool chained =
        bytes == length && !query->tokens && 2 * query_period(query) <= query->length;
    if (query_drops_overlaps(query) && chained &&
        overlaps_count(search, range, budget, true, &dropped) && !dropped &&
        chains_count(search, budget, count))
        return true;
    if (query_drops_overlaps(query) && !overlaps_count(search, range, budget, false, &dropped))
        return false;
    *count = indexed_count(search) - count_outside(search, range) - dropped;
    return true;
}

/* Whether each key of the lookup is a match, and no match lacks a key. */
static bool keys_are_matches(const struct search *search, struct range range) {
    const struct cover *cover = &search->text->index.cover;
    return range.to - range.from == search->scanner.reader.length && !cover->unindexed_count &&
           !cover->stale_count && !search->lookup.sparse && !query_drops_overlaps(search->query) &&
           planner_can_count_keys(search);
}

size_t count_matches(struct search *search, struct range range) {
    size_t count = 0;
    if (count_by_word_list(search, range, &count) || count_by_histograms(search, range, &count))
        return count;
    const bool looked_up = planner_look_up(search, range.to - range.from);
    if (looked_up && keys_are_matches(search, range))
        return search->lookup.keys;
    if (looked_up && count_unlisted(search, range, &count))
        return count;
    return planner_collect(search, range, NULL, SIZE_MAX).count;
}

bool count_quickly(struct search *search, double most, size_t *count) {
    const struct range all = {0, search->scanner.reader.length};
    most = least(most, planner_scan_cost(search, all.to));
    if (count_by_word_list(search, all, count) ||
        (sparse_count_cost(search) < most && count_by_histograms(search, all, count)))
        return true;
    if (!planner_look_up(search, all.to) ||
        least(planner_unlisted_cost(search), planner_locate_cost(search, all.to)) >= most)
        return false;
    if (keys_are_matches(search, all)) {
        *count = search->lookup.keys;
        return true;
    }
    if (count_unlisted(search, all, count))
        return true;
    if (planner_locate_cost(search, all.to) >= most)
        return false;
    *count = planner_collect(search, all, NULL, SIZE_MAX).count;
    return true;
}
