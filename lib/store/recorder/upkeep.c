/* What a recorder does besides recording: its lock, syncing, the cap, the catalog, and saving what
 * it knows. */
#include "base/system/clock.h"
#include "store/recorder/recorder.h"

enum {
    /* In microseconds. By the first time, the system has written an unsynced file to the disk. */
    WRITTEN_BACK_AFTER = 60000000,
    SAVE_AT_MOST_EVERY = 1000000,
    /* Fewer new histories are left for the next search to catalogue, which is quick enough. */
    WORTH_CATALOGUING = TUNED(500, 4)
};

static struct store_entry marker_of(uint64_t epoch, uint64_t folder_key) {
    return (struct store_entry){ALL_FILES, epoch, .first = folder_key, .kind = RECORDING_ENTRY};
}

/* Erasing all removes the marker, so it is made again in each epoch. */
static dynsa_status lock_marker(dynsa_recorder *recorder) {
    struct folder *folder = &recorder->store->folder;
    char path[PATH_BYTES];
    uint64_t epoch = 0;
    const dynsa_status status = folder_epoch(folder, ALL_FILES, &epoch);
    if (status != DYNSA_OK || (recorder->lock != NO_FILE && epoch == recorder->marker.epoch))
        return status;
    system_close(recorder->lock);
    recorder->marker = marker_of(epoch, key_of_path(recorder->files.root));
    folder_path_of(folder, &recorder->marker, path);
    recorder->lock = folder_add(folder, recorder->marker) ? system_open(path, TO_WRITE) : NO_FILE;
    if (recorder->lock == NO_FILE)
        return DYNSA_ERROR_IO;
    if (system_lock(recorder->lock) != LOCK_BUSY)
        return DYNSA_OK;
    errno = EBUSY;
    return DYNSA_ERROR_IO;
}

dynsa_status recorder_begin(dynsa_recorder *recorder) {
    struct known_files *files = &recorder->files;
    struct known_files old = {.folder = files->folder};
    store_prepare(recorder->store);
    dynsa_status status = lock_marker(recorder);
    if (status != DYNSA_OK)
        return status;
    struct store_entry entry = recorder->marker;
    entry.kind = FOLDER_ENTRY;
    if (known_files_load(&old, &entry) == DYNSA_OK && strcmp(old.root, files->root) == 0) {
        *files = old;
        files->busy = 0;
    } else {
        known_files_free(&old);
        files->since = system_time(CALENDAR_CLOCK);
        files->is_unsaved = true;
    }
    status = survey_take(&recorder->survey, files);
    for (size_t i = 0; i < files->capacity; i++)
        if (files->slots[i].class == RECORDED_FILE && !files->slots[i].has_history)
            files->slots[i].stamp = 0;
    return status;
}

static bool are_histories_synced(const dynsa_recorder *recorder) {
    return !recorder->last_unsynced ||
           clock_steady() - recorder->last_unsynced > WRITTEN_BACK_AFTER;
}

/* If the newest entry cannot be synced, the others stay until the history is next written. */
static void sync_last_history(dynsa_recorder *recorder) {
    struct folder *folder = &recorder->store->folder;
    struct entries *unsynced = &recorder->unsynced;
    const struct store_entry own = unsynced->at[--unsynced->count];
    char path[PATH_BYTES];
    folder_path_of(folder, &own, path);
    const system_file file = system_open(path, TO_WRITE);
    const bool is_synced =
        file != NO_FILE && system_sync(file) && path_go_up(path) && system_sync_name(file, path);
    system_close(file);
    for (; unsynced->count && unsynced->at[unsynced->count - 1].key == own.key; unsynced->count--)
        if (is_synced)
            (void)folder_remove(folder, &unsynced->at[unsynced->count - 1]);
    (void)folder_epoch(folder, own.key, &(uint64_t){0});
}

/* The new files of a survey were written in its epoch. */
static dynsa_status end_survey(dynsa_recorder *recorder) {
    uint64_t epoch = 0;
    dynsa_status status = folder_epoch(&recorder->store->folder, ALL_FILES, &epoch);
    if (status == DYNSA_OK && epoch != recorder->survey.epoch)
        status = survey_take(&recorder->survey, &recorder->files);
    if (status == DYNSA_OK)
        survey_free(&recorder->survey, &recorder->store->memory);
    return status;
}

