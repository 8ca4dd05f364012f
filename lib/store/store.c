/* The public calls about a store, and about histories that are not open. */
#include "store/store.h"

#include "base/options.h"
#include "store/catalog/catalog.h"
#include "store/history/moving.h"
#include "store/history/released.h"

#include <dynsa/save.h>

static dynsa_status name_folders(dynsa_store *store, const char *named) {
    char *path = store->folder.path;
    if (named) {
        const dynsa_status status = path_spell(named, path);
        if (status != DYNSA_OK)
            return status;
    } else {
        path_of_state(false, path);
        path_of_state(true, store->released);
    }
    return strlen(path) < PATH_BYTES - 2 * LONGEST_ENTRY ? DYNSA_OK : DYNSA_ERROR_LIMIT;
}

dynsa_status dynsa_store_new(const dynsa_options *options, const dynsa_store_options *settings,
                             dynsa_store **out) {
    const dynsa_store_options own = settings ? *settings : (dynsa_store_options){0};
    dynsa_options read;
    if (!out || !options_read(options, &read))
        return DYNSA_ERROR_ARGUMENT;
    struct memory memory = memory_open(read.allocator);
    dynsa_store *store = memory_alloc_zeroed(&memory, 1, sizeof *store);
    if (!store)
        return DYNSA_ERROR_MEMORY;
    store->memory = memory;
    store->options = (dynsa_options){.allocator = read.allocator, .flags = DYNSA_NO_THREADS};
    store->folder.memory = &store->memory;
    store->cap = own.cap ? own.cap : DYNSA_USUAL_CAP;
    store->keeps_private = own.keeps_private;
    link_init(&store->documents);
    link_init(&store->searches);
    dynsa_status status = name_folders(store, own.folder);
    if (status == DYNSA_OK)
        status = dynsa_privacy_new(options, &store->privacy);
    if (status == DYNSA_OK)
        *out = store;
    else
        dynsa_store_free(store);
    return status;
}

/* A cap that the user has lowered counts even if nothing was written. */
void dynsa_store_free(dynsa_store *store) {
    if (!store)
        return;
    if (store->has_taken_over && store->cap < DYNSA_USUAL_CAP)
        store_apply_cap(store);
    store_note_usage(store);
    dynsa_privacy_free(store->privacy);
    memory_free(&store->memory, store, 1, sizeof *store);
}

const char *dynsa_store_folder(const dynsa_store *store) {
    return store ? store->folder.path : "";
}

typedef dynsa_status history_action(void *context, struct history *history);

struct store_walk {
    dynsa_store *store;
    const char *within; /* null for all */
    history_action *act;
    void *context;
    size_t count;
};

/* A damaged history has no path, and is shown only among all. */
static dynsa_status walk_stored(struct store_walk *walk, uint64_t key,
                                const struct store_entry *aside) {
    struct history history;
    history_init(&history, &walk->store->folder, &walk->store->options, key);
    dynsa_status status = history_read(&history);
    if (aside)
        history.damaged = *aside;
    const bool is_chosen = history.text
                               ? !walk->within || path_is_within(history.note.path, walk->within)
                               : !walk->within && history.damaged.kind;
    if (status == DYNSA_OK && is_chosen) {
        walk->count++;
        status = walk->act(walk->context, &history);
    }
    history_free(&history);
    return status;
}

static dynsa_status walk_key(void *context, const struct store_entry *entries, size_t count) {
    const struct store_entry *aside = NULL;
    for (size_t i = 0; i < count; i++)
        aside = entries[i].kind == DAMAGED_ENTRY ? &entries[i] : aside;
    return walk_stored(context, entries->key, aside);
}

static dynsa_status follow_path(dynsa_store *store, const char *path,
                                const struct file_stamp *stamp) {
    struct history history;
    history_init(&history, &store->folder, &store->options, key_of_path(path));
    dynsa_status status = history_read(&history);
    if (status == DYNSA_OK)
        status = history_follow(&history, path, stamp);
    history_free(&history);
    return status;
}

/* Acts on the histories at or under a path, or with null on all. A path that has a history, and is
 * no folder now, is taken for a file. */
static dynsa_status for_histories(dynsa_store *store, const char *within, history_action *act,
                                  void *context) {
    struct store_walk walk = {store, within, act, context, 0};
    const struct file_stamp stamp =
        within && path_is_of_file(within) ? path_stamp(within) : (struct file_stamp){0};
    store_prepare(store);
    dynsa_status status =
        stamp.kind == REGULAR_FILE ? follow_path(store, within, &stamp) : DYNSA_OK;
    if (status == DYNSA_OK && within && stamp.kind != FOLDER)
        status = walk_stored(&walk, key_of_path(within), NULL);
    if (status == DYNSA_OK && !walk.count && stamp.kind != REGULAR_FILE)
        status = history_visit_keys(&store->folder, walk_key, &walk);
    return status == DYNSA_OK && !walk.count ? DYNSA_NOT_FOUND : status;
}

