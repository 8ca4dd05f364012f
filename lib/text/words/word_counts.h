/* A hash table that adds up counts for words. A count may be negative. */
#ifndef DYNSA_TEXT_WORDS_WORD_COUNTS_H
#define DYNSA_TEXT_WORDS_WORD_COUNTS_H

#include "base/memory.h"
#include "buffer/unicode/words.h"

struct counted_word {
    size_t offset; /* in `spellings`, of its length, which its bytes follow */
    ptrdiff_t count;
    uint64_t hash;
};

/* One whose `memory` is set and whose other fields are zero is empty. */
struct word_counts {
    struct memory *memory;
    struct counted_word *words; /* in the order of their arrival */
    size_t count, capacity;
    size_t *slots; /* twice `capacity`; one more than an index of `words`, or 0 */
    uint8_t *spellings;
    size_t spelled, room;
    bool failed; /* memory ran out, and so the counts are wrong */
};

INTERNAL void word_counts_add(struct word_counts *counts, struct word word, ptrdiff_t change);

/* A word's count; 0 if the table lacks it. */
INTERNAL ptrdiff_t word_counts_of(const struct word_counts *counts, struct word word);

INTERNAL void word_counts_free(struct word_counts *counts);

static inline struct word word_counts_word(const struct word_counts *counts, size_t index) {
    const uint8_t *length = counts->spellings + counts->words[index].offset;
    return (struct word){length + 1, *length};
}

#endif
