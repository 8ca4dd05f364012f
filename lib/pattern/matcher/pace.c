#include "pattern/matcher/pace.h"

#include "base/tuning.h"

struct pace_sizes {
    size_t starts, ahead;
    uint32_t effort;
    size_t widening; /* the factor by which a window grows */
};

/* A batch takes at most `starts` times `effort` steps, at the usual pace or a raised one. */
static const struct pace_sizes WHOLE = {TUNED(8192, 24), TUNED(4096, 8), TUNED(8192, 20), 8};
static const struct pace_sizes SLICED = {TUNED(512, 6), TUNED(512, 4), TUNED(512, 10), 2};

enum { MOST_GROWTH = 16, MOST_EFFORT_GROWTH = 64, CLOCK_NOISE = 4 /* microseconds */ };

static struct pace pace_of(const struct pace_sizes *sizes) {
    return (struct pace){
        .usual = sizes, .starts = sizes->starts, .ahead = sizes->ahead, .effort = sizes->effort};
}

struct pace pace_usual(bool sliced) {
    return pace_of(sliced ? &SLICED : &WHOLE);
}

static size_t steps_per_start(const struct pace *pace) {
    return max_size(max_size(pace->ahead, pace->effort), pace->usual->effort);
}

/* Goes back to as many starts as are safe if each takes all its steps. */
static void reset_starts(struct pace *pace) {
    pace->largest = steps_per_start(pace);
    pace->starts = max_size(pace->usual->starts * pace->usual->effort / pace->largest, 1);
    pace->baseline = -1;
    pace->growth = 1;
}

/* The starts were chosen, or found to be cheap, for tries of about the largest size so far. */
static void note_growth(struct pace *pace) {
    if (steps_per_start(pace) / 2 >= pace->largest)
        reset_starts(pace);
}

void pace_widen(struct pace *pace, size_t read) {
    const size_t wanted = min_size(read, SIZE_MAX / 64) * pace->usual->widening;
    pace->ahead = max_size(max_size(wanted, pace->ahead / 2), pace->usual->ahead);
    if (pace->ahead > pace->usual->ahead)
        note_growth(pace);
}

/* A try's time may grow with the square of its limit, as that of .*a.*b does. What it took at the
 * last limit too was mostly spent on reading up to where it backtracks, and does not grow. */
void pace_raise_effort(struct pace *pace, int64_t used, int64_t left) {
    const int64_t added = used - pace->failed_time;
    const int64_t growing = added > used / 16 ? added : used / 16;
    uint32_t factor = 2;
    while (factor < MOST_EFFORT_GROWTH && 3 * growing * factor * factor < left)
        factor++;
    pace->failed_time = used;
    pace->effort = pace->effort < MOST_EFFORT / factor ? pace->effort * factor : MOST_EFFORT;
    note_growth(pace);
}

void pace_adjust_starts(struct pace *pace, int64_t used) {
    const size_t most_starts = max_size(pace->usual->starts, pace->ahead);
    if (pace->baseline < 0)
        pace->baseline = used;
    if (used <= pace->baseline + pace->baseline / 2 + CLOCK_NOISE) {
        pace->growth = min_size(2 * pace->growth, MOST_GROWTH);
        pace->starts =
            min_size(min_size(pace->starts, SIZE_MAX / MOST_GROWTH) * pace->growth, most_starts);
    } else {
        reset_starts(pace);
    }
}

void pace_relax(struct pace *pace) {
    pace->failed_time = 0;
    pace->ahead = max_size(pace->ahead / 2, pace->usual->ahead);
    pace->effort = (uint32_t)max_size(pace->effort / 2, pace->usual->effort);
    if (pace->ahead == pace->usual->ahead && pace->effort == pace->usual->effort)
        *pace = pace_of(pace->usual);
}
