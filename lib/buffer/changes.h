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

/* A list of changes in text order, held by a change set, by an array, or else in `only`. */
struct changes {
    const struct change_set *change_set;
    const dynsa_change *array;
    dynsa_change only;
    size_t count;
};

static inline struct changes change_set_list(const struct change_set *change_set) {
    return (struct changes){.change_set = change_set, .count = change_set->count};
}

INTERNAL dynsa_change change_set_at(const struct change_set *change_set, size_t index);

static inline dynsa_change changes_at(struct changes changes, size_t index) {
    ASSERT(index < changes.count);
    if (changes.change_set)
        return change_set_at(changes.change_set, index);
    return changes.array ? changes.array[index] : changes.only;
}

/* Adds some changes to a change set, as edits that lead away from one of their sides. False if
 * memory runs out. */
INTERNAL bool change_set_add(struct change_set *change_set, struct memory *memory,
                             struct changes changes, enum side from);

/* The index of the first change that ends after an offset of one side. */
INTERNAL size_t changes_find(struct changes changes, enum side side, size_t offset);

/* Change number `*next`, joined with those after it that are each less than `distance` from the
 * last. `*next` moves past them. */
INTERNAL dynsa_change changes_join(struct changes changes, size_t *next, size_t distance);

/* A change's range on one side. */
static inline dynsa_match change_side(dynsa_change change, enum side side) {
    return side == OLD_SIDE ? (dynsa_match){change.old_offset, change.old_length}
                            : (dynsa_match){change.new_offset, change.new_length};
}

#endif
