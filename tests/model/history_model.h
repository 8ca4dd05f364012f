/* A text and its undo tree the slow way: a copy of every version, in which each byte remembers
 * where it lay in the parent. */
#ifndef DYNSA_TESTS_MODEL_HISTORY_MODEL_H
#define DYNSA_TESTS_MODEL_HISTORY_MODEL_H

#include "model/matching.h"

struct copy {
    struct bytes text;
    size_t *origins; /* one more than the byte's offset in the parent; 0 if the step inserted it */
    dynsa_version parent, redo;
    bool gone;
    bool is_dated_ahead; /* or else it has the clock's time */
};

struct history_model {
    struct copy *versions; /* by number */
    size_t count;
    dynsa_version current;
    struct copy uncommitted;
    bool edited;
};

void history_model_init(struct history_model *model, struct bytes text);
void history_model_free(struct history_model *model);
void history_model_replace(struct history_model *model, size_t offset, size_t old_length,
                           struct bytes bytes);
void history_model_commit(struct history_model *model);

/* Takes a version that is there, with no edits made. */
void history_model_move(struct history_model *model, dynsa_version version);
void history_model_drop(struct history_model *model, dynsa_version version);

/* For each byte of a version, whether the step towards the current text keeps it: one more than its
 * new offset, or 0. Free the result. */
size_t *history_model_kept_bytes(const struct history_model *model, dynsa_version version);

/* Free the result. Null if the matches of a version are unknown. */
dynsa_past_match *history_model_lost(const struct history_model *model, struct bytes pattern,
                                     unsigned flags, size_t *count);

#endif
