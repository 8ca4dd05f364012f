/* What dynsa_set and dynsa_records share: a String B-tree with one key for each entry, which names
 * a cell (paper, Problem 1). */
#ifndef DYNSA_SBTREE_ARRAY_SORTED_H
#define DYNSA_SBTREE_ARRAY_SORTED_H

#include "sbtree/array/cells.h"
#include "sbtree/sbtree.h"

#include <dynsa/set.h>

struct sorted {
    struct memory memory;
    struct tree tree;
    struct cells cells;
};

struct dynsa_set {
    struct sorted sorted;
};

struct dynsa_records {
    struct sorted sorted;
    dynsa_key_function key_of;
    void *context;
    uint32_t serial;
};

/* Allocates a zeroed object of `size` bytes that begins with a struct sorted and owns its keys. */
INTERNAL dynsa_status sorted_new(const dynsa_options *options, dynsa_alphabet alphabet,
                                 struct tree_keys keys, size_t size, struct sorted **out);
INTERNAL void sorted_free(struct sorted *sorted, size_t size);

/* Allocates a cell of `size` bytes for one more entry. */
INTERNAL dynsa_status sorted_alloc_cell(struct sorted *sorted, size_t size, uint32_t *key);

/* Inserts the key of a filled cell into its gap. If memory runs out, it frees the cell. */
INTERNAL dynsa_status sorted_insert(struct sorted *sorted, struct gap gap, uint32_t key,
                                    struct symbols string);
INTERNAL void sorted_remove(struct sorted *sorted, struct place place);

/* Prefix Search and Range Query, with the checks of the public calls. */
INTERNAL dynsa_status sorted_prefix(const struct sorted *sorted, const void *prefix, size_t length,
                                    dynsa_range *out);
INTERNAL dynsa_status sorted_between(const struct sorted *sorted, const void *low,
                                     size_t low_length, const void *high, size_t high_length,
                                     dynsa_range *out);

#endif
