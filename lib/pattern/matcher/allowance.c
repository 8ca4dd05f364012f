#include "pattern/matcher/allowance.h"

#include "base/system/clock.h"

enum {
    FIRST_MICROSECONDS = 400000,
    MOST_SAVED = 4000000,
    MICROSECONDS_PER_START = 2,
    MICROSECONDS_PER_MATCH = 8,
    BYTES_READ_PER_MICROSECOND = 5
};

void allowance_earn(struct allowance *allowance, size_t starts, size_t matches) {
    allowance->saved +=
        MICROSECONDS_PER_START * (int64_t)starts + MICROSECONDS_PER_MATCH * (int64_t)matches;
    allowance->read_ahead = minus(allowance->read_ahead, starts);
}

int64_t allowance_charge(struct allowance *allowance) {
    const int64_t now = clock_read(CLOCK_THREAD_CPUTIME_ID);
    const int64_t used = allowance->clock ? now - allowance->clock : 0;
    allowance->clock = now;
    allowance->saved -= used;
    if (allowance->saved > MOST_SAVED)
        allowance->saved = MOST_SAVED;
    return used;
}

void allowance_suspend(struct allowance *allowance) {
    if (allowance->clock)
        (void)allowance_charge(allowance);
    allowance->clock = 0;
}

void allowance_drop_savings(struct allowance *allowance) {
    if (allowance->saved > 0)
        allowance->saved = 0;
}

int64_t allowance_left(const struct allowance *allowance) {
    return FIRST_MICROSECONDS + allowance->saved +
           (int64_t)(allowance->read_ahead / BYTES_READ_PER_MICROSECOND);
}
