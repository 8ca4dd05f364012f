/* A text and its undo tree the slow way: a copy of every version, in which each byte remembers
 * where it lay in the parent. */
#ifndef MODEL_ANNALS_H
#define MODEL_ANNALS_H

#include "model/matching.h"

struct copy {
    struct bytes text;
    size_t *origins; /* one more than the byte's offset in the parent; 0 if the step inserted it */
    dynsa_version parent, redo;
    bool gone;
};

struct annals {
    struct copy *versions; /* by number */
    size_t count;
    dynsa_version current;
    struct copy draft;
    bool edited;
};

void annals_init(struct annals *annals, struct bytes text);
void annals_free(struct annals *annals);
void annals_replace(struct annals *annals, size_t offset, size_t old_length, struct bytes bytes);
void annals_commit(struct annals *annals);

/* Takes a version that is there, with no edits made. */
void annals_move(struct annals *annals, dynsa_version version);
void annals_drop(struct annals *annals, dynsa_version version);

/* For each byte of a version, whether the step towards the current text keeps it: one more than its
 * new offset, or 0. Free the result. */
size_t *annals_fates(const struct annals *annals, dynsa_version version);

/* Free the result. Null if the matches of a version are unknown. */
dynsa_past_match *annals_lost(const struct annals *annals, struct bytes pattern, unsigned flags,
                              size_t *count);

#endif