struct renaming {
    char from[PATH_BYTES], to[PATH_BYTES];
};

static dynsa_status rename_history(void *context, struct history *history) {
    const struct renaming *renaming = context;
    const char *rest = history->note.path + strlen(renaming->from);
    char path[PATH_BYTES];
    if (strlen(renaming->to) + strlen(rest) >= PATH_BYTES)
        return DYNSA_ERROR_LIMIT;
    (void)string_append(string_append(path, renaming->to), rest);
    struct history moved;
    history_init(&moved, history->folder, history->options, key_of_path(path));
    dynsa_status status = history_read(&moved);
    if (status == DYNSA_OK)
        status = history_move(history, &moved, path);
    history_free(&moved);
    return status;
}

dynsa_status dynsa_store_renamed(dynsa_store *store, const char *from, const char *to) {
    struct renaming renaming;
    dynsa_status status =
        store && from && to ? path_spell(from, renaming.from) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = path_spell(to, renaming.to);
    if (status != DYNSA_OK || path_is_within(renaming.to, renaming.from))
        return status;
    return for_histories(store, renaming.from, rename_history, &renaming);
}

static dynsa_status note_removal(void *context, struct history *history) {
    (void)context;
    const struct file_stamp none = {0};
    if (!history->note.stamp.kind ||
        (path_is_of_file(history->note.path) && history_stamp_now(history).kind))
        return DYNSA_OK;
    const dynsa_status status = history_catch_up(history, &none, NULL);
    return status == DYNSA_OK ? history_write(history) : status;
}

dynsa_status dynsa_store_removed(dynsa_store *store, const char *path) {
    char spelled[PATH_BYTES];
    const dynsa_status status = store && path ? path_spell(path, spelled) : DYNSA_ERROR_ARGUMENT;
    return status == DYNSA_OK ? for_histories(store, spelled, note_removal, NULL) : status;
}

/* The new epoch is begun before anything is removed, so that all that a kill leaves is void. */
static dynsa_status erase_history(dynsa_store *store, struct history *history) {
    const dynsa_status status = folder_erase_key(&store->folder, history->key);
    history_remove(history);
    return status == DYNSA_OK && history->text
               ? released_erase(&store->folder, store->released, history->note.path)
               : status;
}

/* An earlier name may belong to an unrelated file by now, whose history stays. */
static dynsa_status erase_earlier_names(dynsa_store *store, const struct note *note) {
    dynsa_status status = DYNSA_OK;
    for (size_t i = 0; status == DYNSA_OK && i < note->earlier_count; i++) {
        struct history earlier;
        history_init(&earlier, &store->folder, &store->options, note->earlier[i].key);
        if (earlier.key <= THE_CATALOG)
            continue;
        status = history_read(&earlier);
        if (status == DYNSA_OK &&
            (!earlier.text || version_with_fingerprint(
                                  earlier.text, note->earlier[i].fingerprint) != DYNSA_NO_VERSION))
            status = erase_history(store, &earlier);
        history_free(&earlier);
    }
    return status;
}

static dynsa_status erase_with_earlier_names(void *context, struct history *history) {
    const dynsa_status status = erase_earlier_names(context, &history->note);
    return status == DYNSA_OK ? erase_history(context, history) : status;
}

static dynsa_status erase_all(dynsa_store *store) {
    struct folder *folder = &store->folder;
    struct entries entries = {0};
    if (!path_stamp(folder->path).kind)
        return DYNSA_OK;
    dynsa_status status = folder_erase_key(folder, ALL_FILES);
    uint64_t epoch = 0;
    if (status == DYNSA_OK)
        status = folder_epoch(folder, ALL_FILES, &epoch);
    for (unsigned subfolder = 0; status == DYNSA_OK && subfolder < SUBFOLDERS; subfolder++)
        status = folder_list_subfolder(folder, subfolder, &entries);
    for (size_t i = 0; status == DYNSA_OK && i < entries.count; i++)
        if (entries.at[i].epoch < epoch && !folder_remove(folder, &entries.at[i]))
            status = DYNSA_ERROR_IO;
    entries_free(&entries, folder->memory);
    return status;
}

