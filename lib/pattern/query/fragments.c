/* Choosing the fragments of an approximate pattern, by dynamic programming. */
#include "pattern/query/approximate.h"

#include <math.h>
#include <string.h>

/* The cheapest choice of some fragments before a character, and the last of them. */
struct fragment_choice {
    double cost;
    uint8_t first, length;
};

static struct literal fragment_at(size_t first, size_t length) {
    struct literal fragment = {.length = (uint8_t)length};
    for (size_t i = 0; i < length; i++)
        fragment.classes[i] = (uint8_t)(first + i);
    return fragment;
}

/* Whether a range can be the fragment with that number, among so many characters. The others need
 * room, and the first or the last loses nothing by being as long as it can. */
static bool is_worth_trying(size_t among, struct range own, size_t number, size_t edits,
                            size_t longest) {
    if (own.from < 2 * number || own.to + 2 * (edits - number) > among)
        return false;
    return own.to - own.from == longest ||
           ((number || !own.from) && (number < edits || own.to == among));
}

static bool has_codes(const struct regex *regex, struct range own) {
    while (own.from < own.to && regex->classes[own.from].code != NO_CODE)
        own.from++;
    return own.from == own.to;
}

struct fragment_table {
    const struct regex *regex;
    size_t among, longest;
    fragment_cost *cost;
    void *context;
    struct fragment_choice best[MOST_CLASSES + 1][DYNSA_EDIT_LIMIT + 1];
};

/* Tries a range as each of the fragments. False if it costs too much, as any part of it will. */
static bool try_fragment(struct fragment_table *table, struct range range) {
    const size_t edits = table->regex->approximate->edits;
    const struct literal fragment = fragment_at(range.from, range.to - range.from);
    double alone = -1;
    for (size_t number = 0; number <= edits; number++) {
        if (!is_worth_trying(table->among, range, number, edits, table->longest))
            continue;
        struct fragment_choice *best = &table->best[range.to][number];
        const double before = number ? table->best[range.from - 1][number - 1].cost : 0;
        if (before >= best->cost)
            continue;
        if (alone < 0)
            alone = table->cost(table->context, &fragment);
        if (before + alone < best->cost)
            *best = (struct fragment_choice){before + alone, (uint8_t)range.from, fragment.length};
    }
    return alone < INFINITY;
}

double fragments_choose(const struct regex *regex, size_t among, size_t longest,
                        fragment_cost *cost, void *context, struct required_literals *out) {
    ASSERT(among <= regex->class_count && longest <= LITERAL_LENGTH);
    const struct approximate *own = regex->approximate;
    struct fragment_table table = {regex, among, longest, cost, .context = context};
    for (size_t number = 0; number <= own->edits; number++)
        table.best[0][number].cost = INFINITY;
    for (size_t end = 1; end <= among; end++) {
        memcpy(table.best[end], table.best[end - 1], sizeof *table.best);
        for (struct range range = {minus(end, longest), end}; range.from < end; range.from++)
            if (has_codes(regex, range) && !try_fragment(&table, range))
                break;
    }
    const struct fragment_choice last = table.best[among][own->edits];
    if (last.cost == INFINITY)
        return INFINITY;
    *out = (struct required_literals){.literals.count = own->edits + 1, .before = regex->reach};
    out->before.bytes = approximate_most_bytes(own, 0, last.first);
    for (size_t number = own->edits + 1, end = among; number-- > 0;) {
        const struct fragment_choice chosen = table.best[end][number];
        out->literals.at[number] = fragment_at(chosen.first, chosen.length);
        end = minus(chosen.first, 1);
    }
    return last.cost;
}

static double guess_fragment_cost(void *probabilities, const struct literal *fragment) {
    double probability = 1;
    for (size_t i = 0; i < fragment->length; i++)
        probability *= ((const double *)probabilities)[fragment->classes[i]];
    return probability;
}

bool fragments_guess(const struct regex *regex, struct required_literals *out) {
    double probabilities[MOST_CLASSES];
    for (size_t i = 0; i < regex->class_count; i++)
        probabilities[i] = class_probability(&regex->classes[i]);
    out->probability = fragments_choose(regex, regex->class_count, TUNED(12, 4),
                                        guess_fragment_cost, probabilities, out);
    return out->probability < INFINITY;
}
