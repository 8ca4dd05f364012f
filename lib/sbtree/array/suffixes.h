/* The dynamic suffix array (paper, section 6.3): a String B-tree whose keys are suffixes.
 *
 * This is the form that the library itself uses. It borrows its strings, may hold only the first
 * suffixes of one, and does long jobs in parts. array.c wraps it as the public dynsa_array. */
#ifndef DYNSA_SBTREE_ARRAY_SUFFIXES_H
#define DYNSA_SBTREE_ARRAY_SUFFIXES_H

#include "sbtree/array/members.h"
#include "sbtree/sbtree.h"

/* Its address must not change once it is initialised. */
struct suffixes {
    struct tree tree;
    struct member_table members;
    /* The finger from which SB-Insert searches for the next suffix of `member`: a key that is known
     * to share `shared` symbols with that suffix. */
    struct {
        const struct member *member;
        uint32_t key, shared;
    } finger;
};

INTERNAL void suffixes_init(struct suffixes *array, struct memory *memory, dynsa_alphabet alphabet);

/* Frees the array, and shows each member to a function, which may be null. */
typedef void member_visitor(const struct member *member, void *context);
INTERNAL void suffixes_free(struct suffixes *array, member_visitor *visit, void *context);

/* Makes a member whose first `count` suffixes have keys, none of them in the tree yet. The string's
 * data may be filled in later. */
INTERNAL dynsa_status suffixes_add(struct suffixes *array, struct symbols string, uint32_t count,
                                   struct member **out);

/* Takes out a member that has no suffix in the tree. */
INTERNAL void suffixes_drop(struct suffixes *array, struct member *member);

/* Inserts up to `count` more of its suffixes, live (SB-Insert). On failure some may be in. */
INTERNAL bool suffixes_insert(struct suffixes *array, struct member *member, uint32_t count);

/* Removes up to `count` of its suffixes, longest first. */
INTERNAL void suffixes_remove(struct suffixes *array, struct member *member, uint32_t count);

static inline void suffixes_set_live(struct suffixes *array, const struct member *member,
                                     uint32_t offset, uint32_t count, bool live) {
    ASSERT(offset >= member->first && offset + count <= member->end);
    tree_set_live(&array->tree, member->base + offset, member->leaves + offset, count, live);
}

static inline struct place suffixes_place(const struct suffixes *array, const struct member *member,
                                          uint32_t offset) {
    ASSERT(offset >= member->first && offset < member->end);
    return tree_place_in(&array->tree, member->leaves[offset], member->base + offset);
}

#endif
