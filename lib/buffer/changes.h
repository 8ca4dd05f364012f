/* A change set: the net changes of a series of edits, updated as each edit comes. Changes that
 * touch or overlap are merged into one. */
#ifndef DYNSA_BUFFER_CHANGES_H
#define DYNSA_BUFFER_CHANGES_H

#include "base/memory.h"
#include "base/sequence.h"

#include <dynsa/history.h>

/* The text before some changes, and the text after them. */
enum side { OLD_SIDE, NEW_SIDE };

static inline enum side other_side(enum side side) {
    return side == OLD_SIDE ? NEW_SIDE : OLD_SIDE;
}

/* A zeroed struct is empty. */
struct change_set {
    struct sequence hunks;
    size_t count;
    struct hunk *spare; /* a list of unused ones, from change_set_reserve */
    size_t spares;
};

/* Makes sure that the next so many calls of change_set_edit cannot fail, and frees other spare
 * room. */
INTERNAL bool change_set_reserve(struct change_set *change_set, struct memory *memory,
                                 size_t edits);

/* Adds an edit, whose offset is on the new side. O(log n), and that again for each change that it
 * is merged with. */
INTERNAL void change_set_edit(struct change_set *change_set, struct memory *memory, size_t offset,
                              size_t old_length, size_t new_length);
INTERNAL void change_set_clear(struct change_set *change_set, struct memory *memory);

/* A list of changes in text order, held by a change set or by an array. */
struct changes {
    const struct change_set *change_set;
    const dynsa_change *array;
    size_t count;
};

static inline struct changes change_set_list(const struct change_set *change_set) {
    return (struct changes){.change_set = change_set, .count = change_set->count};
}

INTERNAL dynsa_change changes_at(struct changes changes, size_t index);

/* A change's range on one side. */
static inline dynsa_match change_side(dynsa_change change, enum side side) {
    return side == OLD_SIDE ? (dynsa_match){change.old_offset, change.old_length}
                            : (dynsa_match){change.new_offset, change.new_length};
}

#endif
