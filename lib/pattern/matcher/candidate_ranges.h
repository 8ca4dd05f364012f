/* Running the global loop only where a match is possible: on the starts from which a try can get to
 * a required literal. A hit is an offset at which the index or the prefilter has found one. */
#ifndef DYNSA_PATTERN_MATCHER_CANDIDATE_RANGES_H
#define DYNSA_PATTERN_MATCHER_CANDIDATE_RANGES_H

#include "pattern/matcher/matcher.h"

/* Takes hits in text order, and collects the starts before each. The starts of hits that are close
 * together are tried in one call. */
struct candidate_ranges {
    struct matcher *matcher;
    const struct reach *before;
    size_t slack;    /* a literal may start this much before its hit */
    size_t from, to; /* the starts that are collected, and not tried yet */
    size_t end;      /* no start from here on is wanted */
};

static inline struct candidate_ranges candidate_ranges_begin(struct matcher *matcher,
                                                             const struct reach *before,
                                                             size_t slack, size_t end) {
    return (struct candidate_ranges){matcher, before, slack, matcher->resume.at, matcher->resume.at,
                                     end};
}

/* Adds each offset from `first` to `last` as a hit. */
INTERNAL void candidate_ranges_add(struct candidate_ranges *ranges, size_t first, size_t last);

/* Tries the starts that are collected. */
INTERNAL void candidate_ranges_flush(struct candidate_ranges *ranges);

/* Tries the starts that are left. All hits up to the first one after `end` have been added. */
INTERNAL void candidate_ranges_finish(struct candidate_ranges *ranges);

/* Continues the loop for the starts before `to`, and finds the hits with the prefilter. A pattern
 * that has none is tried at every start. */
INTERNAL void candidate_ranges_scan(struct matcher *matcher, size_t to);

/* A state from which the loop gives the same matches from `offset` on as it would from the start of
 * the text. This may run the matcher. */
INTERNAL struct resume_state candidate_ranges_resume_state(struct matcher *matcher,
                                                           struct reader reader, size_t offset);

/* As candidate_ranges_resume_state, but gives false if it would have to look back as far as
 * `floor`, or if the matcher pauses. */
INTERNAL bool candidate_ranges_resume_state_above(struct matcher *matcher, struct reader reader,
                                                  size_t offset, size_t floor,
                                                  struct resume_state *out);

#endif
