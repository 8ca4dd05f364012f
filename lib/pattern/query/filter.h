/* The scanners' first test. A filter has three probes, each of which tests the byte at a fixed
 * distance from a possible start. Vector code runs it on 64 starts at once, and only the starts
 * that pass are looked at closely. */
#ifndef DYNSA_PATTERN_QUERY_FILTER_H
#define DYNSA_PATTERN_QUERY_FILTER_H

#include "base/base.h"

enum { PROBES = 3 };

struct probe {
    uint32_t offset;
    uint8_t byte;
    /* For a set of bytes: b passes if low[b & 15] and high[b >> 4] share a bit. That holds for all
     * members, and perhaps for other bytes. */
    uint8_t low[16], high[16];
};

enum probing {
    OF_BYTES,
    OF_SETS,
    OF_ALTERNATIVES /* sets, with one bit of the tables for each alternative; all probes must share
                       a bit */
};

struct filter {
    struct probe probe[PROBES]; /* in rising order of offset */
    enum probing probing;
};

/* A bit for each byte value. */
struct byte_set {
    uint16_t row[16]; /* row[b >> 4] has the bit b & 15 */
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

/* An estimate, from 0 to 9, of how common a byte is in prose and code. One more means twice as
 * common. */
INTERNAL unsigned byte_commonness(uint8_t byte);

/* An estimate of how common a set's bytes are in text. All of ASCII has about ASCII_WEIGHT. */
enum { ASCII_WEIGHT = 4096 };
INTERNAL unsigned byte_set_weight(const struct byte_set *set);

enum { CLASSES_LENGTH = 16, MOST_ALTERNATIVES = 9 };

/* A set for each of some consecutive bytes. */
struct byte_classes {
    uint32_t length;
    struct byte_set sets[CLASSES_LENGTH];
};

/* These make a filter whose probes are likely to be rare. filter_of_alternatives passes a start
 * that fits any of its alternatives. */
INTERNAL void filter_of_bytes(struct filter *filter, const uint8_t *bytes, size_t length);
INTERNAL void filter_of_sets(struct filter *filter, const struct byte_set *sets, size_t length);

INTERNAL void filter_of_alternatives(struct filter *filter, const struct byte_classes *alternatives,
                                     size_t count);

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
