/* Histograms: what comes before the keys of a sparse tree, counted in advance.
 *
 * With a stride of 4, "the" can lie at four distances before a key:
 *
 *     |the..    t|he...    th|e....    the|.....
 *
 * The tree finds the keys that begin with "he". To learn how many of those follow a "t", each would
 * have to be read in its string. So the leaf slots are divided into runs, and each run has a
 * histogram of its keys' contexts: the stride - 1 bytes before each. Only the keys at the two ends
 * of a range are still read. A run ends where two neighbouring keys have little in common, so the
 * range of a short prefix is mostly made of whole runs.
 *
 * Three totals over all keys serve the patterns that end before the key, or a byte or two earlier.
 *
 *     directory    | first slot, first entry | ... for each run, each total, and the end
 *     entries      | context, count | ...          sorted within each histogram
 *
 * All are numbers of 32 bits, the lowest byte first. A context has 24 of them, with the byte
 * nearest to the key on top. A count has 8, and a greater one takes several entries. */
#ifndef DYNSA_SBTREE_PACKED_HISTOGRAMS_H
#define DYNSA_SBTREE_PACKED_HISTOGRAMS_H

#include "sbtree/packed/packed.h"

enum { CONTEXT_BYTES = 3, HISTOGRAM_ITEM = 4 };

/* A zeroed struct has none. */
struct histograms {
    enum { NO_HISTOGRAMS, HISTOGRAMS_BEGUN, HISTOGRAMS_READY, HISTOGRAMS_TOO_LARGE } state;
    uint32_t runs;
    const uint8_t *bytes;
    size_t length;
    struct blob_checker *checker; /* null unless they are from a file */
    struct address address;
    struct histogram_build *build; /* while they are begun */
};

/* Some contexts of one length, each the last bytes before a key. */
struct context_set {
    uint32_t length, count;
    const uint32_t *values; /* distinct; shifted as in an entry's context */
};

static inline uint32_t context_value(const uint8_t *bytes, uint32_t length) {
    ASSERT(length >= 1 && length <= CONTEXT_BYTES);
    return (uint32_t)load_number(bytes, length) << 8 * (CONTEXT_BYTES - length);
}

static inline size_t histograms_directory_bytes(uint32_t runs) {
    return ((size_t)runs + CONTEXT_BYTES + 1) * 2 * HISTOGRAM_ITEM;
}

/* Writes the contexts of some slots, each read in its string. */
INTERNAL void histograms_read_contexts(const struct packed *tree, uint32_t first, uint32_t count,
                                       uint32_t *out);

/* How many keys of a range, marked or not, have one of the contexts. */
INTERNAL size_t histograms_count(const struct histograms *histograms, const struct packed *tree,
                                 dynsa_range slots, struct context_set contexts);

/* How many of all keys have one of the contexts ending `distance` bytes before them. */
INTERNAL size_t histograms_total(const struct histograms *histograms, uint32_t distance,
                                 struct context_set contexts);

/* histogram_build.c */

/* Whether a tree is sparse, has contexts that fit, and is so large that a scan would be slower. */
INTERNAL bool histograms_are_worthwhile(const struct packed *tree);

/* The most memory that building holds at once. */
INTERNAL size_t histograms_build_bytes(const struct packed *tree);

/* One short step towards HISTOGRAMS_READY. It ends in HISTOGRAMS_TOO_LARGE if the contexts are too
 * varied, as those of random bytes are. If memory runs out, it gives false and leaves none. */
INTERNAL bool histograms_build_step(struct histograms *histograms, const struct packed *tree,
                                    struct memory *memory);

INTERNAL void histograms_free(struct histograms *histograms, struct memory *memory);

#endif
