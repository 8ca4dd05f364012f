/* Asking the index for a clue. A row of each needle's classes is spelled out as a few plain
 * patterns, or ones that ignore case, and their occurrences are the places to look at. */
#include "find/costs.h"
#include "find/hunt.h"
#include "unicode/unicode.h"

#include <math.h>

/* In nanoseconds: a call of PCRE2 in a cold part of the text, and a byte of a sieve's scan. */
#define PLACE_COST 250.0
#define SIEVE_COST 0.06

/* A row is long enough when its odds are below this. */
#define RARE 1e-9

enum { MOST_PATTERNS = 128 };

struct row_of_classes {
    const struct regex *regex;
    const uint8_t *classes;
    size_t length, patterns;
    size_t slack; /* the most bytes of the needle before it */
    bool caseless;
};

static size_t choices_of(const struct class *class) {
    size_t count = 0;
    for (size_t row = 0; class->code == NO_CODE && row < COUNT_OF(class->first.row); row++)
        count += count_bits(class->first.row[row]);
    return class->code == NO_CODE ? count : 1;
}

/* Of a wide character only the first byte is known, so it can only end a row. */
static struct row_of_classes rarest_row(const struct regex *regex, const struct needle *needle,
                                        size_t most) {
    struct row_of_classes best = {0};
    double least = INFINITY;
    for (size_t from = 0, slack = 0; from < needle->length;
         slack += class_width(&regex->classes[needle->classes[from++]])) {
        struct row_of_classes row = {regex, needle->classes + from, 0, 1, slack, false};
        double odds = 1;
        for (bool ends = false; !ends && from + row.length < needle->length;) {
            const struct class *class = &regex->classes[row.classes[row.length]];
            ends = class->code == NO_CODE && class_is_wide(class);
            if (row.patterns * choices_of(class) > most || (ends && row.caseless) ||
                (class->code == NO_CODE && odds < RARE))
                break;
            row.patterns *= choices_of(class);
            row.caseless |= class->caseless;
            row.length++;
            odds *= class_odds(class);
            const double cost = odds + RARE * (double)row.patterns;
            if (cost < least) {
                least = cost;
                best = row;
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

struct pattern_of_row {
    dynsa_query query;
    uint8_t bytes[4 * NEEDLE_LENGTH];
    uint32_t tokens[NEEDLE_LENGTH];
    uint32_t borders[4 * NEEDLE_LENGTH + 1];
};

static void spell(struct pattern_of_row *pattern, struct row_of_classes row, size_t number) {
    uint32_t length = 0;
    for (size_t i = 0; i < row.length; i++) {
        const struct class *class = &row.regex->classes[row.classes[i]];
        uint32_t code = (uint32_t) class->code;
        if (class->code == NO_CODE) {
            code = pattern->bytes[length++] = member_of(&class->first, number % choices_of(class));
            number /= choices_of(class);
        } else {
            length += utf8_write(code, pattern->bytes + length);
        }
        pattern->tokens[i] = row.caseless ? unicode_fold_simply(code) : 0;
    }
    if (row.caseless)
        query_init_tokens(&pattern->query, pattern->tokens, (uint32_t)row.length,
                          DYNSA_IGNORE_CASE | DYNSA_OVERLAPPING, pattern->borders);
    else
        query_init_exact(&pattern->query, pattern->bytes, length, DYNSA_OVERLAPPING,
                         pattern->borders);
    pattern->query.route = BY_INDEX;
}

/* One pass over the patterns of a clue: to add up their cost, or to list their places. */
struct places {
    const dynsa_text *text;
    struct stretch range;
    double budget; /* below 0, the clue is given up */
    size_t slack;
    struct memory *memory; /* null unless they are listed */
    size_t *at;
    size_t count, capacity;
};

static bool list_places(struct places *places, struct search *search) {
    size_t room = search->lookup.most + 16;
    for (struct stretch rest = places->range; rest.from < rest.to; room *= 2) {
        dynsa_match *found = memory_take(places->memory, room, sizeof *found);
        const size_t count = found ? search_list(search, rest, found, room) : 0;
        /* The second half is for sorting. */
        size_t *grown = found ? memory_grow(places->memory, places->at, &places->capacity,
                                            2 * (places->count + count), sizeof *grown)
                              : NULL;
        for (size_t i = 0; grown && i < count; i++)
            grown[places->count++] = found[i].offset;
        memory_give(places->memory, found, room, sizeof *found);
        if (!grown)
            return false;
        places->at = grown;
        rest.from = count < room ? rest.to : grown[places->count - 1] + 1;
    }
    return true;
}

static void ask(struct places *places, const dynsa_query *query) {
    struct search search;
    if (!search_open(&search, places->text, query)) {
        places->budget = -1;
        return;
    }
    const double cost = search_listing_cost(&search);
    if (cost == INFINITY || (places->memory && !list_places(places, &search)))
        places->budget = -1;
    else
        places->budget -= cost + SEARCH_COST + (double)search.lookup.likely * PLACE_COST;
    search_close(&search);
}

static void ask_for_clue(struct places *places, const struct regex *regex,
                         const struct clue *clue) {
    for (uint32_t i = 0; i < clue->needles.count && places->budget >= 0; i++) {
        const struct row_of_classes row = rarest_row(
            regex, &clue->needles.at[i], max_size(MOST_PATTERNS / clue->needles.count, 4));
        places->slack = max_size(places->slack, row.slack);
        places->budget = row.length ? places->budget : -1;
        for (size_t number = 0; number < row.patterns && places->budget >= 0; number++) {
            struct pattern_of_row pattern;
            spell(&pattern, row, number);
            ask(places, &pattern.query);
        }
    }
}

static const struct clue *cheapest_clue(const struct regex *regex, const dynsa_text *text,
                                        double budget) {
    const struct clue *best = NULL;
    for (uint32_t i = 0; i < regex->clue_count && budget > (best ? 40 : 4) * SEARCH_COST; i++) {
        struct places places = {.text = text, .budget = budget};
        ask_for_clue(&places, regex, &regex->clues[i]);
        if (places.budget >= 0) {
            best = &regex->clues[i];
            budget -= places.budget;
        }
    }
    return best;
}

bool needles_follow(struct matcher *matcher, const dynsa_text *text, enum route route, size_t to) {
    const struct regex *regex = matcher->regex;
    const struct stretch range = {matcher->footing.at, min_size(to, matcher->reader.length)};
    const size_t indexed = matcher->reader.length - cover_total(&text->index.cover, OWED);
    const double saving = (double)min_size(indexed, minus(range.to, range.from)) * SIEVE_COST *
                          (1 + regex->sieve.count / 2.0);
    const struct clue *clue =
        indexed ? cheapest_clue(regex, text, route == BY_INDEX ? 1e12 : saving) : NULL;
    if (!clue)
        return false;
    struct places places = {
        .text = text, .range = range, .budget = INFINITY, .memory = &matcher->memory};
    ask_for_clue(&places, regex, clue);
    if (places.budget >= 0) {
        enum { AHEAD = 8 };
        const size_t *sorted =
            places.count ? sort_offsets(places.at, places.at + places.count, places.count, range.to)
                         : NULL;
        struct course course = course_begin(matcher, clue, places.slack);
        struct reader reader = matcher->reader;
        for (size_t i = 0, size = 0; i < places.count && !matcher->stopped; i++) {
            if (i + AHEAD < places.count) {
                const uint8_t *ahead =
                    reader_chunk(&reader, minus(sorted[i + AHEAD], CACHE_LINE / 2), &size);
                prefetch_bytes(ahead, min_size(size, (size_t)2 * CACHE_LINE));
            }
            course_add(&course, sorted[i], sorted[i]);
        }
        course_end(&course, to);
    }
    memory_give(&matcher->memory, places.at, places.capacity, sizeof *places.at);
    return places.budget >= 0;
}
