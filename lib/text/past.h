/* The outgoing step of a version: the one step that leads from it towards the current text. History
 * search reports what that step breaks. */
#ifndef DYNSA_TEXT_PAST_H
#define DYNSA_TEXT_PAST_H

#include "text/text.h"

struct outgoing_step {
    dynsa_version version;
    struct log_place place; /* of a text with that version's bytes */
    struct changes changes;
    enum side side; /* the side of the changes on which the version lies */
};

/* For the current version these are the uncommitted changes, if any. */
INTERNAL struct outgoing_step text_outgoing_step(const dynsa_text *text, struct version version);

/* The number of the version on one side of a step. */
static inline dynsa_version step_end(struct version step, enum side side) {
    return version_number(side == OLD_SIDE ? version_parent(step) : step);
}

static inline struct outgoing_step outgoing_of_step(struct version step) {
    const enum side side = step_lost_side(step);
    const struct log_place place = step_place(step, side);
    const size_t before = place.done - (side == NEW_SIDE);
    return (struct outgoing_step){step_end(step, side), place,
                                  run_changes(place_run(place), before, before + 1), side};
}

/* What one of its changes removes from the version; an empty range where it only inserts. */
static inline dynsa_match outgoing_range(const struct outgoing_step *outgoing, size_t index) {
    return change_side(changes_at(outgoing->changes, index), outgoing->side);
}

/* The index of the first change that ends after an offset. */
static inline size_t outgoing_find(const struct outgoing_step *outgoing, size_t offset) {
    return changes_find(outgoing->changes, outgoing->side, offset);
}

/* Finds the version of a range. Errors also: ARGUMENT for a null text, RANGE. */
INTERNAL dynsa_status text_find_past_range(const dynsa_text *text, dynsa_past_match range,
                                           struct version *out);

/* Finds the nearest version, by undos or by redos, that has the bytes of the edited text. At equal
 * distance it prefers undos. DYNSA_NOT_FOUND if there is none. Errors: MEMORY. */
INTERNAL dynsa_status past_find_equal(const dynsa_text *text, size_t most_steps,
                                      struct version *out);

#endif
