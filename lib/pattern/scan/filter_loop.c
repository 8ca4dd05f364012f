#include "pattern/scan/block_avx2.h"
#include "pattern/scan/block_avx512.h"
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

/* Lists the blocks in which a start passes. It tests 64 blocks and then lists those, so that the
 * inner loop has no branch and no address that depends on the text. */
SPECIALISED size_t list_passing(block_test *test, const struct filter *filter, const uint8_t *bytes,
                                size_t to, struct candidates *out) {
    enum { AHEAD = 2048 };
    size_t count = 0;
    size_t from = 0;
    while (from + FILTER_BLOCK <= to) {
        uint64_t masks[64];
        uint64_t passing = 0;
        const size_t blocks = min_size((to - from) / FILTER_BLOCK, COUNT_OF(masks));
        for (size_t i = 0; i < blocks; i++) {
            prefetch_past(bytes + from + i * FILTER_BLOCK, AHEAD);
            masks[i] = test(filter, bytes + from + i * FILTER_BLOCK);
            passing |= (uint64_t)(masks[i] != 0) << i;
        }
        for (; passing; passing &= passing - 1)
            out[count++] = (struct candidates){from + lowest_bit(passing) * (size_t)FILTER_BLOCK,
                                               masks[lowest_bit(passing)]};
        from += blocks * FILTER_BLOCK;
    }
    if (from < to) {
        out[count] = filter_next(filter, bytes, from, to);
        count += out[count].mask != 0;
    }
    return count;
}

#ifdef HAVE_AVX512
AVX512_CODE static struct candidates
next_of_bytes_avx512(const struct filter *filter, const uint8_t *bytes, size_t from, size_t to) {
    return next(block_of_bytes_avx512, filter, bytes, from, to);
}

AVX512_CODE static size_t list_alternatives_avx512(const struct filter *filter,
                                                   const uint8_t *bytes, size_t to,
                                                   struct candidates *restrict out) {
    return list_passing(block_of_alternatives_avx512, filter, bytes, to, out);
}
#endif

#ifdef HAVE_VECTOR
VECTOR_CODE static size_t list_passing_vector(const struct filter *filter, const uint8_t *bytes,
                                              size_t to, struct candidates *out) {
    if (filter->probing == OF_ALTERNATIVES)
        return list_passing(block_of_alternatives_vector, filter, bytes, to, out);
    if (filter->probing == OF_SETS)
        return list_passing(block_of_sets_vector, filter, bytes, to, out);
    return list_passing(block_of_bytes_vector, filter, bytes, to, out);
}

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
#ifdef HAVE_AVX512
    if (filter->probing == OF_BYTES && cpu_has_avx512())
        return next_of_bytes_avx512(filter, bytes, from, to);
#endif
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return next_vector(filter, bytes, from, to);
#endif
    return filter->probing == OF_ALTERNATIVES
               ? next(block_of_alternatives_portable, filter, bytes, from, to)
           : filter->probing == OF_SETS ? next(block_of_sets_portable, filter, bytes, from, to)
                                        : next(block_of_bytes_portable, filter, bytes, from, to);
}

size_t filter_list(const struct filter *filter, const uint8_t *bytes, size_t to,
                   struct candidates *out) {
#ifdef HAVE_AVX512
    if (filter->probing == OF_ALTERNATIVES && cpu_has_avx512())
        return list_alternatives_avx512(filter, bytes, to, out);
#endif
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return list_passing_vector(filter, bytes, to, out);
#endif
    size_t count = 0;
    for (struct candidates found = filter_next(filter, bytes, 0, to); found.mask;
         found = filter_next(filter, bytes, found.first + FILTER_BLOCK, to))
        out[count++] = found;
    return count;
}
