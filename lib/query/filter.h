/* The scanners' first test: three bytes at fixed distances from a possible start, for 64 starts at
 * once. */
#ifndef DYNSA_QUERY_FILTER_H
#define DYNSA_QUERY_FILTER_H

#include "base/compiler.h"

enum { PROBES = 3 };

struct probe {
    uint32_t offset;
    uint8_t byte;
    /* A set holds the bytes for whose two halves these tables share a bit, and may hold more. */
    uint8_t low[16], high[16];
};

struct filter {
    struct probe probe[PROBES]; /* by offset */
    bool sets;                  /* the probes test sets, not single bytes */
};

/* A bit for each byte value. */
struct byte_set {
    uint16_t row[16]; /* by the high half, a bit for each low half */
};

static inline void byte_set_add(struct byte_set *set, uint8_t byte) {
    set->row[byte >> 4] |= (uint16_t)bit(byte & 15U);
}

/* These choose probes that are likely to be rare. The length is not 0. */
void filter_of_bytes(struct filter *filter, const uint8_t *bytes, size_t length);
void filter_of_sets(struct filter *filter, const struct byte_set *sets, size_t length);

/* How many of `size` bytes are starts whose probes all lie within them. */
static inline size_t filter_starts(const struct filter *filter, size_t size) {
    return minus(size, filter->probe[PROBES - 1].offset);
}

static inline bool start_passes(const struct filter *filter, const uint8_t *start, bool sets) {
    bool passes = true;
    for (size_t i = 0; i < PROBES; i++) {
        const struct probe *probe = &filter->probe[i];
        const uint8_t byte = start[probe->offset];
        passes &=
            sets ? (probe->low[byte & 15] & probe->high[byte >> 4]) != 0 : byte == probe->byte;
    }
    return passes;
}

#endif
