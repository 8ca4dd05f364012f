#include "store/catalog/indexer.h"

#include "base/heapsort.h"
#include "base/tuning.h"

enum {
    /* Opening so many changed histories costs a search less than writing the catalog. */
    MOST_UNCATALOGUED = TUNED(4, 1),
    CATALOG_BATCH_BYTES = TUNED(16 << 20, 2000),
    SIGNED_AT_ONCE = TUNED(1 << 15, 100)
};

static void signer_close(struct signer *signer, struct memory *memory) {
    signature_close(&signer->signature, memory);
    version_list_free(&signer->versions, memory);
    memory_free(memory, signer->changes, signer->change_capacity, sizeof *signer->changes);
    *signer = (struct signer){0};
}

/* All of the oldest version counts as inserted. */
static dynsa_status list_signed_changes(struct signer *signer, struct memory *memory,
                                        const dynsa_text *text) {
    const dynsa_version_info *info = &signer->versions.at[signer->version];
    signer->change = signer->done = 0;
    for (signer->change_count = 1;;) {
        dynsa_change *grown = memory_grow(memory, signer->changes, &signer->change_capacity,
                                          signer->change_count, sizeof *grown);
        if (!grown)
            return DYNSA_ERROR_MEMORY;
        signer->changes = grown;
        *grown = (dynsa_change){.new_length = info->length};
        if (info->parent == DYNSA_NO_VERSION)
            return DYNSA_OK;
        const dynsa_status status =
            dynsa_text_changes(text, info->parent, info->version, grown, signer->change_capacity,
                               &signer->change_count);
        if (status != DYNSA_OK || signer->change_count <= signer->change_capacity)
            return status;
    }
}

static dynsa_status signer_open(struct signer *signer, const struct history *history) {
    struct memory *memory = history->folder->memory;
    if (!signature_open(&signer->signature, memory, history->size))
        return DYNSA_ERROR_MEMORY;
    const dynsa_status status = version_list_make(history->text, memory, &signer->versions);
    return status == DYNSA_OK ? list_signed_changes(signer, memory, history->text) : status;
}

/* A gram of a version is one of its parent, or lies at one of its changes. */
static dynsa_status signer_step(struct signer *signer, struct memory *memory,
                                const dynsa_text *text) {
    if (signer->change == signer->change_count) {
        if (++signer->version == signer->versions.count)
            return DYNSA_OK;
        const dynsa_status status = list_signed_changes(signer, memory, text);
        return status == DYNSA_OK ? DYNSA_PENDING : status;
    }
    const dynsa_version_info *info = &signer->versions.at[signer->version];
    const dynsa_change change = signer->changes[signer->change];
    const size_t size = min_size(change.new_length - signer->done, SIGNED_AT_ONCE);
    const size_t from = minus(change.new_offset + signer->done, GRAM_REACH);
    const size_t to = min_size(change.new_offset + signer->done + size + GRAM_REACH, info->length);
    uint8_t bytes[SIGNED_AT_ONCE + 2 * GRAM_REACH];
    const dynsa_status status =
        dynsa_text_read_version(text, info->version, from, to - from, bytes);
    if (status != DYNSA_OK)
        return status;
    signature_add(&signer->signature, bytes, to - from);
    signer->done += size;
    if (signer->done == change.new_length) {
        signer->change++;
        signer->done = 0;
    }
    return DYNSA_PENDING;
}

static dynsa_status mark_key_changed(void *context, const struct store_entry *entries,
                                     size_t count) {
    (void)count;
    return folder_add(context, (struct store_entry){entries->key, .kind = CHANGED_ENTRY})
               ? DYNSA_OK
               : DYNSA_ERROR_IO;
}

static bool comes_before_by_key(const void *first, const void *second) {
    return ((const struct store_entry *)first)->key < ((const struct store_entry *)second)->key;
}

dynsa_status indexer_open(struct indexer *indexer, struct folder *folder,
                          const dynsa_options *options) {
    *indexer =
        (struct indexer){.folder = folder, .options = options, .writer = folder_new_writer(folder)};
    catalog_batch_init(&indexer->batch, folder->memory);
    history_init(&indexer->history, folder, options, 0);
    dynsa_status status = catalog_list(folder, &indexer->old, &indexer->epoch);
    if (status == DYNSA_OK && !indexer->old.count)
        status = history_visit_keys(folder, mark_key_changed, folder);
    if (status == DYNSA_OK)
        status = folder_list_changed(folder, &indexer->changed);
    if (indexer->old.count && indexer->changed.count <= MOST_UNCATALOGUED)
        indexer->changed.count = 0;
    heapsort_items(indexer->changed.at, indexer->changed.count, sizeof *indexer->changed.at,
                   comes_before_by_key);
    return status;
}

