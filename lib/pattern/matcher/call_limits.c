#include "pattern/matcher/call_limits.h"

#include "base/tuning.h"

struct usual_limits {
    size_t starts, ahead;
    uint32_t match_limit;
    size_t widening; /* the factor by which a window grows */
};

/* A batch takes at most `starts` times `match_limit` steps. Raising the limits keeps that
 * product. */
static const struct usual_limits WITHOUT_DEADLINE = {TUNED(8192, 24), TUNED(4096, 8),
                                                     TUNED(8192, 20), 8};
static const struct usual_limits WITH_DEADLINE = {TUNED(512, 6), TUNED(512, 4), TUNED(512, 10), 2};

enum { MOST_GROWTH = 16, MOST_LIMIT_GROWTH = 64, CLOCK_NOISE = 4 /* microseconds */ };

static struct call_limits call_limits_of(const struct usual_limits *sizes) {
    return (struct call_limits){.usual = sizes,
                                .starts = sizes->starts,
                                .ahead = sizes->ahead,
                                .match_limit = sizes->match_limit};
}

struct call_limits call_limits_usual(bool sliced) {
    return call_limits_of(sliced ? &WITH_DEADLINE : &WITHOUT_DEADLINE);
}

static size_t steps_per_start(const struct call_limits *limits) {
    return max_size(max_size(limits->ahead, limits->match_limit), limits->usual->match_limit);
}

/* Lowers `starts` to as many as keep a call short even if each uses its whole limit. */
static void reset_starts(struct call_limits *limits) {
    limits->largest = steps_per_start(limits);
    limits->starts =
        max_size(limits->usual->starts * limits->usual->match_limit / limits->largest, 1);
    limits->baseline = -1;
    limits->growth = 1;
}

/* Resets `starts` once the limits have doubled since it was chosen. */
static void note_growth(struct call_limits *limits) {
    if (steps_per_start(limits) / 2 >= limits->largest)
        reset_starts(limits);
}

void call_limits_widen(struct call_limits *limits, size_t read) {
    const size_t wanted = min_size(read, SIZE_MAX / 64) * limits->usual->widening;
    limits->ahead = max_size(max_size(wanted, limits->ahead / 2), limits->usual->ahead);
    if (limits->ahead > limits->usual->ahead)
        note_growth(limits);
}

/* Chooses the largest factor for which the next call should still fit the budget. A try's time may
 * grow with the square of its limit, as that of .*a.*b does. But the time that it also took at the
 * last limit was mostly spent on reading up to where it backtracks, and does not grow. */
void call_limits_raise_match_limit(struct call_limits *limits, int64_t used, int64_t left) {
    ASSERT(limits->match_limit < HIGHEST_MATCH_LIMIT);
    const int64_t added = used - limits->failed_time;
    const int64_t growing = added > used / 16 ? added : used / 16;
    uint32_t factor = 2;
    while (factor < MOST_LIMIT_GROWTH && 3 * growing * factor * factor < left)
        factor++;
    limits->failed_time = used;
    limits->match_limit = limits->match_limit < HIGHEST_MATCH_LIMIT / factor
                              ? limits->match_limit * factor
                              : HIGHEST_MATCH_LIMIT;
    note_growth(limits);
}

void call_limits_adjust_starts(struct call_limits *limits, int64_t used) {
    ASSERT(call_limits_is_raised(limits));
    const size_t most_starts = max_size(limits->usual->starts, limits->ahead);
    if (limits->baseline < 0)
        limits->baseline = used;
    if (used <= limits->baseline + limits->baseline / 2 + CLOCK_NOISE) {
        limits->growth = min_size(2 * limits->growth, MOST_GROWTH);
        limits->starts = min_size(min_size(limits->starts, SIZE_MAX / MOST_GROWTH) * limits->growth,
                                  most_starts);
    } else {
        reset_starts(limits);
    }
}

void call_limits_relax(struct call_limits *limits) {
    limits->failed_time = 0;
    limits->ahead = max_size(limits->ahead / 2, limits->usual->ahead);
    limits->match_limit = (uint32_t)max_size(limits->match_limit / 2, limits->usual->match_limit);
    if (limits->ahead == limits->usual->ahead && limits->match_limit == limits->usual->match_limit)
        *limits = call_limits_of(limits->usual);
}
