/* A text as it was when a save began, for a worker that reads it while the text is edited.
 *
 * Ropes, sealed strings and all blocks of the log but the last never change, and they are kept
 * alive: dropped versions are not freed, and no idle task runs. The last block and the shape of the
 * undo tree are copied at once. The cover is copied by whoever needs that first: the worker, or the
 * call that is about to change it. */
#ifndef DYNSA_TEXT_SNAPSHOT_H
#define DYNSA_TEXT_SNAPSHOT_H

#include "base/system/system.h"
#include "text/index/index.h"
#include "text/versions/versions.h"

/* A block of the log, and its place in the undo tree. */
struct frozen_block {
    struct log log;
    dynsa_version first, parent;
    size_t from, to;
    bool is_redo;
};

/* A live span, as far as the segments that are saved have its keys. */
struct frozen_span {
    size_t gap; /* from the end of the last one */
    struct piece piece;
};

struct snapshot {
    const struct cover *cover;
    system_mutex copying;
    int32_t process;
    atomic_bool has_spans; /* they have been copied */

    struct version_rope current; /* which is the anchor */
    dynsa_version next_number;
    size_t version_count;
    struct frozen_block *blocks;
    size_t block_count;
    struct log last; /* copies of the last block's arrays, which own nothing that they point to */
    struct frozen_span *spans;
    size_t span_count, span_capacity;
    uint8_t *note;
    size_t note_length;
};

/* Sets `text->snapshot`. The text has no edits, its history is read, and its segments are marked
 * `planned` if they are to be saved. False if memory runs out. */
INTERNAL bool snapshot_begin(dynsa_text *text);

/* Does nothing if the text has none. */
INTERNAL void snapshot_end(dynsa_text *text);

/* Returns once the spans have been copied. Any thread may call it. Does nothing with null. */
INTERNAL void snapshot_copy_spans(struct snapshot *snapshot);

#endif
