/* Sets of code points, as ranges in their order. */
#ifndef DYNSA_BUFFER_UNICODE_RANGES_H
#define DYNSA_BUFFER_UNICODE_RANGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct code_range {
    uint32_t first, last;
};

static inline bool ranges_have(const struct code_range *ranges, size_t count, uint32_t code) {
    for (size_t i = 0; i < count && code >= ranges[i].first; i++)
        if (code <= ranges[i].last)
            return true;
    return false;
}

#endif
