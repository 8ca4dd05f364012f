/* The dynsa_array calls. */
#include "sbtree/array/array.h"

#include "base/options.h"
#include "sbtree/array/bulk.h"
#include "sbtree/array/parameters.h"
#include "sbtree/linked/cursor.h"

/* A string this long is loaded in bulk if the array is empty. */
enum { BULK_WORTH = TUNED(512, 8) };

dynsa_status dynsa_array_new(const dynsa_options *options, dynsa_alphabet alphabet,
                             dynsa_array **out) {
    dynsa_options settings;
    if (!out || (unsigned)alphabet > DYNSA_SYMBOLS_PARAMETERIZED ||
        !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    struct memory memory = memory_open(settings.allocator);
    dynsa_array *array = memory_alloc(&memory, 1, sizeof *array);
    if (!array)
        return DYNSA_ERROR_MEMORY;
    array->memory = memory;
    suffixes_init(&array->suffixes, &array->memory, alphabet);
    *out = array;
    return DYNSA_OK;
}

static void free_symbols(const struct member *member, void *context) {
    dynsa_array *array = context;
    memory_free(&array->memory, member->string.data, member->string.length,
                symbol_width(array->suffixes.tree.alphabet));
}

void dynsa_array_free(dynsa_array *array) {
    if (!array)
        return;
    suffixes_free(&array->suffixes, free_symbols, array);
    memory_free(&array->memory, array, 1, sizeof *array);
}

static bool copy_symbols(dynsa_array *array, struct member *member, const void *symbols) {
    const dynsa_alphabet alphabet = array->suffixes.tree.alphabet;
    const uint32_t length = member->string.length;
    void *copy = memory_alloc(&array->memory, length, symbol_width(alphabet));
    member->string.data = copy;
    if (copy && alphabet == DYNSA_SYMBOLS_PARAMETERIZED)
        return parameters_encode(&array->memory, symbols, length, copy);
    if (copy && length)
        memcpy(copy, symbols, length * symbol_width(alphabet));
    return copy != NULL;
}

static bool insert_suffixes(struct suffixes *suffixes, struct member *member) {
    if (suffixes->tree.root != NO_NODE || member->suffixes < BULK_WORTH ||
        suffixes->tree.alphabet == DYNSA_SYMBOLS_PARAMETERIZED)
        return suffixes_insert(suffixes, member, member->suffixes);
    return bulk_load(suffixes, member);
}

static void remove_member(dynsa_array *array, struct member *member) {
    struct suffixes *suffixes = &array->suffixes;
    if (member->end == suffixes->tree.size[ALL_KEYS]) {
        tree_clear(&suffixes->tree);
        member->first = member->end;
    }
    suffixes_remove(suffixes, member, member->suffixes);
    free_symbols(member, array);
    suffixes_drop(suffixes, member);
}

dynsa_status dynsa_array_insert(dynsa_array *array, const void *symbols, size_t length,
                                dynsa_string_id *out) {
    struct member *member = NULL;
    dynsa_status status = array ? symbols_check(symbols, length) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = suffixes_add(&array->suffixes, (struct symbols){NULL, (uint32_t)length},
                              (uint32_t)length, &member);
    if (status != DYNSA_OK)
        return status;
    if (!copy_symbols(array, member, symbols) || !insert_suffixes(&array->suffixes, member)) {
        remove_member(array, member);
        return DYNSA_ERROR_MEMORY;
    }
    if (out)
        *out = member->id;
    return DYNSA_OK;
}

/* Finds the member that holds a run of suffixes. */
static dynsa_status find_run(const dynsa_array *array, dynsa_suffix first, size_t count,
                             struct member **out) {
    if (!array)
        return DYNSA_ERROR_ARGUMENT;
    *out = members_find(&array->suffixes.members, first.string);
    if (!*out)
        return DYNSA_NOT_FOUND;
    const size_t length = (*out)->string.length;
    return first.offset <= length && count <= length - first.offset ? DYNSA_OK : DYNSA_ERROR_RANGE;
}

dynsa_status dynsa_array_remove(dynsa_array *array, dynsa_string_id string) {
    struct member *member = NULL;
    const dynsa_status status = find_run(array, (dynsa_suffix){string, 0}, 0, &member);
    if (status == DYNSA_OK)
        remove_member(array, member);
    return status;
}

static dynsa_status array_set_live(dynsa_array *array, dynsa_suffix first, size_t count,
                                   bool live) {
    struct member *member = NULL;
    const dynsa_status status = find_run(array, first, count, &member);
    if (status == DYNSA_OK)
        suffixes_set_live(&array->suffixes, member, (uint32_t)first.offset, (uint32_t)count, live);
    return status;
}

dynsa_status dynsa_array_delete(dynsa_array *array, dynsa_suffix suffix) {
    return array_set_live(array, suffix, 1, false);
}

dynsa_status dynsa_array_undelete(dynsa_array *array, dynsa_suffix suffix) {
    return array_set_live(array, suffix, 1, true);
}

dynsa_status dynsa_array_delete_run(dynsa_array *array, dynsa_suffix first, size_t count) {
    return array_set_live(array, first, count, false);
}

dynsa_status dynsa_array_undelete_run(dynsa_array *array, dynsa_suffix first, size_t count) {
    return array_set_live(array, first, count, true);
}

size_t dynsa_array_size(const dynsa_array *array) {
    return array ? array->suffixes.tree.size[LIVE_KEYS] : 0;
}

static dynsa_status search_parameterized(const dynsa_array *array, const uint32_t *pattern,
                                         uint32_t length, dynsa_range *out) {
    struct memory scratch = memory_open(array->memory.allocator);
    uint32_t small[SHORT_PARAMETERIZED];
    uint32_t *encoded =
        length <= SHORT_PARAMETERIZED ? small : memory_alloc(&scratch, length, sizeof *encoded);
    const bool ready = encoded && parameters_encode(&scratch, pattern, length, encoded);
    if (ready)
        *out =
            tree_prefix_range(&array->suffixes.tree, (struct symbols){encoded, length}, LIVE_KEYS);
    if (encoded != small)
        memory_free(&scratch, encoded, length, sizeof *encoded);
    return ready ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

dynsa_status dynsa_array_search(const dynsa_array *array, const void *pattern, size_t length,
                                dynsa_range *out) {
    const dynsa_status status =
        array && out ? symbols_check(pattern, length) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    const struct tree *tree = &array->suffixes.tree;
    if (tree->alphabet == DYNSA_SYMBOLS_PARAMETERIZED)
        return search_parameterized(array, pattern, (uint32_t)length, out);
    *out = tree_prefix_range(tree, (struct symbols){pattern, (uint32_t)length}, LIVE_KEYS);
    return DYNSA_OK;
}

static dynsa_suffix suffix_of(const dynsa_array *array, uint32_t key) {
    const struct member *member = members_at_key(&array->suffixes.members, key);
    return (dynsa_suffix){member->id, key - member->base};
}

dynsa_status dynsa_array_suffix_at(const dynsa_array *array, size_t rank, dynsa_suffix *out) {
    uint32_t key = 0;
    const dynsa_status status =
        array && out ? cursor_key_at(&array->suffixes.tree, rank, &key) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *out = suffix_of(array, key);
    return status;
}

dynsa_status dynsa_array_rank_of(const dynsa_array *array, dynsa_suffix suffix, size_t *out) {
    struct member *member = NULL;
    const dynsa_status status = out ? find_run(array, suffix, 1, &member) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    const struct place place = suffixes_place(&array->suffixes, member, (uint32_t)suffix.offset);
    if (!tree_is_live(&array->suffixes.tree, place))
        return DYNSA_NOT_FOUND;
    *out = tree_rank(&array->suffixes.tree, place);
    return DYNSA_OK;
}

dynsa_status dynsa_array_lcp_at(const dynsa_array *array, size_t rank, size_t *out) {
    dynsa_cursor cursor;
    const dynsa_status status =
        out ? dynsa_array_walk(array, (dynsa_range){rank, 1}, &cursor) : DYNSA_ERROR_ARGUMENT;
    return status == DYNSA_OK ? dynsa_array_next(array, &cursor, NULL, out) : status;
}

dynsa_status dynsa_array_walk(const dynsa_array *array, dynsa_range range, dynsa_cursor *out) {
    return array ? cursor_open(&array->suffixes.tree, range, out) : DYNSA_ERROR_ARGUMENT;
}

dynsa_status dynsa_array_next(const dynsa_array *array, dynsa_cursor *cursor, dynsa_suffix *suffix,
                              size_t *lcp) {
    uint32_t key = 0;
    uint32_t shared = 0;
    const dynsa_status status =
        array ? cursor_next(&array->suffixes.tree, cursor, &key, &shared) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK && suffix)
        *suffix = suffix_of(array, key);
    if (status == DYNSA_OK && lcp)
        *lcp = shared;
    return status;
}
