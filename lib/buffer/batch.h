/* Making many edits to a rope at once. */
#ifndef DYNSA_BUFFER_BATCH_H
#define DYNSA_BUFFER_BATCH_H

#include "buffer/rope.h"

#include <dynsa/text.h>

enum {
    /* Between edits that are this close, pieces would cost more than a copy of the text. */
    CLOSE = TUNED(128, 8),
    /* A piece that is shorter is copied along with what is put after it, and so joins that. */
    SHORT_PIECE = TUNED(64, 4)
};

/* The edits are valid, and not none. Gives the caller a reference. */
struct rope *rope_apply(struct rope_builder *builder, struct rope *rope, const dynsa_edit *edits,
                        size_t count);

/* The start of the piece that lies before an offset, if that is near; else the offset. */
size_t rope_short_piece_before(const struct rope *rope, size_t offset);

#endif
