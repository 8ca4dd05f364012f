/* The dynsa_set calls. A cell holds a key's length and its symbols. */
#include "sbtree/array/sorted.h"
#include "sbtree/linked/cursor.h"

#include <dynsa/set.h>

static struct symbols set_string_of(const void *owner, uint32_t key) {
    const struct sorted *sorted = owner;
    const uint32_t *cell = cells_at(&sorted->cells, key);
    return (struct symbols){cell + 1, cell[0]};
}

dynsa_status dynsa_set_new(const dynsa_options *options, dynsa_alphabet alphabet, dynsa_set **out) {
    struct sorted *sorted = NULL;
    const struct tree_keys keys = {.string_of = set_string_of};
    const dynsa_status status =
        out ? sorted_new(options, alphabet, keys, sizeof **out, &sorted) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *out = (dynsa_set *)sorted;
    return status;
}

void dynsa_set_free(dynsa_set *set) {
    if (set)
        sorted_free(&set->sorted, sizeof *set);
}

/* Finds the gap after a key that is held, or, with NOT_FOUND, the gap where it would go. */
static dynsa_status set_look_up(const dynsa_set *set, const void *key, size_t length,
                                struct gap *gap) {
    const dynsa_status status = set ? symbols_check(key, length) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    const struct tree *tree = &set->sorted.tree;
    *gap = tree_find_gap(tree, (struct symbols){key, (uint32_t)length});
    return tree_gap_follows_equal(tree, *gap, (uint32_t)length) ? DYNSA_OK : DYNSA_NOT_FOUND;
}

dynsa_status dynsa_set_add(dynsa_set *set, const void *key, size_t length) {
    struct gap gap;
    dynsa_status status = set_look_up(set, key, length, &gap);
    if (status != DYNSA_NOT_FOUND)
        return status;
    struct sorted *sorted = &set->sorted;
    const size_t bytes = length * symbol_width(sorted->tree.alphabet);
    uint32_t name = 0;
    status = sorted_alloc_cell(sorted, sizeof(uint32_t) + bytes, &name);
    if (status != DYNSA_OK)
        return status;
    uint32_t *cell = cells_at(&sorted->cells, name);
    cell[0] = (uint32_t)length;
    if (length)
        memcpy(cell + 1, key, bytes);
    return sorted_insert(sorted, gap, name, set_string_of(sorted, name));
}

dynsa_status dynsa_set_remove(dynsa_set *set, const void *key, size_t length) {
    struct gap gap;
    const dynsa_status status = set_look_up(set, key, length, &gap);
    if (status == DYNSA_OK)
        sorted_remove(&set->sorted, tree_previous(&set->sorted.tree, gap.place));
    return status;
}

size_t dynsa_set_size(const dynsa_set *set) {
    return set ? set->sorted.tree.size[LIVE_KEYS] : 0;
}

dynsa_status dynsa_set_find(const dynsa_set *set, const void *key, size_t length, size_t *rank) {
    struct gap gap;
    const dynsa_status status = set_look_up(set, key, length, &gap);
    if (status == DYNSA_OK && rank)
        *rank = tree_rank(&set->sorted.tree, gap.place) - 1;
    return status;
}

dynsa_status dynsa_set_prefix(const dynsa_set *set, const void *prefix, size_t length,
                              dynsa_range *out) {
    return set ? sorted_prefix(&set->sorted, prefix, length, out) : DYNSA_ERROR_ARGUMENT;
}

dynsa_status dynsa_set_between(const dynsa_set *set, const void *low, size_t low_length,
                               const void *high, size_t high_length, dynsa_range *out) {
    return set ? sorted_between(&set->sorted, low, low_length, high, high_length, out)
               : DYNSA_ERROR_ARGUMENT;
}

static void give_key(const dynsa_set *set, uint32_t name, const void **key, size_t *length) {
    const struct symbols string = set_string_of(&set->sorted, name);
    *key = string.data;
    *length = string.length;
}

dynsa_status dynsa_set_key_at(const dynsa_set *set, size_t rank, const void **key, size_t *length) {
    uint32_t name = 0;
    const dynsa_status status =
        set && key && length ? cursor_key_at(&set->sorted.tree, rank, &name) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        give_key(set, name, key, length);
    return status;
}

dynsa_status dynsa_set_walk(const dynsa_set *set, dynsa_range range, dynsa_cursor *out) {
    return set ? cursor_open(&set->sorted.tree, range, out) : DYNSA_ERROR_ARGUMENT;
}

dynsa_status dynsa_set_next(const dynsa_set *set, dynsa_cursor *cursor, const void **key,
                            size_t *length) {
    uint32_t name = 0;
    uint32_t lcp = 0;
    const dynsa_status status = set && key && length
                                    ? cursor_next(&set->sorted.tree, cursor, &name, &lcp)
                                    : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        give_key(set, name, key, length);
    return status;
}
