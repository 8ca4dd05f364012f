/* Sorting some grams by radix, most significant byte first, in short steps.
 *
 * The grams are first copied side by side, so the strings are read at random only once. Eight bytes
 * of each are then compared at a time. The sort also gives what a leaf slot needs: each gram's LCP
 * with the one before it, and its byte at that depth. */
#ifndef DYNSA_SBTREE_SORT_RADIX_H
#define DYNSA_SBTREE_SORT_RADIX_H

#include "base/memory.h"
#include "sbtree/sort/grams.h"

/* Grams that are next to one another in the result, and share `depth` bytes. */
struct group {
    uint32_t first, count;
    uint32_t fetched; /* how many have their word at `depth` loaded into `words` */
    uint8_t depth, side;
};

struct radix {
    const struct grams *grams;
    uint32_t capacity;
    /* Grams to sort, and the progress of the first pass and of the last. */
    uint32_t count, copied, restored;
    uint8_t (*copies)[KEY_BYTES];
    /* The gram of each copy; during the sort, `numbers` holds indexes of copies. */
    uint32_t *gram_numbers;
    uint64_t *words[2];   /* two buffers, or sides; splitting a group moves it to the other */
    uint32_t *numbers[2]; /* side 0 takes the grams to sort, in rising order, and has the result */
    uint8_t *lcps, *symbols; /* as in struct sorted_grams; entry 0 means nothing */
    struct group *stack;
    uint32_t height;
};

/* What radix_open allocates. */
INTERNAL size_t radix_bytes(uint32_t capacity);

/* False if memory runs out. A zeroed struct may be closed too. */
INTERNAL bool radix_open(struct radix *radix, struct memory *memory, const struct grams *grams,
                         uint32_t capacity);
INTERNAL void radix_close(struct radix *radix, struct memory *memory);

/* Starts to sort the first `count` grams in numbers[0], which are known to share `depth` bytes. */
INTERNAL void radix_begin(struct radix *radix, uint32_t count, uint32_t depth);

/* One short step. True when the grams are sorted. */
INTERNAL bool radix_step(struct radix *radix);

/* Entries [from, to) of the result. */
static inline struct sorted_grams radix_result(const struct radix *radix, uint32_t from,
                                               uint32_t to) {
    ASSERT(from <= to && to <= radix->count);
    return (struct sorted_grams){radix->numbers[0] + from, radix->lcps + from,
                                 radix->symbols + from, to - from};
}

#endif
