/* Budgets and deadlines, in microseconds. While the clock fails, every deadline counts as passed,
 * so a call takes one step and returns. */
#ifndef DYNSA_BASE_SYSTEM_CLOCK_H
#define DYNSA_BASE_SYSTEM_CLOCK_H

#include "base/system/system.h"

/* Later than any deadline of a budget. */
#define FAILED_CLOCK_TIME (UINT64_MAX - 2)

/* A clock that never goes back; FAILED_CLOCK_TIME if it fails. */
static inline uint64_t clock_steady(void) {
    const int64_t now = system_time(STEADY_CLOCK);
    return now ? (uint64_t)now : FAILED_CLOCK_TIME;
}

/* When a budget ends; UINT64_MAX for one that never does. */
static inline uint64_t clock_deadline(uint64_t budget) {
    return budget < UINT64_MAX / 2 ? (uint64_t)system_time(STEADY_CLOCK) + budget : UINT64_MAX;
}

static inline bool clock_has_passed(uint64_t deadline) {
    return deadline != UINT64_MAX && clock_steady() >= deadline;
}

/* The budget that ends at a deadline. */
static inline uint64_t clock_time_left(uint64_t deadline) {
    if (deadline == UINT64_MAX)
        return UINT64_MAX;
    const uint64_t now = clock_steady();
    return deadline > now ? deadline - now : 0;
}

#endif
