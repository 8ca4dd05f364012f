#include "sbtree/array/sorted.h"

#include "base/options.h"

dynsa_status sorted_new(const dynsa_options *options, dynsa_alphabet alphabet,
                        struct tree_keys keys, size_t size, struct sorted **out) {
    dynsa_options settings;
    if ((unsigned)alphabet > DYNSA_SYMBOLS_32 || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    struct memory memory = memory_open(settings.allocator);
    struct sorted *sorted = memory_alloc_zeroed(&memory, 1, size);
    if (!sorted)
        return DYNSA_ERROR_MEMORY;
    sorted->memory = memory;
    keys.owner = sorted;
    tree_init(&sorted->tree, &sorted->memory, alphabet, keys);
    *out = sorted;
    return DYNSA_OK;
}

void sorted_free(struct sorted *sorted, size_t size) {
    tree_clear(&sorted->tree);
    cells_free(&sorted->cells, &sorted->memory);
    memory_free(&sorted->memory, sorted, 1, size);
}

dynsa_status sorted_alloc_cell(struct sorted *sorted, size_t size, uint32_t *key) {
    if (sorted->tree.size[ALL_KEYS] == TUNED(DYNSA_SET_LIMIT, 100000))
        return DYNSA_ERROR_LIMIT;
    return cells_alloc(&sorted->cells, &sorted->memory, size, key);
}

dynsa_status sorted_insert(struct sorted *sorted, struct gap gap, uint32_t key,
                           struct symbols string) {
    if (tree_insert(&sorted->tree, gap, key, string))
        return DYNSA_OK;
    cells_release(&sorted->cells, &sorted->memory, key);
    return DYNSA_ERROR_MEMORY;
}

void sorted_remove(struct sorted *sorted, struct place place) {
    cells_release(&sorted->cells, &sorted->memory, tree_key(&sorted->tree, place));
    tree_remove(&sorted->tree, place);
}

dynsa_status sorted_prefix(const struct sorted *sorted, const void *prefix, size_t length,
                           dynsa_range *out) {
    const dynsa_status status = out ? symbols_check(prefix, length) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *out =
            tree_prefix_range(&sorted->tree, (struct symbols){prefix, (uint32_t)length}, LIVE_KEYS);
    return status;
}

dynsa_status sorted_between(const struct sorted *sorted, const void *low, size_t low_length,
                            const void *high, size_t high_length, dynsa_range *out) {
    dynsa_status status = symbols_check(high, high_length);
    if (status == DYNSA_OK)
        status = sorted_prefix(sorted, low, low_length, out);
    if (status != DYNSA_OK)
        return status;
    const struct gap end =
        tree_find_gap(&sorted->tree, (struct symbols){high, (uint32_t)high_length});
    out->count = minus(tree_rank(&sorted->tree, end.place), out->first);
    return DYNSA_OK;
}
