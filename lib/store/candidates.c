#include "store/candidates.h"

#include "base/heapsort.h"
#include "store/history/history.h"

bool scope_has_path(const struct search_scope *scope, const char *path) {
    for (size_t at = 0; at < scope->paths.length;) {
        const char *own = (const char *)scope->paths.bytes + at;
        if (path_is_within(path, own))
            return true;
        at += strlen(own) + 1;
    }
    return !scope->paths.length;
}

struct candidate_collector {
    struct candidate_histories *out;
    struct memory *memory;
    const struct search_scope *scope;
};

static dynsa_status add_candidate_history(struct candidate_collector *collector, uint64_t key,
                                          int64_t latest) {
    struct candidate_histories *out = collector->out;
    struct candidate_history *grown =
        memory_grow(collector->memory, out->at, &out->capacity, out->count + 1, sizeof *grown);
    if (!grown)
        return DYNSA_ERROR_MEMORY;
    out->at = grown;
    grown[out->count++] = (struct candidate_history){key, latest};
    return DYNSA_OK;
}

/* Adds a record's history as a candidate. A file that has changed since it was stored may have lost
 * something at the time of that change. */
static dynsa_status consider_record(void *context, const struct catalog_record *record) {
    struct candidate_collector *collector = context;
    if (!scope_has_path(collector->scope, record->path))
        return DYNSA_OK;
    const struct file_stamp stamp =
        path_is_of_file(record->path) ? path_stamp(record->path) : record->stamp;
    int64_t latest = record->newest;
    if (stamps_equal(&stamp, &record->stamp) && !record->has_steps)
        return DYNSA_OK;
    if (!stamps_equal(&stamp, &record->stamp)) {
        const int64_t changed =
            (stamp.written > stamp.changed ? stamp.written : stamp.changed) / 1000;
        latest = changed > latest ? changed : latest;
        latest = stamp.kind == REGULAR_FILE ? latest : INT64_MAX;
    }
    return latest < collector->scope->since ? DYNSA_OK
                                            : add_candidate_history(collector, record->key, latest);
}

static dynsa_status consider_key(void *context, const struct store_entry *entries, size_t count) {
    (void)count;
    return add_candidate_history(context, entries->key, INT64_MAX);
}

/* The changed histories are listed first. One that is catalogued meanwhile is then in either list.
 * NOT_FOUND if a catalog has gone, and FORMAT if there is none to rely on. */
static dynsa_status ask_catalogs(struct candidate_collector *collector, struct folder *folder,
                                 const struct needed_grams *needed) {
    struct entries changed = {0};
    struct entries catalogs = {0};
    dynsa_status status = folder_list_changed(folder, &changed);
    for (size_t i = 0; status == DYNSA_OK && i < changed.count; i++)
        if (changed.at[i].key > THE_CATALOG)
            status = consider_key(collector, &changed.at[i], 1);
    if (status == DYNSA_OK)
        status = catalog_list(folder, &catalogs, &(uint64_t){0});
    for (size_t i = 0; status == DYNSA_OK && i < catalogs.count; i++)
        status = catalog_search(folder, &catalogs.at[i], needed, consider_record, collector);
    if (status == DYNSA_ERROR_FORMAT)
        (void)catalog_drop(folder);
    if (status == DYNSA_OK && !catalogs.count)
        status = DYNSA_ERROR_FORMAT;
    entries_free(&changed, folder->memory);
    entries_free(&catalogs, folder->memory);
    return status;
}

static bool has_earlier_loss(const void *first, const void *second) {
    const struct candidate_history *a = first;
    const struct candidate_history *b = second;
    return a->latest != b->latest ? a->latest < b->latest : a->key < b->key;
}

dynsa_status candidates_collect(struct candidate_histories *out, struct folder *folder,
                                const struct needed_grams *needed,
                                const struct search_scope *scope) {
    struct candidate_collector collector = {out, folder->memory, scope};
    dynsa_status status = ask_catalogs(&collector, folder, needed);
    if (status != DYNSA_OK && status != DYNSA_ERROR_MEMORY) {
        out->count = 0;
        status = history_visit_keys(folder, consider_key, &collector);
    }
    heapsort_items(out->at, out->count, sizeof *out->at, has_earlier_loss);
    return status;
}
