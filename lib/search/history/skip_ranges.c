#include "search/history/skip_ranges.h"

#include "base/heapsort.h"
#include "search/find/costs.h"
#include "search/find/regex_search.h"
#include "search/history/indexed_ranges.h"

/* Reading a shorter range costs less than skipping it. */
enum { SHORTEST_SKIP_RANGE = TUNED(1024, 2) };

/* One pass over the patterns of some required literals, to add up their cost or to list their
 * hits. */
struct history_lookup_pass {
    const dynsa_text *text;
    double budget;                   /* below 0, these literals cost too much */
    struct skip_ranges *skip_ranges; /* null unless the hits are listed */
    struct memory *memory;
    bool failed;
};

static void skip_ranges_add(struct history_lookup_pass *pass, struct skip_range range) {
    struct skip_ranges *skip_ranges = pass->skip_ranges;
    struct skip_range *grown =
        pass->failed ? NULL
                     : memory_grow(pass->memory, skip_ranges->at, &skip_ranges->capacity,
                                   skip_ranges->count + 1, sizeof *grown);
    pass->failed = !grown;
    if (!grown)
        return;
    skip_ranges->at = grown;
    grown[skip_ranges->count++] = range;
}

/* A hit is listed as an empty range. */
static void add_hit(void *context, const struct indexed_range *indexed, size_t offset) {
    skip_ranges_add(context, (struct skip_range){indexed_range_version(indexed), offset, offset});
}

static bool look_up_in_history(void *context, const dynsa_query *pattern) {
    struct history_lookup_pass *pass = context;
    struct lookup lookup;
    if (!indexed_ranges_look_up(&lookup, pass->text, pattern, pass->budget))
        return false;
    if (pass->skip_ranges)
        indexed_ranges_visit(&lookup, add_hit, pass);
    else
        pass->budget -= SEARCH_COST + (double)lookup.keys * (INDEXED_KEY_COST + PCRE2_CALL_COST);
    return pass->budget >= 0 && !pass->failed;
}

static const struct required_literals *
cheapest_in_history(const dynsa_text *text, const struct regex *regex, double budget) {
    const struct required_literals *best = NULL;
    for (const struct required_literals *required = regex->required;
         required < regex->required + regex->required_count; required++) {
        struct history_lookup_pass pass = {.text = text, .budget = budget};
        size_t slack = 0;
        if (!reach_is_endless(&required->before) &&
            literals_visit_patterns(regex, required, look_up_in_history, &pass, &slack)) {
            best = required;
            budget -= pass.budget;
        }
    }
    return best;
}

/* Indexed ranges that follow one another in their version are added as one. */
static void add_indexed_ranges_of(struct history_lookup_pass *pass,
                                  const struct deletion_records *records) {
    for (const struct indexed_range *indexed = records ? records->ranges : NULL; indexed;
         indexed = indexed->next) {
        const size_t to = indexed->position + indexed->piece.length;
        while (indexed->next && indexed->next->step == indexed->step &&
               indexed->next->position + indexed->next->piece.length == indexed->position)
            indexed = indexed->next;
        if (indexed_range_is_current(indexed))
            skip_ranges_add(
                pass, (struct skip_range){indexed_range_version(indexed), indexed->position, to});
    }
}

static void add_indexed_ranges(struct history_lookup_pass *pass) {
    const struct versions *versions = &pass->text->versions;
    for (size_t i = 0; i < versions->block_count; i++) {
        add_indexed_ranges_of(pass, versions_block_at(versions, i)->records[OLD_SIDE]);
        add_indexed_ranges_of(pass, versions_block_at(versions, i)->records[NEW_SIDE]);
    }
}

static bool skip_range_precedes(const void *first, const void *second) {
    const struct skip_range *a = first;
    const struct skip_range *b = second;
    return a->version != b->version ? a->version > b->version
           : a->from != b->from     ? a->from < b->from
                                    : a->to > b->to;
}

/* The list has indexed ranges in order, each followed by its hits. This replaces it by the ranges
 * between those hits. */
static void cut_at_hits(struct skip_ranges *skip_ranges) {
    struct skip_range rest = {0};
    size_t kept = 0;
    for (size_t i = 0; i <= skip_ranges->count; i++) {
        const struct skip_range next =
            i < skip_ranges->count ? skip_ranges->at[i] : (struct skip_range){0, 0, 1};
        const bool is_hit = next.from == next.to;
        const size_t to = is_hit ? next.from : rest.to;
        if (minus(to, rest.from) >= SHORTEST_SKIP_RANGE)
            skip_ranges->at[kept++] = (struct skip_range){rest.version, rest.from, to};
        rest = is_hit ? (struct skip_range){rest.version, next.from + 1, rest.to} : next;
    }
    skip_ranges->count = kept;
}

void skip_ranges_find(struct skip_ranges *skip_ranges, struct memory *memory,
                      const dynsa_text *text, const dynsa_query *query, double budget) {
    ASSERT(query->regex);
    const struct regex *regex = query->regex;
    const double saving = (double)text->deletions.indexed_bytes * prefilter_cost(regex);
    *skip_ranges = (struct skip_ranges){0};
    if (query->route == BY_SCAN || !text->deletions.indexed_bytes)
        return;
    budget = query->route == BY_INDEX ? 1e12 : saving < budget ? saving : budget;
    skip_ranges->required =
        budget > 4 * SEARCH_COST ? cheapest_in_history(text, regex, budget) : NULL;
    struct history_lookup_pass pass = {text, budget, skip_ranges, memory, false};
    if (skip_ranges->required &&
        literals_visit_patterns(regex, skip_ranges->required, look_up_in_history, &pass,
                                &skip_ranges->slack))
        add_indexed_ranges(&pass);
    else
        pass.failed = true;
    if (pass.failed || index_is_damaged(&text->index)) {
        skip_ranges_free(skip_ranges, memory);
        return;
    }
    heapsort_items(skip_ranges->at, skip_ranges->count, sizeof *skip_ranges->at,
                   skip_range_precedes);
    cut_at_hits(skip_ranges);
}

void skip_ranges_free(struct skip_ranges *skip_ranges, struct memory *memory) {
    memory_free(memory, skip_ranges->at, skip_ranges->capacity, sizeof *skip_ranges->at);
    *skip_ranges = (struct skip_ranges){0};
}
