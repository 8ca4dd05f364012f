/* Finding the edits that turn a range of a text into some bytes, in linear time.
 *
 * Equal bytes are skipped at memory speed. At a difference, the next words of both sides are
 * aligned (words.c), which brings the two sides back in step after small changes, however dense. If
 * they have little in common, a long match is sought further on (anchors.c), and what lies before
 * it is compared on its own. All work is charged to a budget. When that is spent, the rest is one
 * edit. */
#ifndef DYNSA_BUFFER_DIFF_DIFF_H
#define DYNSA_BUFFER_DIFF_DIFF_H

#include "buffer/reader.h"

#include <dynsa/text.h>

struct edits {
    dynsa_edit *at;
    size_t count, capacity;
};

/* Lists small edits that together have the effect of `whole`. Without `by_words`, only long matches
 * are kept out of the edits, which is much quicker. False if memory runs out. Free the list either
 * way. */
INTERNAL bool diff_find_edits(struct memory *memory, const struct rope *rope, dynsa_edit whole,
                              bool by_words, struct edits *out);

static inline void diff_free_edits(struct edits *edits, struct memory *memory) {
    memory_free(memory, edits->at, edits->capacity, sizeof *edits->at);
}

#endif
