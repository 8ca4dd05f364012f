#include "pattern/query/filter.h"

#include <string.h>

/* A start whose probes lie past the end of its piece cannot be filtered, so probes stay near the
 * pattern's start. */
enum { FURTHEST_PROBE = 256 };

unsigned byte_commonness(uint8_t byte) {
    static const char ASCII[] = "30000000077004000000000000000000"
                                "92422232555255545433333333344442"
                                "14444443342444444244443233231316"
                                "17566866572466776377765444333310";
    if (byte < 0x80)
        return (unsigned)(ASCII[byte] - '0');
    return byte < 0xC0 ? 4 : 8; /* a script's letters share a few lead bytes */
}

/* Where a third of the pattern starts. Each probe takes the rarest byte of its own third, so that
 * they are far apart. */
static size_t third(size_t length, size_t index) {
    return min_size(length * index / PROBES, length - (index < PROBES));
}

void filter_of_bytes(struct filter *filter, const uint8_t *bytes, size_t length) {
    ASSERT(length > 0);
    length = min_size(length, FURTHEST_PROBE);
    filter->probing = OF_BYTES;
    for (size_t i = 0; i < PROBES; i++) {
        size_t at = third(length, i);
        size_t best = SIZE_MAX; /* commonness, then offset */
        do
            best = min_size(best, (size_t)byte_commonness(bytes[at]) * FURTHEST_PROBE + at);
        while (++at < third(length, i + 1));
        filter->probe[i].offset = (uint32_t)(best % FURTHEST_PROBE);
        filter->probe[i].byte = bytes[best % FURTHEST_PROBE];
    }
}

unsigned byte_set_weight(const struct byte_set *set) {
    unsigned weight = 0;
    for (unsigned high = 0; high < 16; high++)
        for (unsigned row = set->row[high]; row; row &= row - 1)
            weight += 1U << byte_commonness((uint8_t)(high << 4 | lowest_bit(row)));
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
    ASSERT(length > 0);
    filter->probing = OF_SETS;
    for (size_t i = 0; i < PROBES; i++) {
        size_t best = third(length, i);
        for (size_t at = best + 1; at < third(length, i + 1); at++)
            if (byte_set_weight(&sets[at]) < byte_set_weight(&sets[best]))
                best = at;
        filter->probe[i] = probe_of_set(&sets[best], best);
    }
}

/* The byte that all alternatives have at an offset, if there is just one; or -1. */
static int only_byte(const struct byte_classes *alternatives, size_t count, size_t offset) {
    struct byte_set all = {{0}};
    int byte = -1;
    unsigned members = 0;
    for (size_t i = 0; i < count; i++) {
        if (offset >= alternatives[i].length)
            return -1;
        byte_set_join(&all, &alternatives[i].sets[offset]);
    }
    for (unsigned high = 0; high < 16; high++) {
        members += count_bits(all.row[high]);
        byte = all.row[high] ? (int)(high << 4 | lowest_bit(all.row[high])) : byte;
    }
    return members == 1 ? byte : -1;
}

/* The estimated cost of three probes for each byte scanned, where a start that passes costs 1.
 * Adjacent probes count as three times weaker, since neighbouring bytes are correlated. Probes of
 * sets add a fixed cost. */
static float cost_of_probes(const size_t *at, const int *only, float (*probability)[CLASSES_LENGTH],
                            size_t count) {
    float passing = 0;
    for (size_t i = 0; i < count; i++)
        passing += probability[i][at[0]] * probability[i][at[1]] * probability[i][at[2]];
    passing *= (at[1] - at[0] > 1 ? 1.0F : 3.0F) * (at[2] - at[1] > 1 ? 1.0F : 3.0F);
    return passing + (only[at[0]] < 0 || only[at[1]] < 0 || only[at[2]] < 0 ? 3e-4F : 0);
}

static struct probe probe_of_alternatives(const struct byte_classes *alternatives, size_t count,
                                          size_t offset) {
    struct probe probe = {.offset = (uint32_t)offset};
    for (size_t i = 0; i < count; i++)
        for (unsigned high = 0; high < 16; high++)
            for (unsigned row = offset < alternatives[i].length
                                    ? alternatives[i].sets[offset].row[high]
                                    : UINT16_MAX;
                 row; row &= row - 1) {
                probe.high[high] |= (uint8_t)bit(i % 8);
                probe.low[lowest_bit(row)] |= (uint8_t)bit(i % 8);
            }
    return probe;
}

void filter_of_alternatives(struct filter *filter, const struct byte_classes *alternatives,
                            size_t count) {
    ASSERT(count > 0 && count <= MOST_ALTERNATIVES);
    float probability[MOST_ALTERNATIVES][CLASSES_LENGTH];
    int only[CLASSES_LENGTH];
    size_t length = PROBES;
    for (size_t i = 0; i < count; i++) {
        length = max_size(length, alternatives[i].length);
        for (size_t at = 0; at < CLASSES_LENGTH; at++)
            probability[i][at] =
                at < alternatives[i].length
                    ? (float)min_u32(byte_set_weight(&alternatives[i].sets[at]), ASCII_WEIGHT) /
                          (float)ASCII_WEIGHT
                    : 1;
    }
    for (size_t at = 0; at < length; at++)
        only[at] = only_byte(alternatives, count, at);
    size_t best[PROBES] = {0, 1, 2};
    float least = cost_of_probes(best, only, probability, count);
    for (size_t at[PROBES] = {0, 1, 2}; at[2] < length; at[2]++)
        for (at[1] = 1; at[1] < at[2]; at[1]++)
            for (at[0] = 0; at[0] < at[1]; at[0]++)
                if (cost_of_probes(at, only, probability, count) < least) {
                    least = cost_of_probes(at, only, probability, count);
                    memcpy(best, at, sizeof best);
                }
    const bool bytes = only[best[0]] >= 0 && only[best[1]] >= 0 && only[best[2]] >= 0;
    filter->probing = bytes ? OF_BYTES : count == 1 ? OF_SETS : OF_ALTERNATIVES;
    for (size_t i = 0; i < PROBES; i++) {
        const bool own_set = count == 1 && best[i] < alternatives->length;
        filter->probe[i] = own_set ? probe_of_set(&alternatives->sets[best[i]], best[i])
                                   : probe_of_alternatives(alternatives, count, best[i]);
        filter->probe[i].byte = (uint8_t)only[best[i]];
    }
}
