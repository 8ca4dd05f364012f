/* A text as it was when a save began, for a worker that reads it while the text is edited.
 *
 * Ropes, sealed strings and the changes of a step never change, and they are kept alive: dropped
 * versions are not freed, and no idle task runs. What does change is the shape of the undo tree,
 * and the cover. Those two are copied, each by whoever needs that first: the worker, or the call
 * that is about to change it. So beginning costs O(1), and a call waits at most for one copy. */
#ifndef DYNSA_TEXT_SNAPSHOT_H
#define DYNSA_TEXT_SNAPSHOT_H

#include "base/system/system.h"
#include "text/index/index.h"
#include "text/versions/versions.h"

/* A version, of which only the number, the time and the rope may be read, and the step that leads
 * to it. */
struct frozen_step {
    const struct version *version, *parent;
    const dynsa_change *changes;
    size_t change_count;
    bool on_path, is_redo;
};

/* A live span, as far as the segments that are saved have its keys. */
struct frozen_span {
    size_t gap; /* from the end of the last one */
    struct piece piece;
};

enum snapshot_part { STEPS, SPANS, SNAPSHOT_PARTS };

struct snapshot {
    const struct versions *versions;
    const struct cover *cover;
    system_mutex copying;
    int32_t process;
    atomic_bool copied[SNAPSHOT_PARTS];

    const struct version *current;
    dynsa_version next_number;
    struct frozen_step *steps; /* oldest first */
    size_t step_count;
    struct frozen_span *spans;
    size_t span_count, span_capacity;
    uint8_t *note;
    size_t note_length;
};

/* Sets `text->snapshot`. The text has no edits, and its segments are marked `planned` if they are
 * to be saved. False if memory runs out. */
INTERNAL bool snapshot_begin(dynsa_text *text);

/* Does nothing if the text has none. */
INTERNAL void snapshot_end(dynsa_text *text);

/* Returns once a part has been copied. Any thread may call it. Does nothing with null. */
INTERNAL void snapshot_copy(struct snapshot *snapshot, enum snapshot_part part);

#endif
