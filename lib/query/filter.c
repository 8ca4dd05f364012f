#include "query/filter.h"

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
        size_t at = third(length, i);
        size_t best = SIZE_MAX; /* commonness, then offset */
        do
            best = min_size(best, commonness(bytes[at]) * FURTHEST_PROBE + at);
        while (++at < third(length, i + 1));
        filter->probe[i].offset = (uint32_t)(best % FURTHEST_PROBE);
        filter->probe[i].byte = bytes[best % FURTHEST_PROBE];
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
