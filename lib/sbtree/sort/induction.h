/* Induced sorting of the grams of one source at stride 1.
 *
 * Gram g - 1 is one byte, followed by the start of gram g. So one stable pass by that byte turns a
 * sorted list of grams into a sorted list of those that start a byte earlier. Only every eighth
 * gram is sorted directly: the seeds, which are list 0. Seven passes make the other lists, and
 * merger.h merges them. With two lists in place of eight, and grams of two bytes:
 *
 *     source   b a n a n a s
 *     list 0   an (1)   an (3)   as (5)      after the bytes b, n and n
 *     list 1   ba (0)   na (2)   na (4)
 *
 * Equal grams are in no useful order in a list. A pass reads the first bytes of its grams at
 * random. So the pass before it copies them side by side, into a column that is small enough for a
 * cache.
 *
 * The lists take four bytes for each gram. To spare half of that, each is cut in two at a first
 * byte. The lower halves lie in spare memory that the caller lends, and are merged first. */
#ifndef DYNSA_SBTREE_SORT_INDUCTION_H
#define DYNSA_SBTREE_SORT_INDUCTION_H

#include "base/memory.h"
#include "sbtree/sort/grams.h"

enum { GRAM_LISTS = 8, FIRST_BYTES = 256, SPARE_AREAS = 2 };
enum half { LOWER_HALF, UPPER_HALF, HALVES };

struct gram_list {
    uint32_t *numbers;
    uint32_t count;
};

/* A pass reads its input from both ends, so two threads can share it. */
struct induction_end {
    uint32_t *next[FIRST_BYTES]; /* where the next gram with each first byte goes */
    uint32_t chunks;             /* of the input that this end has read */
};

/* Its address must not change once it is begun. */
struct induction {
    const struct grams *grams;
    struct source seed_sources[2];
    struct grams seeds;
    uint32_t counted;
    uint32_t counts[GRAM_LISTS][FIRST_BYTES];
    unsigned first_upper_byte;
    struct gram_list lists[HALVES][GRAM_LISTS];
    uint32_t *upper_block;
    uint8_t *columns; /* two, which the passes use by turns */
    unsigned pass;    /* the list that is being written */
    struct induction_end ends[2];
};

/* A pass trusts counts that were made earlier, so the bytes must not be stored ones. In a forged
 * file blobs can overlap, and loading or freeing one then changes another. */
static inline bool induction_suits(const struct grams *grams) {
    return grams->stride == 1 && grams->length == KEY_BYTES && !grams->source_index &&
           !grams->sources->checker && grams->count >= TUNED(1 << 18, 100);
}

/* The functions below are called in their order here. */

INTERNAL void induction_begin(struct induction *induction, const struct grams *grams);

/* Counts the first bytes of some more grams. False once all are counted. */
INTERNAL bool induction_count(struct induction *induction);

/* How many grams lie in the lower halves, if the upper ones start at a byte. */
INTERNAL uint32_t induction_count_below(const struct induction *induction, unsigned byte);

/* Cuts the lists at a byte, and lays the lower halves into the areas. False if they do not fit. */
INTERNAL bool induction_cut(struct induction *induction, unsigned byte,
                            struct gram_list areas[SPARE_AREAS]);

/* Allocates the upper halves and the columns. False if memory runs out. */
INTERNAL bool induction_open(struct induction *induction, struct memory *memory);

/* Fills the first pass's column, in so many pieces. */
INTERNAL void induction_prepare(const struct induction *induction, uint32_t piece, uint32_t pieces);

/* Stores sorted seeds from a rank on, given their numbers in `seeds`. */
INTERNAL void induction_put_seeds(const struct induction *induction, uint32_t rank,
                                  struct sorted_grams sorted);

/* Starts the next pass. False if all lists are written. */
INTERNAL bool induction_next_pass(struct induction *induction);

/* A pass is this many calls of induction_step, from either end. */
INTERNAL uint32_t induction_chunks(const struct induction *induction);
INTERNAL void induction_step(struct induction *induction, bool backwards);

/* Frees the columns. */
INTERNAL void induction_end_passes(struct induction *induction, struct memory *memory);

/* Frees an induction, even one whose setup did not finish. */
INTERNAL void induction_close(struct induction *induction, struct memory *memory);

#endif
