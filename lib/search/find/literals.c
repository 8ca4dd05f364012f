/* Asking the index for a regular expression's required literals. The rarest sequence of classes in
 * each literal is expanded into plain patterns, as foo\d is into foo0 to foo9. The occurrences of
 * those patterns are the hits. */
#include "buffer/unicode/unicode.h"
#include "pattern/query/approximate.h"
#include "search/find/costs.h"
#include "search/find/regex_search.h"

#include <math.h>

/* A sequence of classes is long enough once its probability is below this. */
#define RARE 1e-9

/* In nanoseconds: the budget where the index must answer. */
#define MOST_COST 1e12

enum { MOST_PATTERNS = 128 };

struct class_sequence {
    const struct regex *regex;
    const uint8_t *classes;
    size_t length, patterns;
    size_t slack; /* the most bytes that the literal has before it */
    bool caseless;
};

static size_t choices_of(const struct class *class) {
    size_t count = 0;
    for (size_t row = 0; class->code == NO_CODE && row < COUNT_OF(class->first.row); row++)
        count += count_bits(class->first.row[row]);
    return class->code == NO_CODE ? count : 1;
}

/* The rarest sequence that expands to at most `most` patterns. Only the first byte of a class of
 * wide characters is known, so such a class can only come last. */
static struct class_sequence rarest_sequence(const struct regex *regex,
                                             const struct literal *literal, size_t most) {
    struct class_sequence best = {0};
    double least = INFINITY;
    for (size_t from = 0, slack = 0; from < literal->length;
         slack += class_width(&regex->classes[literal->classes[from++]])) {
        struct class_sequence sequence = {regex, literal->classes + from, 0, 1, slack, false};
        double probability = 1;
        for (bool ends = false; !ends && from + sequence.length < literal->length;) {
            const struct class *class = &regex->classes[sequence.classes[sequence.length]];
            ends = class->code == NO_CODE && class_is_wide(class);
            if (sequence.patterns * choices_of(class) > most || (ends && sequence.caseless) ||
                (class->code == NO_CODE && probability < RARE))
                break;
            sequence.patterns *= choices_of(class);
            sequence.caseless |= class->caseless;
            sequence.length++;
            probability *= class_probability(class);
            const double cost = probability + RARE * (double)sequence.patterns;
            if (cost < least) {
                least = cost;
                best = sequence;
            }
        }
    }
    return best;
}

static uint8_t member_of(const struct byte_set *set, size_t index) {
    uint8_t byte = 0;
    while (!byte_set_has(set, byte) || index--)
        byte++;
    return byte;
}

/* What the query of a spelled pattern points to. */
struct spelled_pattern {
    uint8_t bytes[4 * LITERAL_LENGTH];
    uint32_t tokens[LITERAL_LENGTH];
    uint32_t borders[4 * LITERAL_LENGTH + 1];
};

static void spell(dynsa_query *query, struct spelled_pattern *pattern,
                  struct class_sequence sequence, size_t number) {
    uint32_t length = 0;
    for (size_t i = 0; i < sequence.length; i++) {
        const struct class *class = &sequence.regex->classes[sequence.classes[i]];
        uint32_t code = (uint32_t) class->code;
        if (class->code == NO_CODE) {
            code = pattern->bytes[length++] = member_of(&class->first, number % choices_of(class));
            number /= choices_of(class);
        } else {
            length += utf8_write(code, pattern->bytes + length);
        }
        pattern->tokens[i] = sequence.caseless ? unicode_fold_simply(code) : 0;
    }
    if (sequence.caseless)
        query_init_tokens(query, pattern->tokens, (uint32_t)sequence.length,
                          DYNSA_IGNORE_CASE | DYNSA_OVERLAPPING, pattern->borders);
    else
        query_init_exact(query, pattern->bytes, length, DYNSA_OVERLAPPING, pattern->borders);
    query->route = BY_INDEX;
}

/* One pass over the patterns of some required literals, to add up their cost or to list their
 * hits. */
struct lookup_pass {
    const dynsa_text *text;
    struct range range;
    double budget; /* below 0, these literals cost too much */
    size_t slack;
    struct memory *memory; /* null unless the hits are listed */
    size_t *at;
    size_t count, capacity;
};

static bool list_hits(struct lookup_pass *pass, struct search *search) {
    size_t room = search->lookup.most + 16;
    for (struct range rest = pass->range; rest.from < rest.to; room *= 2) {
        dynsa_match *found = memory_alloc(pass->memory, room, sizeof *found);
        const size_t count = found ? planner_list(search, rest, found, room) : 0;
        /* The second half of the array is scratch space for sorting. */
        size_t *grown = found ? memory_grow(pass->memory, pass->at, &pass->capacity,
                                            2 * (pass->count + count), sizeof *grown)
                              : NULL;
        for (size_t i = 0; grown && i < count; i++)
            grown[pass->count++] = found[i].offset;
        memory_free(pass->memory, found, room, sizeof *found);
        if (!grown)
            return false;
        pass->at = grown;
        rest.from = count < room ? rest.to : grown[pass->count - 1] + 1;
    }
    return true;
}

static bool look_up_pattern(void *context, const dynsa_query *query) {
    struct lookup_pass *pass = context;
    struct search search;
    if (!search_open(&search, pass->text, query))
        return false;
    search.wants_only_offsets = true;
    const double cost = planner_listing_cost(&search);
    const bool asked = cost < INFINITY && (!pass->memory || list_hits(pass, &search));
    if (asked)
        pass->budget -= cost + SEARCH_COST + (double)search.lookup.likely * PCRE2_CALL_COST;
    search_close(&search);
    return asked && pass->budget >= 0;
}

