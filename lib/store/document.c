/* The public calls that open, describe and close a file. */
#include "base/options.h"
#include "base/system/clock.h"
#include "store/history/moving.h"
#include "store/history/released.h"
#include "store/privacy/privacy.h"
#include "store/store.h"

#include <dynsa/recorder.h>

static void document_notice_edit(struct listener *listener, size_t offset, size_t old_length,
                                 size_t new_length) {
    (void)offset, (void)old_length, (void)new_length;
    dynsa_document *document = CONTAINER_OF(listener, dynsa_document, listener);
    document->has_new_edits = true;
    document->is_wanted |= !document->awaits_host;
}

static enum storing storing_for(const dynsa_document *document) {
    const char *path = document->history.note.path;
    if (document->options.is_read_only || document->info.error || document->info.private_reason)
        return STORES_NOTHING;
    if (path[strlen(path) - 1] != '/' &&
        !(document->info.was_erased && document->options.keeps_work))
        return STORES_HISTORY;
    return document->options.keeps_work ? STORES_WORK : STORES_NOTHING;
}

static bool is_turned_off(const dynsa_document *document) {
    return !document->options.is_read_only && !document->store->keeps_private &&
           dynsa_history_is_turned_off();
}

/* A folder that cannot be used is no error: the file then stores nothing. */
static dynsa_status note_failure(dynsa_document *document, dynsa_status status) {
    if (status != DYNSA_ERROR_IO)
        return status;
    document->info.error = errno ? errno : EIO;
    document->storing = STORES_NOTHING;
    document->has_read = false;
    return DYNSA_OK;
}

static dynsa_status read_stored(dynsa_document *document, const char *path) {
    dynsa_store *store = document->store;
    struct history *history = &document->history;
    store_prepare(store);
    if (document->options.keeps_work)
        released_take_crashes(&store->folder, store->released, path);
    history->sets_aside = !document->options.is_read_only;
    document->has_read = true;
    const dynsa_status status = history_read_path(history, path);
    if (status != DYNSA_OK)
        history_free(history);
    document->info.was_damaged = history->damaged.kind != NO_ENTRY;
    document->info.has_past = document->had_past = history->text != NULL;
    return note_failure(document, status);
}

static dynsa_status begin_new_history(dynsa_document *document, const char *path,
                                      dynsa_text *fresh) {
    struct history *history = &document->history;
    note_init(&history->note, path, 0);
    const struct file_stamp stamp = history_stamp_now(history);
    if (!fresh && document->options.reads_file && path_is_of_file(path))
        return history_catch_up(history, &stamp, NULL);
    if (!fresh) {
        document->awaits_host = true;
        return dynsa_text_new(history->options, NULL, 0, &history->text);
    }
    if (oldest_version_of(fresh).version == dynsa_text_version(fresh, NULL) && stamp.written)
        text_set_first_time(fresh, history_time_of_change(history, &stamp));
    history->text = fresh;
    history->note.saved = dynsa_text_version(fresh, NULL);
    history_note_file(history, &stamp, true);
    return DYNSA_OK;
}

static dynsa_status go_on_with_history(dynsa_document *document, const dynsa_text *fresh) {
    struct history *history = &document->history;
    const struct file_stamp stamp = history_stamp_now(history);
    document->stored = (struct stored_state){history->note.saved, document->notes};
    document->notes += history->superseded.count || !stamps_equal(&stamp, &history->note.stamp);
    document->awaits_host = !fresh && !document->options.reads_file;
    if (document->awaits_host || (!fresh && !path_is_of_file(history->note.path)))
        return DYNSA_OK;
    const dynsa_status status = history_catch_up(history, &stamp, fresh);
    document->info.is_undecoded = status == DYNSA_NOT_FOUND;
    return document->info.is_undecoded ? DYNSA_OK : status;
}

