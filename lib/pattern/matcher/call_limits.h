/* The limits on one call of PCRE2.
 *
 * A call cannot be interrupted, and PCRE2's match limit does not bound its time: the limit applies
 * to each start separately, and simple loops do not count against it. So a call is kept short by
 * three limits: how many starts it may try, how far its window extends past them, and the match
 * limit.
 *
 * The window and the match limit are raised when a try needs more, and halved after each batch of
 * starts that had enough. While they are raised, a batch has fewer starts, down to one. The number
 * grows again for as long as more starts take no more time, which shows that PCRE2 skips them. */
#ifndef DYNSA_PATTERN_MATCHER_CALL_LIMITS_H
#define DYNSA_PATTERN_MATCHER_CALL_LIMITS_H

#include "base/base.h"

struct call_limits {
    const struct usual_limits *usual;
    size_t starts, ahead;
    uint32_t match_limit;

    /* The rest is used only while the limits are raised. */
    size_t largest;   /* the larger of window and match limit when `starts` was last reset */
    int64_t baseline; /* microseconds that the first batch after that reset took; -1 if unknown */
    size_t growth;    /* the factor by which `starts` last grew */
    int64_t failed_time; /* microseconds after which this batch last met the match limit, or 0 */
};

enum { HIGHEST_MATCH_LIMIT = INT32_MAX };

/* With `sliced`, calls are short enough for a search that keeps to a budget. */
INTERNAL struct call_limits call_limits_usual(bool sliced);

static inline bool call_limits_is_raised(const struct call_limits *limits) {
    return limits->largest != 0;
}

/* Raises the window, after a try has read this many bytes to its end and needs more. */
INTERNAL void call_limits_widen(struct call_limits *limits, size_t read);

/* Raises the match limit, after a call has met it. That call took `used` microseconds, and the
 * search's CPU budget has `left`. */
INTERNAL void call_limits_raise_match_limit(struct call_limits *limits, int64_t used, int64_t left);

/* Adjusts the number of starts, after a batch at raised limits has tried all of its own in so many
 * microseconds. */
INTERNAL void call_limits_adjust_starts(struct call_limits *limits, int64_t used);

/* Halves raised limits, after a batch for which they were enough. */
INTERNAL void call_limits_relax(struct call_limits *limits);

#endif
