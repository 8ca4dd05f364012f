/* Choosing the fragments of an approximate pattern, by dynamic programming. */
#include "pattern/query/approximate.h"

#include <math.h>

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

/* Whether the other fragments have room if this is the one with that number. */
static bool leaves_room(struct range among, struct range own, size_t number, size_t edits) {
    return own.from >= among.from + 2 * number && own.to + 2 * (edits - number) <= among.to;
}

/* A fragment that is the first or the last loses nothing by being as long as it can. */
static bool is_worth_trying(struct range among, struct range own, size_t number, size_t edits,
                            size_t longest) {
    return leaves_room(among, own, number, edits) &&
           (own.to - own.from == longest ||
            ((number || own.from == among.from) && (number < edits || own.to == among.to)));
}

static bool has_codes(const struct regex *regex, struct range own) {
    while (own.from < own.to && regex->classes[own.from].code != NO_CODE)
        own.from++;
    return own.from == own.to;
}

bool fragments_choose(const struct regex *regex, struct range among, size_t longest,
                      fragment_cost *cost, void *context, struct required_literals *out) {
    ASSERT(among.to <= regex->class_count && longest <= LITERAL_LENGTH);
    const struct approximate *own = regex->approximate;
    struct fragment_choice best[MOST_CLASSES + 1][DYNSA_EDIT_LIMIT + 1];
    for (size_t end = among.from; end <= among.to; end++) {
        for (size_t number = 0; number <= own->edits; number++)
            best[end][number] =
                end > among.from ? best[end - 1][number] : (struct fragment_choice){INFINITY, 0, 0};
        for (size_t first = max_size(among.from, minus(end, longest)); first < end; first++) {
            const struct range range = {first, end};
            const struct literal fragment = fragment_at(first, end - first);
            double alone = has_codes(regex, range) ? -1 : INFINITY;
            for (size_t number = 0; number <= own->edits; number++) {
                if (!is_worth_trying(among, range, number, own->edits, longest))
                    continue;
                const double before = number ? best[first - 1][number - 1].cost : 0;
                if (before < best[end][number].cost && alone < 0)
                    alone = cost(context, &fragment);
                if (before < best[end][number].cost && before + alone < best[end][number].cost)
                    best[end][number] =
                        (struct fragment_choice){before + alone, (uint8_t)first, fragment.length};
            }
        }
    }
    const struct fragment_choice last = best[among.to][own->edits];
    if (last.cost == INFINITY)
        return false;
    *out = (struct required_literals){
        .literals.count = own->edits + 1, .before = regex->reach, .probability = last.cost};
    out->before.bytes = 4 * own->edits;
    for (size_t i = 0; i < last.first; i++)
        out->before.bytes += own->widths[i];
    for (size_t number = own->edits + 1, end = among.to; number-- > 0;) {
        const struct fragment_choice chosen = best[end][number];
        out->literals.at[number] = fragment_at(chosen.first, chosen.length);
        end = minus(chosen.first, 1);
    }
    return true;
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
    return fragments_choose(regex, (struct range){0, regex->class_count}, TUNED(12, 4),
                            guess_fragment_cost, probabilities, out);
}