void indexer_close(struct indexer *indexer) {
    struct memory *memory = indexer->folder->memory;
    signer_close(&indexer->signer, memory);
    history_free(&indexer->history);
    catalog_batch_free(&indexer->batch);
    entries_free(&indexer->changed, memory);
    entries_free(&indexer->old, memory);
    entries_free(&indexer->taken, memory);
}

/* If the catalogs were voided meanwhile, the taken entries stay for whoever makes the next. */
static dynsa_status write_batch(struct indexer *indexer) {
    struct folder *folder = indexer->folder;
    uint64_t epoch = 0;
    dynsa_status status =
        catalog_write(folder, indexer->epoch, &indexer->old, &indexer->taken, &indexer->batch);
    if (status == DYNSA_OK)
        status = folder_epoch(folder, THE_CATALOG, &epoch);
    if (status != DYNSA_OK || epoch != indexer->epoch)
        return status == DYNSA_OK ? DYNSA_NOT_FOUND : status;
    for (size_t i = 0; i < indexer->old.count; i++)
        (void)folder_remove(folder, &indexer->old.at[i]);
    for (size_t i = 0; i < indexer->taken.count; i++)
        (void)folder_remove(folder, &indexer->taken.at[i]);
    indexer->old.count = indexer->taken.count = 0;
    catalog_batch_free(&indexer->batch);
    catalog_batch_init(&indexer->batch, folder->memory);
    status = catalog_list(folder, &indexer->old, &epoch);
    return status != DYNSA_OK || (epoch == indexer->epoch && indexer->old.count) ? status
                                                                                 : DYNSA_NOT_FOUND;
}

/* A history that cannot be read keeps a CHANGED entry, so that each search tells of it. */
static dynsa_status end_history(struct indexer *indexer, dynsa_status status) {
    struct history *history = &indexer->history;
    if (status == DYNSA_OK && history->text) {
        struct catalog_record record = {history->key,
                                        indexer->writer,
                                        newest_time_of(history->text),
                                        indexer->signer.versions.count > 1,
                                        history->note.stamp,
                                        ""};
        (void)string_append(record.path, history->note.path);
        signature_shrink(&indexer->signer.signature);
        catalog_batch_add(&indexer->batch, &record, &indexer->signer.signature);
    }
    if (status != DYNSA_ERROR_MEMORY && (status != DYNSA_OK || history->damaged.kind))
        status = mark_key_changed(indexer->folder, &(struct store_entry){.key = history->key}, 1);
    signer_close(&indexer->signer, indexer->folder->memory);
    history_free(history);
    return status == DYNSA_OK ? DYNSA_PENDING : status;
}

static dynsa_status begin_history(struct indexer *indexer) {
    struct folder *folder = indexer->folder;
    const uint64_t key = indexer->changed.at[indexer->next].key;
    const struct store_entry taken = {key, 0, indexer->writer, .kind = CHANGED_ENTRY};
    bool is_taken = false;
    for (; indexer->next < indexer->changed.count && indexer->changed.at[indexer->next].key == key;
         indexer->next++) {
        const struct store_entry *changed = &indexer->changed.at[indexer->next];
        if (is_taken)
            (void)folder_remove(folder, changed);
        else
            is_taken = folder_rename(folder, changed, &taken);
    }
    /* Without it, this catalog could lack a history whose entry another indexer then removes. */
    if (!is_taken)
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    if (!entries_add(&indexer->taken, folder->memory, taken))
        return DYNSA_ERROR_MEMORY;
    history_init(&indexer->history, folder, indexer->options, key);
    dynsa_status status = key > THE_CATALOG ? history_read(&indexer->history) : DYNSA_OK;
    if (status == DYNSA_OK && indexer->history.text)
        status = signer_open(&indexer->signer, &indexer->history);
    return status == DYNSA_OK && indexer->history.text ? DYNSA_PENDING
                                                       : end_history(indexer, status);
}

dynsa_status indexer_step(struct indexer *indexer) {
    if (indexer->history.text) {
        const dynsa_status status =
            signer_step(&indexer->signer, indexer->folder->memory, indexer->history.text);
        return status == DYNSA_PENDING ? status : end_history(indexer, status);
    }
    const bool has_more = indexer->next < indexer->changed.count;
    if (has_more && indexer->batch.bits.length < CATALOG_BATCH_BYTES)
        return begin_history(indexer);
    const dynsa_status status = indexer->taken.count ? write_batch(indexer) : DYNSA_OK;
    return status == DYNSA_OK && has_more ? DYNSA_PENDING : status;
}
