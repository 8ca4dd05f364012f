/* How much one call of PCRE2 is given.
 *
 * A call cannot be interrupted, and PCRE2's match limit bounds no time: it holds for each start,
 * and counts no simple loops. So a call is kept short by three sizes: how many starts it may try,
 * how far its window goes past them, and its match limit.
 *
 * The window and the limit grow when a try needs more, and shrink by half after each batch of
 * starts that had enough. While they are raised, a batch has fewer starts, down to one. It gets
 * more again for as long as more take no longer, which shows that PCRE2 skips them. */
#ifndef DYNSA_PATTERN_MATCHER_PACE_H
#define DYNSA_PATTERN_MATCHER_PACE_H

#include "base/base.h"

struct pace {
    const struct pace_sizes *usual;
    size_t starts, ahead;
    uint32_t effort;

    /* While they are raised. */
    size_t largest;      /* window or limit, for which `starts` was chosen */
    int64_t baseline;    /* microseconds that a batch of those first starts took; -1 if unknown */
    size_t growth;       /* the factor by which `starts` last grew */
    int64_t failed_time; /* microseconds after which this batch last met the match limit, or 0 */
};

enum { MOST_EFFORT = INT32_MAX };

/* With `sliced`, calls are short enough for a search that keeps to a budget. */
struct pace pace_usual(bool sliced);

static inline bool pace_is_raised(const struct pace *pace) {
    return pace->largest != 0;
}

/* A try has read so many bytes, to the end of its window, and needs more. */
void pace_widen(struct pace *pace, size_t read);

/* A try has met the match limit in a call that took `used` microseconds, and `left` are left of the
 * search's allowance. */
void pace_raise_effort(struct pace *pace, int64_t used, int64_t left);

/* At a raised pace, a batch has tried all its starts in so many microseconds. */
void pace_adjust_starts(struct pace *pace, int64_t used);

/* At a raised pace, a batch has had enough. */
void pace_relax(struct pace *pace);

#endif
