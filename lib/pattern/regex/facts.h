/* What is known of the matches of a part of a pattern, and how parts combine.
 *
 * Take `(?:get|set)_\w+\(`. The group matches just "get" or "set", and with the next character that
 * makes "get_" or "set_". \w+ is not so exact, but begins and ends with \w. So every match begins
 * with "get_\w" or "set_\w", and ends with "\w(". Either is a set of required literals, and the
 * index tells which is rarer.
 *
 * Facts may say less than is true, but never more. A list with an empty literal says nothing. */
#ifndef DYNSA_PATTERN_REGEX_FACTS_H
#define DYNSA_PATTERN_REGEX_FACTS_H

#include "pattern/query/regex.h"

struct facts {
    bool exact;                   /* every match is just one of the literals of `start` */
    struct literal_list start;    /* the text from a match's start on begins with one of these */
    struct required_literals end; /* every match ends with one of these */
    struct reach reach;
    uint32_t required_count;
    struct required_literals required[MOST_REQUIRED]; /* further sets, the rarest first */
};

/* Below, `probability` has that of each class, by its index. */

/* The facts of a part that matches the empty string, and reads nothing. */
INTERNAL void facts_of_nothing(struct facts *facts);
INTERNAL void facts_of_class(struct facts *facts, uint8_t number, struct reach reach);

/* Forgets all but the reach. */
INTERNAL void facts_forget(struct facts *facts);

/* The facts of a concatenation, and of an alternation. The result is left in the first, and the
 * second is overwritten. */
INTERNAL void facts_then(struct facts *facts, struct facts *next, const double *probability);
INTERNAL void facts_or(struct facts *facts, struct facts *other, const double *probability);

/* The facts of a repeat. `spare` is scratch space for two. */
INTERNAL void facts_repeat(struct facts *facts, uint32_t min, uint32_t max, struct facts *spare,
                           const double *probability);

/* Adds `start` and `end` to `required`. */
INTERNAL void facts_conclude(struct facts *facts, const double *probability);

#endif