dynsa_status document_begin_storing(dynsa_document *document) {
    dynsa_status status = dynsa_document_check_privacy(document);
    document->storing = storing_for(document);
    if (status == DYNSA_OK && document->has_read && document->options.keeps_work)
        status = offers_collect(&document->offers, &document->history, &document->info.is_shared);
    if (status == DYNSA_OK && document->is_allowed && document->storing != STORES_NOTHING &&
        !document_mark_work(document, DYNSA_NO_VERSION))
        status = DYNSA_ERROR_IO;
    return note_failure(document, status);
}

static void free_document(dynsa_document *document) {
    struct memory *memory = &document->store->memory;
    const int error = errno;
    own_work_end(&document->work, &document->store->folder, false);
    offers_free(&document->offers, memory);
    history_end(&document->history);
    history_end(&document->target);
    memory_free(memory, document, 1, sizeof *document);
    errno = error;
}

dynsa_status document_judge_as_given(dynsa_document *document, const char *path) {
    if (!path || document->info.private_reason)
        return DYNSA_OK;
    return store_judge(document->store, path, NULL, &document->info.private_reason);
}

static dynsa_status open_document(dynsa_document *document, const char *path, dynsa_text *fresh) {
    dynsa_status status = fresh ? dynsa_text_commit(fresh, NULL) : DYNSA_OK;
    document->is_allowed = !document->options.in_memory && !is_turned_off(document);
    if (status == DYNSA_OK && document->is_allowed)
        status = read_stored(document, path);
    if (status == DYNSA_OK)
        status = document->history.text ? go_on_with_history(document, fresh)
                                        : begin_new_history(document, path, fresh);
    return status == DYNSA_OK ? document_begin_storing(document) : status;
}

dynsa_status dynsa_store_open(dynsa_store *store, const char *path,
                              const dynsa_document_options *options, dynsa_text **text,
                              dynsa_document **out) {
    char spelled[PATH_BYTES];
    dynsa_options text_options;
    if (!store || !text || !out ||
        !options_read(options && options->text ? options->text : &store->options, &text_options))
        return DYNSA_ERROR_ARGUMENT;
    dynsa_status status = path_spell(path, spelled);
    if (status != DYNSA_OK)
        return status;
    privacy_read_users_list(store->privacy);
    dynsa_document *document = memory_alloc_zeroed(&store->memory, 1, sizeof *document);
    if (!document)
        return DYNSA_ERROR_MEMORY;
    document->store = store;
    document->options = options ? *options : (dynsa_document_options){0};
    document->text_options = text_options;
    document->text_options.flags = (text_options.flags & ~DYNSA_BORROW) | DYNSA_READ_WHOLE;
    document->storing = STORES_NOTHING;
    document->stored.current = DYNSA_NO_VERSION;
    document->opened = system_time(CALENDAR_CLOCK);
    document->last_edit = clock_steady();
    history_init(&document->history, &store->folder, &document->text_options, key_of_path(spelled));
    history_init(&document->target, &store->folder, &store->options, 0);
    status = document_judge_as_given(document, path);
    if (status == DYNSA_OK)
        status = open_document(document, spelled, *text);
    if (document->history.text != *text)
        dynsa_text_free(status == DYNSA_OK ? *text : document->history.text);
    if (status != DYNSA_OK) {
        free_document(document);
        return status;
    }
    ASSERT(document->history.text);
    *text = document->history.text;
    document->listener.notice = document_notice_edit;
    list_append(&(*text)->listeners, &document->listener.link);
    link_init(&document->link);
    if (!document->options.is_read_only)
        list_append(&store->documents, &document->link);
    *out = document;
    return DYNSA_OK;
}

dynsa_status dynsa_document_close(dynsa_document *document, bool discard) {
    if (!document)
        return DYNSA_OK;
    struct link *searches = &document->store->searches;
    for (struct link *at = searches->next; at != searches && !document->options.is_read_only;
         at = at->next) {
        struct store_search_link *search = CONTAINER_OF(at, struct store_search_link, link);
        search->end(search);
    }
    const dynsa_status status = document_leave(document, discard);
    link_remove(&document->listener.link);
    link_remove(&document->link);
    free_document(document);
    return status;
}

