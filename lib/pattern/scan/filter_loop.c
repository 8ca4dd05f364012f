#include "pattern/scan/block_avx2.h"
#include "pattern/scan/block_neon.h"
#include "pattern/scan/block_wasm.h"

typedef uint64_t block_test(const struct filter *filter, const uint8_t *block);

SPECIALISED struct candidates next(block_test *test, const struct filter *filter,
                                   const uint8_t *bytes, size_t from, size_t to) {
    enum { AHEAD = 2048 };
    for (; from + FILTER_BLOCK <= to; from += FILTER_BLOCK) {
        prefetch_past(bytes + from, AHEAD);
        const uint64_t mask = test(filter, bytes + from);
        if (mask)
            return (struct candidates){from, mask};
    }
    uint64_t mask = 0;
    if (from < to && to >= FILTER_BLOCK)
        mask = test(filter, bytes + to - FILTER_BLOCK) >> (FILTER_BLOCK - (to - from));
    else
        for (size_t at = from; at < to; at++)
            mask |= (uint64_t)start_passes(filter, bytes + at, filter->probing) << (at - from);
    return (struct candidates){from, mask};
}

#ifdef HAVE_VECTOR
VECTOR_CODE static struct candidates next_vector(const struct filter *filter, const uint8_t *bytes,
                                                 size_t from, size_t to) {
    return filter->probing == OF_ALTERNATIVES
               ? next(block_of_alternatives_vector, filter, bytes, from, to)
           : filter->probing == OF_SETS ? next(block_of_sets_vector, filter, bytes, from, to)
                                        : next(block_of_bytes_vector, filter, bytes, from, to);
}
#endif

struct candidates filter_next(const struct filter *filter, const uint8_t *bytes, size_t from,
                              size_t to) {
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return next_vector(filter, bytes, from, to);
#endif
    return filter->probing == OF_ALTERNATIVES
               ? next(block_of_alternatives_portable, filter, bytes, from, to)
           : filter->probing == OF_SETS ? next(block_of_sets_portable, filter, bytes, from, to)
                                        : next(block_of_bytes_portable, filter, bytes, from, to);
}