/* A catalog that cannot be written costs a search only time. */
static void go_on_with_catalog(dynsa_recorder *recorder) {
    dynsa_store *store = recorder->store;
    bool goes_on = false;
    if (recorder->is_cataloguing) {
        goes_on = cataloguer_step(&recorder->cataloguer) == DYNSA_PENDING;
    } else {
        recorder->uncatalogued = 0;
        goes_on =
            cataloguer_open(&recorder->cataloguer, &store->folder, &store->options) == DYNSA_OK;
    }
    if (!goes_on)
        cataloguer_close(&recorder->cataloguer);
    recorder->is_cataloguing = goes_on;
}

static dynsa_status save_known_files(dynsa_recorder *recorder, uint64_t now) {
    recorder->last_save = now;
    (void)lock_marker(recorder);
    return known_files_save(&recorder->files, are_histories_synced(recorder));
}

dynsa_status recorder_keep_up(dynsa_recorder *recorder, uint64_t now, uint64_t *next) {
    const uint64_t save_time = recorder->last_save ? recorder->last_save + SAVE_AT_MOST_EVERY +
                                                         100 * (uint64_t)recorder->files.used
                                                   : 0;
    dynsa_status status = DYNSA_OK;
    recorder->new_files = 0;
    if (recorder->survey.is_taken) {
        status = end_survey(recorder);
    } else if (recorder->files.is_unsaved && now >= save_time) {
        status = save_known_files(recorder, now);
    } else if (recorder->unsynced.count) {
        sync_last_history(recorder);
    } else if (recorder->needs_cap) {
        recorder->needs_cap = false;
        store_apply_cap(recorder->store);
    } else if (recorder->is_cataloguing || recorder->uncatalogued >= WORTH_CATALOGUING) {
        go_on_with_catalog(recorder);
    } else {
        entries_free(&recorder->unsynced, &recorder->store->memory);
        if (recorder->files.is_unsaved && save_time < *next)
            *next = save_time;
        return DYNSA_OK;
    }
    return status == DYNSA_OK ? DYNSA_PENDING : status;
}

void recorder_end(dynsa_recorder *recorder) {
    struct memory *memory = &recorder->store->memory;
    if (recorder->survey.is_taken)
        (void)end_survey(recorder);
    if (recorder->files.since && (recorder->files.is_unsaved || recorder->files.has_new_stamps))
        (void)save_known_files(recorder, 0);
    if (recorder->is_cataloguing)
        cataloguer_close(&recorder->cataloguer);
    system_close(recorder->lock);
    entries_free(&recorder->unsynced, memory);
    survey_free(&recorder->survey, memory);
    known_files_free(&recorder->files);
}

dynsa_status dynsa_store_list_recorders(dynsa_store *store, dynsa_recorder_visitor *visit,
                                        void *context) {
    if (!store || !visit)
        return DYNSA_ERROR_ARGUMENT;
    struct entries top = {0};
    dynsa_status status = folder_list_key(&store->folder, ALL_FILES, &top, &(uint64_t){0});
    for (size_t i = 0; status == DYNSA_OK && i < top.count; i++) {
        struct known_files files = {.folder = &store->folder};
        const dynsa_status loaded = entry_has_kind(&top.at[i], FOLDER_ENTRY)
                                        ? known_files_load(&files, &top.at[i])
                                        : DYNSA_NOT_FOUND;
        if (loaded == DYNSA_OK) {
            const struct store_entry marker = marker_of(top.at[i].epoch, top.at[i].first);
            dynsa_recorder_info info = known_files_describe(&files);
            info.is_running = work_is_of_running_host(&store->folder, &marker);
            visit(context, &info);
        }
        known_files_free(&files);
        status = loaded == DYNSA_ERROR_MEMORY ? loaded : DYNSA_OK;
    }
    entries_free(&top, &store->memory);
    return status;
}
