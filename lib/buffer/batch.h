/* Making many edits to a rope at once. */
#ifndef DYNSA_BUFFER_BATCH_H
#define DYNSA_BUFFER_BATCH_H

#include "buffer/rope.h"

#include <dynsa/text.h>

enum {
    /* Edits that are closer than this are made as one, with a copy of the text between them.
     * Separate pieces would take more memory than that copy. */
    CLOSE = TUNED(128, 8),
    /* When bytes are inserted after a piece that is shorter than this, the piece is copied along
     * with them, so that the two make one. */
    SHORT_PIECE = TUNED(64, 4)
};

/* The rope after some edits, which have passed the checks of dynsa_text_apply. Gives the caller a
 * reference. */
INTERNAL struct rope *rope_apply(struct rope_builder *builder, struct rope *rope,
                                 const dynsa_edit *edits, size_t count);

/* The start of the piece before an offset, if that is less than SHORT_PIECE away; otherwise the
 * offset. */
INTERNAL size_t rope_short_piece_before(const struct rope *rope, size_t offset);

#endif
