/* How much one call of PCRE2 is given.
 *
 * A call cannot be interrupted, and PCRE2's match limit bounds no time: it holds for each start,
 * and counts no simple loops. So a call is kept short by three sizes: how many starts it may try,
 * how far its window goes past them, and its match limit.
 *
 * The window and the limit grow when a try needs more, and shrink by half after each batch of
 * starts that had enough. While they are raised, a batch has fewer starts, down to one. It gets
 * more again for as long as more take no longer, which shows that PCRE2 skips them. */
#ifndef DYNSA_PATTERN_MATCHER_CALL_LIMITS_H
#define DYNSA_PATTERN_MATCHER_CALL_LIMITS_H

#include "base/base.h"

struct call_limits {
    const struct usual_limits *usual;
    size_t starts, ahead;
    uint32_t match_limit;

    /* While they are raised. */
    size_t largest;      /* window or limit, for which `starts` was chosen */
    int64_t baseline;    /* microseconds that a batch of those first starts took; -1 if unknown */
    size_t growth;       /* the factor by which `starts` last grew */
    int64_t failed_time; /* microseconds after which this batch last met the match limit, or 0 */
};

enum { HIGHEST_MATCH_LIMIT = INT32_MAX };

/* With `sliced`, calls are short enough for a search that keeps to a budget. */
struct call_limits call_limits_usual(bool sliced);

static inline bool call_limits_is_raised(const struct call_limits *limits) {
    return limits->largest != 0;
}

/* A try has read so many bytes, to the end of its window, and needs more. */
void call_limits_widen(struct call_limits *limits, size_t read);

/* A try has met the match limit in a call that took `used` microseconds, and `left` are left of the
 * search's CPU budget. */
void call_limits_raise_match_limit(struct call_limits *limits, int64_t used, int64_t left);

/* At a raised pace, a batch has tried all its starts in so many microseconds. */
void call_limits_adjust_starts(struct call_limits *limits, int64_t used);

/* At a raised pace, a batch has had enough. */
void call_limits_relax(struct call_limits *limits);

#endif
