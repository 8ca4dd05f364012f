/* The grams that a text must have to match some queries. They come from the required literals that
 * the suffix array looks up too.
 *
 * A text needs every set, one literal of each set, every term of that literal, and one gram of each
 * term. The terms of a literal are listed line by line.
 *
 *     pattern    (?:get|set)[AB]
 *     set        get[AB] or set[AB]
 *     literal    "get", and the term "tA" or "tB" */
#ifndef DYNSA_PATTERN_GRAMS_NEEDED_GRAMS_H
#define DYNSA_PATTERN_GRAMS_NEEDED_GRAMS_H

#include "pattern/grams/grams.h"

#include <dynsa/find.h>

/* Only the first GRAM_CHARACTERS of a literal count. So its grams lie within GRAM_SPAN bytes of the
 * folded text. */
enum {
    MOST_NEEDED_GRAMS = 512,
    GRAM_CHARACTERS = 56,
    GRAM_SPAN = GRAM_CHARACTERS * LONGEST_FOLDED
};

/* What a gram is the last of. Each includes those before it. */
enum gram_ending { ENDS_NOTHING, ENDS_TERM, ENDS_LINE, ENDS_LITERAL, ENDS_SET };

struct needed_grams {
    bool takes_plain; /* without plain grams, each term is one folded gram */
    bool spans_lines; /* a match, or what it looks at, may lie on several lines */
    size_t count;
    struct {
        uint32_t gram;
        enum gram_ending ending;
    } at[MOST_NEEDED_GRAMS];
};

/* Makes the list empty, so that any text passes. */
INTERNAL void needed_grams_init(struct needed_grams *needed, bool takes_plain);

/* Adds what one query needs, as far as there is room. */
INTERNAL void needed_grams_add(struct needed_grams *needed, const dynsa_query *query);

#endif
