/* What the parts of a diff share. */
#ifndef DYNSA_BUFFER_DIFF_COMPARISON_H
#define DYNSA_BUFFER_DIFF_COMPARISON_H

#include "base/bytes.h"
#include "base/steps.h"
#include "buffer/diff/diff.h"

/* An offset in the text, and one in the new bytes. */
struct point {
    size_t old, new;
};

struct range_pair {
    struct point from, to;
};

struct comparison {
    struct memory *memory;
    struct reader old;
    const uint8_t *new;
    struct edits *edits;
    struct point noted; /* where the last edit ends */
    size_t budget;
    bool by_words, failed;
    struct aligner *aligner; /* made on first use */
};

static inline void comparison_charge(struct comparison *comparison, size_t work) {
    COUNT_STEPS(diffed, work);
    comparison->budget = minus(comparison->budget, work);
}

/* Words are made of ASCII's letters and digits, and of the characters of two bytes. The scripts
 * that take more mostly put no spaces between their words. */
static inline bool is_word_lead(uint8_t byte) {
    return (uint8_t)((byte | 32) - 'a') < 26 || (uint8_t)(byte - '0') < 10 || byte == '_' ||
           (byte & 0xE0) == 0xC0;
}

enum { LONGEST_DIFF_WORD = TUNED(32, 6) };

static inline size_t shorter_side(struct range_pair ranges) {
    return min_size(ranges.to.old - ranges.from.old, ranges.to.new - ranges.from.new);
}

static inline struct point moved_on(struct point at, size_t distance) {
    return (struct point){at.old + distance, at.new + distance};
}

static inline struct point moved_back(struct point at, size_t distance) {
    return (struct point){at.old - distance, at.new - distance};
}

/* comparison.c */

/* How many bytes agree from a point on, or before it, up to a limit. */
INTERNAL size_t comparison_same_after(struct comparison *comparison, struct point at, size_t limit);
INTERNAL size_t comparison_same_before(struct comparison *comparison, struct point at,
                                       size_t limit);

/* Adds an edit after the last one, unless both ranges are empty. */
INTERNAL void comparison_add_edit(struct comparison *comparison, struct range_pair ranges);

/* words.c: adds the edits at the start of the ranges, and moves `rest->from` past them. False if
 * the first words of the two sides have too little in common. */
INTERNAL bool diff_align_words(struct comparison *comparison, struct range_pair *rest);
INTERNAL void diff_free_aligner(struct comparison *comparison);

/* anchors.c: a point between characters, in the middle of a long match. False if there is none. */
INTERNAL bool diff_find_anchor(struct comparison *comparison, struct range_pair rest,
                               struct point *anchor);

#endif
