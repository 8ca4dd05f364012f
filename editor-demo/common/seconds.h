/* Time that only goes forward. */
#ifndef DYNSA_COMMON_SECONDS_H
#define DYNSA_COMMON_SECONDS_H

#include <time.h>

static inline double seconds_now(void) {
    struct timespec time = {0};
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

#endif
