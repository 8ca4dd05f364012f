/* Distributing grams into buckets of about one size, each of which can then be sorted on its own.
 *
 * The buckets' bounds are the grams of a sorted sample. Since equal grams are ordered by number, a
 * bound can lie among them, and even a run of one byte is distributed evenly.
 *
 * Grams are distributed a chunk at a time, on any thread, and each is then noted in two bytes:
 *
 *     chunk 0   | bucket 0 | bucket 1 | bucket 2 |      offsets within the chunk
 *     chunk 1   | b. 0 |  bucket 1   |  bucket 2 |
 *
 * So a bucket's grams are one run from each chunk, in rising order. */
#ifndef DYNSA_SBTREE_SORT_BUCKETS_H
#define DYNSA_SBTREE_SORT_BUCKETS_H

#include "sbtree/sort/radix.h"

enum { CHUNK_GRAMS = TUNED(0xFF00, 48), MOST_BUCKETS = TUNED(4096, 16) };

/* The least gram that a bucket can have. */
struct bound {
    uint8_t bytes[KEY_BYTES];
    uint32_t gram;
};

struct buckets {
    const struct grams *grams;
    uint32_t count; /* a power of two */
    uint32_t chunks;
    uint64_t *words; /* the first word of each bound */
    struct bound *bounds;
    uint32_t *sizes;   /* set by buckets_measure */
    uint16_t *offsets; /* for each chunk, where each bucket's run starts, and then the runs */
};

/* How many buckets, and how many bytes, so many grams take. */
INTERNAL uint32_t buckets_for(uint32_t grams);
INTERNAL size_t buckets_bytes(uint32_t grams);

/* False if memory runs out. A zeroed struct may be closed too. */
INTERNAL bool buckets_open(struct buckets *buckets, struct memory *memory,
                           const struct grams *grams);
INTERNAL void buckets_close(struct buckets *buckets, struct memory *memory);

/* The functions below are called in their order here. */

static inline uint32_t sample_size(uint32_t buckets) {
    return buckets > 1 ? buckets * TUNED(16, 2) : 0;
}

INTERNAL void buckets_draw_sample(const struct buckets *buckets, uint32_t *sample);
INTERNAL void buckets_set_bounds(const struct buckets *buckets, const uint32_t *sorted_sample);

/* `scratch` has an item for each gram of a chunk. */
INTERNAL void buckets_distribute(const struct buckets *buckets, uint32_t chunk, uint16_t *scratch);

/* Adds the runs of chunks [from, to) to `sizes`. */
INTERNAL void buckets_measure(const struct buckets *buckets, uint32_t from, uint32_t to);

/* Writes the grams that a bucket has in chunks [from, to), and returns their number. */
INTERNAL uint32_t buckets_gather(const struct buckets *buckets, uint32_t bucket, uint32_t from,
                                 uint32_t to, uint32_t *out);

/* How many bytes all grams of a bucket share. */
INTERNAL uint32_t buckets_depth(const struct buckets *buckets, uint32_t bucket);

#endif
