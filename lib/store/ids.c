#include "store/ids.h"

#include "search/passages/passage_walk.h"
#include "store/store.h"

enum { ID_DIGEST_BITS = 40 };

void id_write(uint64_t key, struct digest digest, char out[DYNSA_ID_LENGTH + 1]) {
    const uint64_t mask = bits_below(ID_DIGEST_BITS);
    (void)hex_write(out, (key & ~mask) | (digest.low & mask), DYNSA_ID_LENGTH);
}

static bool id_read(const char *id, uint64_t *out) {
    return hex_read(id, DYNSA_ID_LENGTH, out) == DYNSA_ID_LENGTH && !id[DYNSA_ID_LENGTH];
}

static bool id_has_key(uint64_t id, uint64_t key) {
    return !((id ^ key) >> ID_DIGEST_BITS);
}

static dynsa_status find_by_id(const dynsa_text *text, uint64_t id, dynsa_past_match *out) {
    struct memory scratch = memory_open(text->memory.allocator);
    struct passage_walk walk;
    dynsa_past_match passage = {0};
    dynsa_status status = text_history_status(text);
    if (status != DYNSA_OK)
        return status;
    status = passage_walk_open(&walk, &scratch, text, NULL, 0) ? DYNSA_PENDING : DYNSA_ERROR_MEMORY;
    walk.lists_short = true;
    while (status == DYNSA_PENDING ||
           (status == DYNSA_OK && (walk.digest.low ^ id) & bits_below(ID_DIGEST_BITS)))
        status = passage_walk_step(&walk, &passage);
    passage_walk_close(&walk);
    if (status == DYNSA_OK)
        *out = passage;
    return text_final_status(text, status);
}

dynsa_status dynsa_document_find(const dynsa_document *document, const char *id,
                                 dynsa_past_match *out) {
    uint64_t number = 0;
    if (!document || !id || !out)
        return DYNSA_ERROR_ARGUMENT;
    return id_read(id, &number) ? find_by_id(document->history.text, number, out) : DYNSA_NOT_FOUND;
}

/* Sets `out` to the path of a key's history. If `out` has the path of another key that starts
 * alike, the history must have the passage. */
static dynsa_status try_key(dynsa_store *store, uint64_t key, uint64_t id, char *out) {
    struct history history;
    history_init(&history, &store->folder, &store->options, key);
    dynsa_status status = history_read(&history);
    if (status == DYNSA_OK && history.text) {
        const struct file_stamp stamp = history_stamp_now(&history);
        if (*out && !stamps_equal(&stamp, &history.note.stamp))
            (void)history_catch_up(&history, &stamp, NULL);
        if (!*out || find_by_id(history.text, id, &(dynsa_past_match){0}) == DYNSA_OK)
            (void)string_append(out, history.note.path);
    }
    history_free(&history);
    return status;
}

dynsa_status dynsa_store_path_of(dynsa_store *store, const char *id, char *out) {
    uint64_t number = 0;
    if (!store || !id || !out)
        return DYNSA_ERROR_ARGUMENT;
    if (!id_read(id, &number))
        return DYNSA_NOT_FOUND;
    struct entries entries = {0};
    *out = '\0';
    store_prepare(store);
    dynsa_status status = folder_list_subfolder(&store->folder, subfolder_of(number), &entries);
    for (size_t i = 0; status == DYNSA_OK && i < entries.count; i++)
        if (entry_is_history(&entries.at[i]) && id_has_key(number, entries.at[i].key))
            status = try_key(store, entries.at[i].key, number, out);
    entries_free(&entries, &store->memory);
    return status == DYNSA_OK && !*out ? DYNSA_NOT_FOUND : status;
}
