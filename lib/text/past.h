/* The outgoing step of a version: the one step that leads from it towards the current text. History
 * search reports what that step breaks. */
#ifndef DYNSA_TEXT_PAST_H
#define DYNSA_TEXT_PAST_H

#include "text/text.h"

struct outgoing_step {
    const struct version *version;
    struct changes changes;
    enum side side; /* the side of the changes on which the version lies */
};

/* For the current version these are the uncommitted changes, if any. */
INTERNAL struct outgoing_step text_outgoing_step(const dynsa_text *text,
                                                 const struct version *version);

static inline struct outgoing_step outgoing_of_step(const struct version *step) {
    const enum side side = step_lost_side(step);
    return (struct outgoing_step){step_end(step, side), step_changes(step), side};
}

/* What one of its changes removes from the version; an empty range where it only inserts. */
static inline dynsa_match outgoing_range(struct outgoing_step outgoing, size_t index) {
    return change_side(changes_at(outgoing.changes, index), outgoing.side);
}

/* The index of the first change that ends after an offset. */
INTERNAL size_t outgoing_find(struct outgoing_step outgoing, size_t offset);

/* Adds the net changes on the way from one version to another to a change set. False if memory runs
 * out. */
INTERNAL bool past_add_changes(struct change_set *change_set, struct memory *memory,
                               const struct version *from, const struct version *to);

/* Finds the nearest version, by undos or by redos, that has the bytes of the edited text. At equal
 * distance it prefers undos. DYNSA_NOT_FOUND if there is none. Errors: MEMORY. */
INTERNAL dynsa_status past_find_equal(const dynsa_text *text, size_t most_steps,
                                      struct version **out);

#endif
