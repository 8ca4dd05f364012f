/* The scanners' first test: three bytes at fixed distances from a possible start, for 64 starts at
 * once. */
#ifndef DYNSA_PATTERN_QUERY_FILTER_H
#define DYNSA_PATTERN_QUERY_FILTER_H

#include "base/base.h"

enum { PROBES = 3 };

struct probe {
    uint32_t offset;
    uint8_t byte;
    /* A set holds the bytes for whose two halves these tables share a bit, and may hold more. */
    uint8_t low[16], high[16];
};

enum probing {
    OF_BYTES,
    OF_SETS,
    OF_ALTERNATIVES /* sets, with a bit of the tables for each of several rows; all probes must
                       share one */
};

struct filter {
    struct probe probe[PROBES]; /* by offset */
    enum probing probing;
};

/* A bit for each byte value. */
struct byte_set {
    uint16_t row[16]; /* by the high half, a bit for each low half */
};

static inline void byte_set_add(struct byte_set *set, uint8_t byte) {
    set->row[byte >> 4] |= (uint16_t)bit(byte & 15U);
}

static inline bool byte_set_has(const struct byte_set *set, uint8_t byte) {
    return set->row[byte >> 4] >> (byte & 15) & 1;
}

static inline void byte_set_join(struct byte_set *set, const struct byte_set *other) {
    for (size_t i = 0; i < COUNT_OF(set->row); i++)
        set->row[i] |= other->row[i];
}

/* A guess at how common its bytes are. All of ASCII weighs about ASCII_WEIGHT. */
enum { ASCII_WEIGHT = 4096 };
unsigned byte_set_weight(const struct byte_set *set);

enum { CLASSES_LENGTH = 16, MOST_ALTERNATIVES = 9 };

/* What the bytes at some start and after it may be. */
struct byte_classes {
    uint32_t length;
    struct byte_set sets[CLASSES_LENGTH];
};

/* These choose probes that are likely to be rare. The length is not 0. */
void filter_of_bytes(struct filter *filter, const uint8_t *bytes, size_t length);
void filter_of_sets(struct filter *filter, const struct byte_set *sets, size_t length);

void filter_of_alternatives(struct filter *filter, const struct byte_classes *rows,
                            size_t count); /* for any of them */

/* How many of `size` bytes are starts whose probes all lie within them. */
static inline size_t filter_starts(const struct filter *filter, size_t size) {
    return minus(size, filter->probe[PROBES - 1].offset);
}

static inline bool start_passes(const struct filter *filter, const uint8_t *start,
                                enum probing probing) {
    unsigned passes = UINT8_MAX;
    for (size_t i = 0; i < PROBES; i++) {
        const struct probe *probe = &filter->probe[i];
        const uint8_t byte = start[probe->offset];
        const unsigned shared = probing == OF_BYTES
                                    ? byte == probe->byte
                                    : (unsigned)(probe->low[byte & 15] & probe->high[byte >> 4]);
        passes &= probing == OF_ALTERNATIVES ? shared : shared != 0;
    }
    return passes;
}

#endif
