/* The dynsa_records calls: virtual keys (paper, section 6.2). */
#include "sbtree/array/sorted.h"
#include "sbtree/linked/cursor.h"

/* A record's id has `serial` in its high 32 bits, and the name of its cell in the rest. */
struct record_cell {
    const void *record;
    uint32_t leaf, serial;
};

static struct record_cell *cell_of(const dynsa_records *records, uint32_t key) {
    return cells_at(&records->sorted.cells, key);
}

static struct symbols record_string_of(const void *owner, uint32_t key) {
    const dynsa_records *records = owner;
    size_t length = 0;
    const void *data = records->key_of(records->context, cell_of(records, key)->record, &length);
    return (struct symbols){data, (uint32_t)length};
}

static uint32_t *record_leaf_of(const void *owner, uint32_t key) {
    return &cell_of(owner, key)->leaf;
}

dynsa_status dynsa_records_new(const dynsa_options *options, dynsa_alphabet alphabet,
                               dynsa_key_function key_of, void *context, dynsa_records **out) {
    struct sorted *sorted = NULL;
    const struct tree_keys keys = {.string_of = record_string_of, .leaf_of = record_leaf_of};
    const dynsa_status status = out && key_of
                                    ? sorted_new(options, alphabet, keys, sizeof **out, &sorted)
                                    : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    *out = (dynsa_records *)sorted;
    (*out)->key_of = key_of;
    (*out)->context = context;
    return DYNSA_OK;
}

void dynsa_records_free(dynsa_records *records) {
    if (records)
        sorted_free(&records->sorted, sizeof *records);
}

static dynsa_status insert(dynsa_records *records, const void *record, struct symbols string,
                           dynsa_record_id *out) {
    struct sorted *sorted = &records->sorted;
    uint32_t key = 0;
    dynsa_status status = sorted_alloc_cell(sorted, sizeof(struct record_cell), &key);
    if (status != DYNSA_OK)
        return status;
    *cell_of(records, key) = (struct record_cell){.record = record, .serial = records->serial + 1};
    status = sorted_insert(sorted, tree_find_gap(&sorted->tree, string), key, string);
    records->serial += status == DYNSA_OK;
    if (status == DYNSA_OK && out)
        *out = (uint64_t)records->serial << 32 | key;
    return status;
}

dynsa_status dynsa_records_add(dynsa_records *records, const void *record, dynsa_record_id *out) {
    if (!records)
        return DYNSA_ERROR_ARGUMENT;
    size_t length = 0;
    const void *key = records->key_of(records->context, record, &length);
    dynsa_status status =
        records->serial < UINT32_MAX ? symbols_check(key, length) : DYNSA_ERROR_LIMIT;
    if (status != DYNSA_OK)
        return status;

    /* The search calls `key_of` for other records, which may overwrite this key. So it uses a
     * copy. */
    struct memory *memory = &records->sorted.memory;
    const size_t width = symbol_width(records->sorted.tree.alphabet);
    void *copy = memory_alloc(memory, length, width);
    if (!copy)
        return DYNSA_ERROR_MEMORY;
    if (length)
        memcpy(copy, key, length * width);
    status = insert(records, record, (struct symbols){copy, (uint32_t)length}, out);
    memory_free(memory, copy, length, width);
    return status;
}

dynsa_status dynsa_records_remove(dynsa_records *records, dynsa_record_id id) {
    if (!records)
        return DYNSA_ERROR_ARGUMENT;
    struct sorted *sorted = &records->sorted;
    const uint32_t key = (uint32_t)id;
    if (!cells_holds(&sorted->cells, key) || cell_of(records, key)->serial != id >> 32)
        return DYNSA_NOT_FOUND;
    sorted_remove(sorted, tree_place_in(&sorted->tree, cell_of(records, key)->leaf, key));
    return DYNSA_OK;
}

size_t dynsa_records_size(const dynsa_records *records) {
    return records ? records->sorted.tree.size[LIVE_KEYS] : 0;
}

dynsa_status dynsa_records_prefix(const dynsa_records *records, const void *prefix, size_t length,
                                  dynsa_range *out) {
    return records ? sorted_prefix(&records->sorted, prefix, length, out) : DYNSA_ERROR_ARGUMENT;
}

dynsa_status dynsa_records_between(const dynsa_records *records, const void *low, size_t low_length,
                                   const void *high, size_t high_length, dynsa_range *out) {
    return records ? sorted_between(&records->sorted, low, low_length, high, high_length, out)
                   : DYNSA_ERROR_ARGUMENT;
}

dynsa_status dynsa_records_at(const dynsa_records *records, size_t rank, const void **record) {
    uint32_t key = 0;
    const dynsa_status status =
        records && record ? cursor_key_at(&records->sorted.tree, rank, &key) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *record = cell_of(records, key)->record;
    return status;
}

dynsa_status dynsa_records_walk(const dynsa_records *records, dynsa_range range,
                                dynsa_cursor *out) {
    return records ? cursor_open(&records->sorted.tree, range, out) : DYNSA_ERROR_ARGUMENT;
}

dynsa_status dynsa_records_next(const dynsa_records *records, dynsa_cursor *cursor,
                                const void **record) {
    uint32_t key = 0;
    uint32_t lcp = 0;
    const dynsa_status status = records && record
                                    ? cursor_next(&records->sorted.tree, cursor, &key, &lcp)
                                    : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *record = cell_of(records, key)->record;
    return status;
}
