/* Running the global loop only where a clue allows a match. */
#ifndef DYNSA_PATTERN_MATCHER_CANDIDATE_RANGES_H
#define DYNSA_PATTERN_MATCHER_CANDIDATE_RANGES_H

#include "pattern/matcher/matcher.h"

/* Places at which a literal may start come in text order. The starts that lead to close ones are
 * tried together. */
struct candidate_ranges {
    struct matcher *matcher;
    const struct reach *before;
    size_t slack;    /* a literal may start this much before its place */
    size_t from, to; /* the starts that wait to be tried */
    size_t end;      /* of all starts that are wanted */
};

static inline struct candidate_ranges
candidate_ranges_begin(struct matcher *matcher, const struct required_literals *required,
                       size_t slack, size_t end) {
    return (struct candidate_ranges){
        matcher, &required->before, slack, matcher->resume.at, matcher->resume.at, end};
}

/* Takes the places from `first` to `last`. */
void candidate_ranges_add(struct candidate_ranges *ranges, size_t first, size_t last);

/* Tries the starts that wait. */
void candidate_ranges_flush(struct candidate_ranges *ranges);

/* All places are added, up to the first after the course's end. Tries the starts that are left. */
void candidate_ranges_finish(struct candidate_ranges *ranges);

/* Goes on with the loop for the starts before `to`, with the prefilter if there is one. */
void candidate_ranges_scan(struct matcher *matcher, size_t to);

/* A place from which the loop gives the right matches from an offset on. It uses the matcher. */
struct resume_state candidate_ranges_resume_state(struct matcher *matcher, struct reader reader,
                                                  size_t offset);

/* The same, if one is found without looking back as far as `floor`, and without a pause. */
bool candidate_ranges_resume_state_above(struct matcher *matcher, struct reader reader,
                                         size_t offset, size_t floor, struct resume_state *out);

#endif