/* Merging moves the text to other versions and back, which is no edit. */
dynsa_status dynsa_document_refresh(dynsa_document *document) {
    if (!document)
        return DYNSA_ERROR_ARGUMENT;
    if (!document->is_allowed || !document->has_read ||
        (document->info.was_erased && document->options.keeps_work))
        return dynsa_text_commit(document->history.text, NULL);
    document_end_write(document);
    dynsa_status status = document_look_for_erasure(document, false);
    const bool was_wanted = document->is_wanted;
    if (status == DYNSA_OK)
        status = dynsa_text_commit(document->history.text, NULL);
    if (status == DYNSA_OK)
        status = history_read(&document->history);
    document->is_wanted = was_wanted;
    return status;
}

dynsa_status dynsa_document_allow(dynsa_document *document, bool is_allowed) {
    if (!document)
        return DYNSA_ERROR_ARGUMENT;
    if (!is_allowed)
        document_end_write(document);
    document->is_allowed = is_allowed && !is_turned_off(document);
    if (!document->is_allowed || document->has_read || document->info.error)
        return DYNSA_OK;
    store_prepare(document->store);
    uint64_t epoch = 0;
    dynsa_status status = folder_epoch(&document->store->folder, document->history.key, &epoch);
    if (status != DYNSA_OK)
        return status;
    /* What was erased before the opening is not in this text. */
    document->history.epoch = epoch < (uint64_t)document->opened ? epoch : 0;
    document->has_read = true;
    status = dynsa_document_refresh(document);
    document->info.has_past = document->had_past = document->history.superseded.count > 0;
    return status;
}

/* What the file last held, if the text is empty because the file was removed, or removed and made
 * anew. */
static dynsa_version version_before_removal(const dynsa_document *document) {
    const struct history *history = &document->history;
    const struct note *note = &history->note;
    if (dynsa_text_length(history->text) || differs_from_saved(document) ||
        note_kind_of(note, note->saved) == DYNSA_VERSION_EDITED)
        return DYNSA_NO_VERSION;
    const dynsa_version_info before =
        version_info_of(history->text, version_info_of(history->text, note->saved).parent);
    return before.length ? before.version : DYNSA_NO_VERSION;
}

dynsa_document_info dynsa_document_describe(const dynsa_document *document) {
    if (!document)
        return (dynsa_document_info){.path = "",
                                     .saved = DYNSA_NO_VERSION,
                                     .removed = DYNSA_NO_VERSION,
                                     .work = DYNSA_NO_VERSION};
    const struct offered_work *work =
        document->offers.count ? &document->offers.at[document->offers.count - 1] : NULL;
    dynsa_document_info info = document->info;
    const dynsa_version_info saved =
        version_info_of(document->history.text, document->history.note.saved);
    info.is_elsewhere = note_step_is_no_loss(&document->history.note, &saved);
    info.path = document->history.note.path;
    info.saved = document->history.note.saved;
    info.mode = document->history.note.mode;
    info.removed = version_before_removal(document);
    info.work = work ? work->version : DYNSA_NO_VERSION;
    info.work_is_outdated = work && work->is_outdated;
    info.crash_path = document->work.marker.kind ? document->crash_path : NULL;
    info.is_stored = document->is_allowed && document->storing == STORES_HISTORY;
    return info;
}

void dynsa_document_drop_work(dynsa_document *document) {
    if (document)
        offers_drop_newest(&document->offers, &document->store->folder);
}

dynsa_version_kind dynsa_document_version_kind(const dynsa_document *document,
                                               dynsa_version version) {
    return document ? note_kind_of(&document->history.note, version) : DYNSA_VERSION_EDITED;
}

unsigned dynsa_document_file_at(const dynsa_document *document, int64_t time, char *path) {
    return document && path ? note_file_at(&document->history.note, time, path) : 0;
}