/* Even with no history, the path may have unsaved work, or a host that has yet to store it. */
static dynsa_status erase_within(dynsa_store *store, const char *path) {
    dynsa_status status = DYNSA_OK;
    for (struct link *at = store->documents.next; status == DYNSA_OK && at != &store->documents;
         at = at->next) {
        const struct note *note = &CONTAINER_OF(at, dynsa_document, link)->history.note;
        if (path_is_within(note->path, path))
            status = erase_earlier_names(store, note);
    }
    if (status == DYNSA_OK)
        status = for_histories(store, path, erase_with_earlier_names, store);
    if (status != DYNSA_NOT_FOUND || !path_stamp(store->folder.path).kind)
        return status;
    status = folder_erase_key(&store->folder, key_of_path(path));
    return status == DYNSA_OK ? DYNSA_NOT_FOUND : status;
}

static dynsa_status first_error(dynsa_status first, dynsa_status second) {
    return first > DYNSA_NOT_FOUND || second == DYNSA_OK ? first : second;
}

/* Each place that may hold the history is erased, even after another has failed. */
dynsa_status dynsa_store_erase(dynsa_store *store, const char *path) {
    char spelled[PATH_BYTES];
    dynsa_status status = store ? path_spell(path, spelled) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    status = path ? erase_within(store, spelled) : erase_all(store);
    if (status != DYNSA_NOT_FOUND && path_stamp(store->folder.path).kind)
        status = first_error(status, catalog_drop(&store->folder));
    status =
        first_error(status, released_erase(&store->folder, store->released, path ? spelled : NULL));
    if (!path && *store->released)
        status = first_error(status, released_erase_plugin(&store->folder));
    for (struct link *at = store->documents.next; at != &store->documents; at = at->next) {
        dynsa_document *document = CONTAINER_OF(at, dynsa_document, link);
        const bool is_named = !path || path_is_within(document->history.note.path, spelled);
        status = first_error(status, document_look_for_erasure(document, is_named));
    }
    return status;
}

dynsa_status dynsa_store_import(dynsa_store *store, const char *path, const void *bytes,
                                size_t length, int64_t time) {
    char spelled[PATH_BYTES];
    dynsa_text *text = NULL;
    dynsa_status status = store && path ? path_spell(path, spelled) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = dynsa_text_import(&store->options, bytes, length, &text);
    if (status == DYNSA_OK)
        status = released_add_text(&store->folder, &store->options, spelled, text, time);
    dynsa_text_free(text);
    return status;
}

struct stored_listing {
    dynsa_store *store;
    dynsa_stored_visitor *visit;
    void *context;
};

static dynsa_status show_damaged(const struct stored_listing *listing,
                                 const struct history *history) {
    char path[PATH_BYTES];
    folder_path_of(history->folder, &history->damaged, path);
    const struct file_stamp stamp = path_stamp(path);
    const dynsa_stored_file file = {.path = path, .size = stamp.size, .time = stamp.written / 1000};
    return listing->visit(listing->context, &file) ? DYNSA_OK : DYNSA_PENDING;
}

/* Shows a history to the host's visitor. DYNSA_PENDING if that ends the listing. */
static dynsa_status show_history(void *context, struct history *history) {
    const struct stored_listing *listing = context;
    dynsa_status status = history->damaged.kind ? show_damaged(listing, history) : DYNSA_OK;
    if (status != DYNSA_OK || !history->text)
        return status;
    const char *path = history->note.path;
    dynsa_stored_file file = {path, history->text, history->size, newest_time_of(history->text),
                              .is_removed = !history_stamp_now(history).kind};
    for (size_t i = 0; i < history->work.count; i++)
        file.has_work |= entry_has_work(&history->work.at[i]);
    status =
        dynsa_privacy_check(listing->store->privacy, path[strlen(path) - 1] == '/' ? NULL : path,
                            history->text, &file.private_reason);
    if (status == DYNSA_ERROR_FORMAT) {
        history->damaged = history->own;
        return show_damaged(listing, history);
    }
    if (status != DYNSA_OK)
        return status;
    return listing->visit(listing->context, &file) ? DYNSA_OK : DYNSA_PENDING;
}

dynsa_status dynsa_store_list(dynsa_store *store, const char *path, dynsa_stored_visitor *visit,
                              void *context) {
    char spelled[PATH_BYTES];
    dynsa_status status = store && visit ? path_spell(path, spelled) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = for_histories(store, path ? spelled : NULL, show_history,
                               &(struct stored_listing){store, visit, context});
    return status == DYNSA_PENDING ? DYNSA_OK : status;
}
