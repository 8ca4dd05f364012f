#include "find/block_avx2.h"
#include "find/block_neon.h"

/* The last bytes of a piece are not filtered, so probes stay near the pattern's start. */
enum { FURTHEST_PROBE = 256 };

/* A guess, from 0 to 9, at how common a byte is in prose and code; each step doubles. */
static unsigned commonness(uint8_t byte) {
    static const char ASCII[] = "30000000077004000000000000000000"
                                "92422232555255545433333333344442"
                                "14444443342444444244443233231316"
                                "17566866572466776377765444333310";
    if (byte < 0x80)
        return (unsigned)(ASCII[byte] - '0');
    return byte < 0xC0 ? 4 : 8; /* a script's letters share a few lead bytes */
}

/* Each probe takes the best offset of its third of the pattern, so that they are far apart. */
static size_t third(size_t length, size_t index) {
    return min_size(length * index / PROBES, length - (index < PROBES));
}

void filter_of_bytes(struct filter *filter, const uint8_t *bytes, size_t length) {
    length = min_size(length, FURTHEST_PROBE);
    filter->sets = false;
    for (size_t i = 0; i < PROBES; i++) {
        size_t best = third(length, i);
        for (size_t at = best + 1; at < third(length, i + 1); at++)
            if (commonness(bytes[at]) < commonness(bytes[best]))
                best = at;
        filter->probe[i].offset = (uint32_t)best;
        filter->probe[i].byte = bytes[best];
    }
}

static unsigned weight_of(const struct byte_set *set) {
    unsigned weight = 0;
    for (unsigned high = 0; high < 16; high++)
        for (unsigned row = set->row[high]; row; row &= row - 1)
            weight += 1U << commonness((uint8_t)(high << 4 | lowest_bit(row)));
    return weight;
}

static struct probe probe_of_set(const struct byte_set *set, size_t offset) {
    struct probe probe = {.offset = (uint32_t)offset};
    for (unsigned high = 0, used = 0; high < 16; high++) {
        if (set->row[high])
            probe.high[high] = (uint8_t)bit(used++ % 8);
        for (unsigned row = set->row[high]; row; row &= row - 1)
            probe.low[lowest_bit(row)] |= probe.high[high];
    }
    return probe;
}

void filter_of_sets(struct filter *filter, const struct byte_set *sets, size_t length) {
    filter->sets = true;
    for (size_t i = 0; i < PROBES; i++) {
        size_t best = third(length, i);
        for (size_t at = best + 1; at < third(length, i + 1); at++)
            if (weight_of(&sets[at]) < weight_of(&sets[best]))
                best = at;
        filter->probe[i] = probe_of_set(&sets[best], best);
    }
}

typedef uint64_t block_test(const struct filter *filter, const uint8_t *block);

SPECIALISED struct candidates next(block_test *test, const struct filter *filter,
                                   const uint8_t *bytes, size_t from, size_t to) {
    enum { AHEAD = 2048 };
    for (; from + FILTER_BLOCK <= to; from += FILTER_BLOCK) {
        if (from + AHEAD < to)
            PREFETCH(bytes + from + AHEAD);
        const uint64_t mask = test(filter, bytes + from);
        if (mask)
            return (struct candidates){from, mask};
    }
    uint64_t mask = 0;
    if (from < to && to >= FILTER_BLOCK)
        mask = test(filter, bytes + to - FILTER_BLOCK) >> (FILTER_BLOCK - (to - from));
    else
        for (size_t at = from; at < to; at++)
            mask |= (uint64_t)start_passes(filter, bytes + at, filter->sets) << (at - from);
    return (struct candidates){from, mask};
}

#ifdef HAVE_VECTOR
VECTOR_CODE static struct candidates next_vector(const struct filter *filter, const uint8_t *bytes,
                                                 size_t from, size_t to) {
    return filter->sets ? next(block_of_sets_vector, filter, bytes, from, to)
                        : next(block_of_bytes_vector, filter, bytes, from, to);
}
#endif

struct candidates filter_next(const struct filter *filter, const uint8_t *bytes, size_t from,
                              size_t to) {
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return next_vector(filter, bytes, from, to);
#endif
    return filter->sets ? next(block_of_sets_portable, filter, bytes, from, to)
                        : next(block_of_bytes_portable, filter, bytes, from, to);
}
