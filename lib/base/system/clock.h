/* Time in microseconds. */
#ifndef DYNSA_BASE_SYSTEM_CLOCK_H
#define DYNSA_BASE_SYSTEM_CLOCK_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

static inline int64_t clock_read(clockid_t clock) {
    struct timespec now = {0};
    (void)clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

/* A clock that never goes back, for budgets. */
static inline uint64_t clock_steady(void) {
    return (uint64_t)clock_read(CLOCK_MONOTONIC);
}

/* When a budget of microseconds ends; UINT64_MAX for one that never does. */
static inline uint64_t clock_deadline(uint64_t budget) {
    return budget < UINT64_MAX / 2 ? clock_steady() + budget : UINT64_MAX;
}

static inline bool clock_has_passed(uint64_t deadline) {
    return deadline != UINT64_MAX && clock_steady() >= deadline;
}

#endif