bool literals_visit_patterns(const struct regex *regex, const struct required_literals *required,
                             pattern_visitor *visit, void *context, size_t *slack) {
    *slack = 0;
    for (uint32_t i = 0; i < required->literals.count; i++) {
        const struct class_sequence sequence =
            rarest_sequence(regex, &required->literals.at[i],
                            max_size(MOST_PATTERNS / required->literals.count, 4));
        *slack = max_size(*slack, sequence.slack);
        if (!sequence.length)
            return false;
        for (size_t number = 0; number < sequence.patterns; number++) {
            struct spelled_pattern pattern;
            dynsa_query query;
            spell(&query, &pattern, sequence, number);
            if (!visit(context, &query))
                return false;
        }
    }
    return true;
}

static void look_up_required(struct lookup_pass *pass, const struct regex *regex,
                             const struct required_literals *required) {
    if (!literals_visit_patterns(regex, required, look_up_pattern, pass, &pass->slack))
        pass->budget = -1;
}

static const struct required_literals *cheapest_required(const struct regex *regex,
                                                         const dynsa_text *text, double budget) {
    const struct required_literals *best = NULL;
    for (uint32_t i = 0; i < regex->required_count && budget > (best ? 40 : 4) * SEARCH_COST; i++) {
        struct lookup_pass pass = {.text = text, .budget = budget};
        look_up_required(&pass, regex, &regex->required[i]);
        if (pass.budget >= 0) {
            best = &regex->required[i];
            budget -= pass.budget;
        }
    }
    return best;
}

/* What finding and trying a fragment's hits costs. */
struct fragment_pass {
    const dynsa_text *text;
    const struct regex *regex;
    double budget;
};

static double indexed_fragment_cost(void *context, const struct literal *fragment) {
    const struct fragment_pass *own = context;
    struct required_literals one = {.literals.count = 1};
    struct lookup_pass pass = {.text = own->text, .budget = own->budget};
    one.literals.at[0] = *fragment;
    look_up_required(&pass, own->regex, &one);
    return pass.budget < 0 ? INFINITY : own->budget - pass.budget;
}

/* An approximate pattern can be cut in many ways. Unless the query's own guess is cheap, the cuts
 * are chosen by the index's counts. */
static const struct required_literals *cheapest_fragments(const struct regex *regex,
                                                          const dynsa_text *text, double budget,
                                                          struct required_literals *room) {
    enum { MOST_CUT = 32, LONGEST_CUT = TUNED(7, 3) };
    const size_t among = min_size(regex->class_count, MOST_CUT);
    const double choosing =
        (double)(among * regex->approximate->edits) * TUNED(40, 1) * SEARCH_COST;
    struct lookup_pass guess = {.text = text, .budget = budget};
    if (regex->required_count && budget > 4 * SEARCH_COST)
        look_up_required(&guess, regex, regex->required);
    else
        guess.budget = -1;
    const double most = guess.budget < 0 ? budget : budget - guess.budget;
    if (most > choosing &&
        fragments_choose(regex, among, LONGEST_CUT, indexed_fragment_cost,
                         &(struct fragment_pass){text, regex, most}, room) < most)
        return room;
    return guess.budget < 0 ? NULL : regex->required;
}

bool literals_find_hits(struct literal_hits *hits, struct matcher *matcher, const dynsa_text *text,
                        enum route route, struct range range, size_t bytes) {
    const struct regex *regex = matcher->regex;
    const size_t indexed = rope_length(text->rope) - cover_total(&text->index.cover, UNINDEXED);
    const double saving = (double)min_size(indexed, bytes) * prefilter_cost(regex);
    const double budget = route == BY_INDEX ? MOST_COST : saving;
    if (!indexed || route == BY_SCAN)
        return false;
    struct required_literals room;
    const struct required_literals *required = regex->approximate
                                                   ? cheapest_fragments(regex, text, budget, &room)
                                                   : cheapest_required(regex, text, budget);
    if (!required)
        return false;
    struct lookup_pass pass = {
        .text = text, .range = range, .budget = INFINITY, .memory = &matcher->memory};
    look_up_required(&pass, regex, required);
    *hits = (struct literal_hits){required->before, pass.slack, NULL,
                                  pass.count,       pass.at,    pass.capacity};
    if (pass.budget < 0)
        literals_free_hits(hits, matcher);
    else if (pass.count)
        hits->at = indexed_sort_offsets(pass.at, pass.at + pass.count, pass.count, range.to);
    return pass.budget >= 0;
}

struct candidate_ranges literals_follow_hits(struct literal_hits *hits, struct matcher *matcher,
                                             size_t end) {
    enum { AHEAD = 8 };
    const size_t lines = matcher->regex->approximate ? 5 : 2; /* of the cache, that a try reads */
    struct candidate_ranges ranges =
        candidate_ranges_begin(matcher, &hits->before, hits->slack, end);
    struct reader reader = matcher->reader;
    const size_t base = reader.base;
    for (size_t size = 0;
         hits->count && *hits->at <= base + reader.length && !matcher->stopped && ranges.to <= end;
         hits->at++, hits->count--) {
        if (hits->count > AHEAD && hits->at[AHEAD] < base + reader.length) {
            const uint8_t *ahead = reader_chunk(
                &reader, minus(hits->at[AHEAD] - base, lines / 2 * CACHE_LINE / 2), &size);
            prefetch_bytes(ahead, min_size(size, lines * CACHE_LINE));
        }
        candidate_ranges_add(&ranges, *hits->at - base, *hits->at - base);
    }
    return ranges;
}

void literals_free_hits(const struct literal_hits *hits, struct matcher *matcher) {
    memory_free(&matcher->memory, hits->block, hits->capacity, sizeof *hits->block);
}
