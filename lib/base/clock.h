/* Time in microseconds. */
#ifndef DYNSA_BASE_CLOCK_H
#define DYNSA_BASE_CLOCK_H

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

#endif
