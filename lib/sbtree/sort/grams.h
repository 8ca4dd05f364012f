/* Grams: the keys of a packed tree. Each is a few bytes of a string, and all have one length.
 *
 * They are numbered along their sources. With a stride of 3 and a length of 4:
 *
 *     source   a b r a c a d a b r a
 *     gram 0   a b r a
 *     gram 1         a c a d
 *     gram 2               d a b r
 *
 * Grams are ordered by their bytes, and equal ones by their numbers. */
#ifndef DYNSA_SBTREE_SORT_GRAMS_H
#define DYNSA_SBTREE_SORT_GRAMS_H

#include "base/bytes.h"
#include "base/checksum/blob.h"
#include "base/tuning.h"

/* The bytes from which the grams from `first` up to the next source's `first` are taken. */
struct source {
    const uint8_t *bytes;
    uint32_t first;
    struct blob_checker *checker; /* of the bytes, or null */
};

struct grams {
    const struct source *sources; /* one more at the end has `first` = `count` */
    const uint32_t *source_index; /* the source of every 2^source_index_bits-th gram; null if there
                                     is only one */
    uint32_t count;               /* not 0 */
    uint32_t stride, length;      /* in bytes; the length is at most KEY_BYTES */
    unsigned source_index_bits;
};

/* Some grams in their order, with what the slots of a leaf need. */
struct sorted_grams {
    const uint32_t *numbers;
    const uint8_t *lcps;    /* with the gram before */
    const uint8_t *symbols; /* each gram's byte at that depth, or 0 if it is equal to that gram */
    uint32_t count;
};

static inline uint32_t gram_source(const struct grams *grams, uint32_t gram) {
    ASSERT(gram < grams->count);
    if (!grams->source_index)
        return 0;
    uint32_t source = grams->source_index[gram >> grams->source_index_bits];
    while (gram >= grams->sources[source + 1].first)
        source++;
    return source;
}

static inline const uint8_t *gram_bytes(const struct grams *grams, uint32_t gram) {
    const struct source *source = &grams->sources[gram_source(grams, gram)];
    return source->bytes + (size_t)(gram - source->first) * grams->stride;
}

/* A depth from which eight bytes lie within a gram and include its byte at `depth`. */
static inline uint32_t word_depth(const struct grams *grams, uint32_t depth) {
    return min_u32(depth, (uint32_t)minus(grams->length, 8));
}

/* Eight bytes of a gram from such a depth on, as a big-endian number, so that numbers compare as
 * the bytes do. */
static inline uint64_t gram_word(const struct grams *grams, const uint8_t *bytes, uint32_t depth) {
    uint8_t padded[8] = {0};
    if (KEY_BYTES < 16 && grams->length < 8)
        bytes = memcpy(padded, bytes, grams->length);
    return __builtin_bswap64(load_word(bytes + depth));
}

#endif
