#include "sbtree/linked/cursor.h"

struct cursor {
    const struct tree *tree;
    uint64_t changes;
    struct place place; /* of the next key, if any is left */
    uint32_t lcp, left;
};

_Static_assert(sizeof(struct cursor) <= sizeof(dynsa_cursor), "it must fit the public struct");

dynsa_status cursor_key_at(const struct tree *tree, size_t rank, uint32_t *key) {
    if (rank >= tree->size[LIVE_KEYS])
        return DYNSA_ERROR_RANGE;
    *key = tree_key(tree, tree_select(tree, (uint32_t)rank, LIVE_KEYS));
    return DYNSA_OK;
}

dynsa_status cursor_open(const struct tree *tree, dynsa_range range, dynsa_cursor *out) {
    const size_t size = tree->size[LIVE_KEYS];
    if (!out)
        return DYNSA_ERROR_ARGUMENT;
    if (range.first > size || range.count > size - range.first)
        return DYNSA_ERROR_RANGE;
    struct cursor cursor = {.tree = tree, .changes = tree->changes, .left = (uint32_t)range.count};
    if (range.count) {
        cursor.place = tree_select(tree, (uint32_t)minus(range.first, 1), LIVE_KEYS);
        if (range.first)
            cursor.lcp = tree_advance(tree, &cursor.place);
    }
    memcpy(out, &cursor, sizeof cursor);
    return DYNSA_OK;
}

dynsa_status cursor_next(const struct tree *tree, dynsa_cursor *cursor, uint32_t *key,
                         uint32_t *lcp) {
    if (!cursor)
        return DYNSA_ERROR_ARGUMENT;
    struct cursor state;
    memcpy(&state, cursor, sizeof state);
    if (state.tree != tree || state.changes != tree->changes)
        return DYNSA_ERROR_ARGUMENT;
    if (!state.left)
        return DYNSA_NOT_FOUND;
    *key = tree_key(tree, state.place);
    *lcp = state.lcp;
    if (--state.left)
        state.lcp = tree_advance(tree, &state.place);
    memcpy(cursor, &state, sizeof state);
    return DYNSA_OK;
}
