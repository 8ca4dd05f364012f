/* Running the global loop only where a clue allows a match. */
#ifndef DYNSA_PATTERN_MATCHER_COURSE_H
#define DYNSA_PATTERN_MATCHER_COURSE_H

#include "pattern/matcher/matcher.h"

/* Places at which a needle may start come in text order. The starts that lead to close ones are
 * tried together. */
struct course {
    struct matcher *matcher;
    const struct reach *before;
    size_t slack;    /* a needle may start this much before its place */
    size_t from, to; /* the starts that wait to be tried */
    size_t end;      /* of all starts that are wanted */
};

static inline struct course course_begin(struct matcher *matcher, const struct clue *clue,
                                         size_t slack, size_t end) {
    return (struct course){matcher, &clue->before, slack, matcher->footing.at, matcher->footing.at,
                           end};
}

/* Takes the places from `first` to `last`. */
void course_add(struct course *course, size_t first, size_t last);

/* Tries the starts that wait. */
void course_flush(struct course *course);

/* All places are added, up to the first after the course's end. Tries the starts that are left. */
void course_finish(struct course *course);

/* Goes on with the loop for the starts before `to`, with the sieve if there is one. */
void course_scan(struct matcher *matcher, size_t to);

/* A place from which the loop gives the right matches from an offset on. It uses the matcher. */
struct footing course_footing(struct matcher *matcher, struct reader reader, size_t offset);

/* The same, if one is found without looking back as far as `floor`, and without a pause. */
bool course_footing_above(struct matcher *matcher, struct reader reader, size_t offset,
                          size_t floor, struct footing *out);

#endif
