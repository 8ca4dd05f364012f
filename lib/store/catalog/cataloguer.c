#include "store/catalog/cataloguer.h"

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

/* Lists the changes that lead to the signer's version. All of the oldest one counts as inserted. */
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

/* Signs the next bytes that a step has inserted. A version's other grams are its parent's too. */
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

dynsa_status cataloguer_open(struct cataloguer *cataloguer, struct folder *folder,
                             const dynsa_options *options) {
    *cataloguer = (struct cataloguer){
        .folder = folder, .options = options, .writer = folder_new_writer(folder)};
    catalog_batch_init(&cataloguer->batch, folder->memory);
    history_init(&cataloguer->history, folder, options, 0);
    dynsa_status status = catalog_list(folder, &cataloguer->old, &cataloguer->epoch);
    if (status == DYNSA_OK && !cataloguer->old.count)
        status = history_visit_keys(folder, mark_key_changed, folder);
    if (status == DYNSA_OK)
        status = folder_list_changed(folder, &cataloguer->changed);
    if (cataloguer->old.count && cataloguer->changed.count <= MOST_UNCATALOGUED)
        cataloguer->changed.count = 0;
    entries_sort_by_key(&cataloguer->changed);
    return status;
}

void cataloguer_close(struct cataloguer *cataloguer) {
    struct memory *memory = cataloguer->folder->memory;
    signer_close(&cataloguer->signer, memory);
    history_free(&cataloguer->history);
    catalog_batch_free(&cataloguer->batch);
    entries_free(&cataloguer->changed, memory);
    entries_free(&cataloguer->old, memory);
    entries_free(&cataloguer->taken, memory);
}

/* If the catalogs were voided meanwhile, the taken entries stay for whoever makes the next. */
static dynsa_status write_batch(struct cataloguer *cataloguer) {
    struct folder *folder = cataloguer->folder;
    uint64_t epoch = 0;
    dynsa_status status = catalog_write(folder, cataloguer->epoch, &cataloguer->old,
                                        &cataloguer->taken, &cataloguer->batch);
    if (status == DYNSA_OK)
        status = folder_epoch(folder, THE_CATALOG, &epoch);
    if (status != DYNSA_OK || epoch != cataloguer->epoch)
        return status == DYNSA_OK ? DYNSA_NOT_FOUND : status;
    for (size_t i = 0; i < cataloguer->old.count; i++)
        (void)folder_remove(folder, &cataloguer->old.at[i]);
    for (size_t i = 0; i < cataloguer->taken.count; i++)
        (void)folder_remove(folder, &cataloguer->taken.at[i]);
    cataloguer->old.count = cataloguer->taken.count = 0;
    catalog_batch_free(&cataloguer->batch);
    catalog_batch_init(&cataloguer->batch, folder->memory);
    status = catalog_list(folder, &cataloguer->old, &epoch);
    return status != DYNSA_OK || (epoch == cataloguer->epoch && cataloguer->old.count)
               ? status
               : DYNSA_NOT_FOUND;
}

/* A history that cannot be read keeps a CHANGED entry, so that each search tells of it. */
static dynsa_status end_history(struct cataloguer *cataloguer, dynsa_status status) {
    struct history *history = &cataloguer->history;
    if (status == DYNSA_OK && history->text) {
        struct catalog_record record = {history->key,
                                        cataloguer->writer,
                                        newest_time_of(history->text),
                                        cataloguer->signer.versions.count > 1,
                                        history->note.stamp,
                                        ""};
        (void)string_append(record.path, history->note.path);
        signature_shrink(&cataloguer->signer.signature);
        catalog_batch_add(&cataloguer->batch, &record, &cataloguer->signer.signature);
    }
    if (status != DYNSA_ERROR_MEMORY && (status != DYNSA_OK || history->damaged.kind))
        status =
            mark_key_changed(cataloguer->folder, &(struct store_entry){.key = history->key}, 1);
    signer_close(&cataloguer->signer, cataloguer->folder->memory);
    history_free(history);
    return status == DYNSA_OK ? DYNSA_PENDING : status;
}

static dynsa_status begin_history(struct cataloguer *cataloguer) {
    struct folder *folder = cataloguer->folder;
    const uint64_t key = cataloguer->changed.at[cataloguer->next].key;
    const struct store_entry taken = {key, 0, cataloguer->writer, .kind = CHANGED_ENTRY};
    bool is_taken = false;
    for (; cataloguer->next < cataloguer->changed.count &&
           cataloguer->changed.at[cataloguer->next].key == key;
         cataloguer->next++) {
        const struct store_entry *changed = &cataloguer->changed.at[cataloguer->next];
        if (is_taken)
            (void)folder_remove(folder, changed);
        else
            is_taken = folder_rename(folder, changed, &taken);
    }
    /* Unless the entry is taken, this catalog could lack a history whose entry another cataloguer
     * then removes. */
    if (!is_taken)
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    if (!entries_add(&cataloguer->taken, folder->memory, taken))
        return DYNSA_ERROR_MEMORY;
    history_init(&cataloguer->history, folder, cataloguer->options, key);
    dynsa_status status = key > THE_CATALOG ? history_read(&cataloguer->history) : DYNSA_OK;
    if (status == DYNSA_OK && cataloguer->history.text)
        status = signer_open(&cataloguer->signer, &cataloguer->history);
    return status == DYNSA_OK && cataloguer->history.text ? DYNSA_PENDING
                                                          : end_history(cataloguer, status);
}

dynsa_status cataloguer_step(struct cataloguer *cataloguer) {
    if (cataloguer->history.text) {
        const dynsa_status status =
            signer_step(&cataloguer->signer, cataloguer->folder->memory, cataloguer->history.text);
        return status == DYNSA_PENDING ? status : end_history(cataloguer, status);
    }
    const bool has_more = cataloguer->next < cataloguer->changed.count;
    if (has_more && cataloguer->batch.bits.length < CATALOG_BATCH_BYTES)
        return begin_history(cataloguer);
    const dynsa_status status = cataloguer->taken.count ? write_batch(cataloguer) : DYNSA_OK;
    return status == DYNSA_OK && has_more ? DYNSA_PENDING : status;
}
