/* When an open file is stored, and what goes into the folder. */
#include "base/system/clock.h"
#include "store/history/released.h"
#include "store/store.h"

#include <dynsa/save.h>

/* In microseconds. */
enum {
    STORING_PAUSE = 800000,
    LONGEST_UNSTORED = 3000000,
    REST_BEFORE_INDEX = 3000000,
    RETRY_AFTER = 10000000,
    LOOK_FOR_ERASURE_AFTER = 100000
};

/* A shorter text is indexed so quickly that its index is not worth storing. */
enum { WORTH_STORING_INDEX = 1 << 20 };

void store_prepare(dynsa_store *store) {
    if (!store->has_taken_over)
        (void)released_take_archives(&store->folder, &store->options, store->released);
    store->has_taken_over = true;
}

/* A text with no file is judged by its contents alone. */
dynsa_status store_judge(const dynsa_store *store, const char *path, const dynsa_text *text,
                         dynsa_private_reason *out) {
    *out = DYNSA_NOT_PRIVATE;
    if (store->keeps_private)
        return DYNSA_OK;
    return dynsa_privacy_check(store->privacy, path[strlen(path) - 1] == '/' ? "untitled" : path,
                               text, out);
}

dynsa_status dynsa_document_check_privacy(dynsa_document *document) {
    if (!document)
        return DYNSA_ERROR_ARGUMENT;
    dynsa_status status = DYNSA_OK;
    if (!document->info.private_reason)
        status = store_judge(document->store, document->history.note.path, document->history.text,
                             &document->info.private_reason);
    if (document->info.private_reason && document->storing != STORES_NOTHING) {
        document_end_write(document);
        document->storing = STORES_NOTHING;
        own_work_end(&document->work, &document->store->folder, true);
    }
    return status;
}

bool document_mark_work(dynsa_document *document, dynsa_version unsaved) {
    if (!document->options.keeps_work)
        return true;
    if (!own_work_set(&document->work, &document->history, unsaved))
        return false;
    const struct store_entry plain = own_work_plain(&document->work);
    folder_path_of(&document->store->folder, &plain, document->crash_path);
    return true;
}

static struct stored_state state_now(const dynsa_document *document) {
    bool edited = false;
    const dynsa_version current = dynsa_text_version(document->history.text, &edited);
    return (struct stored_state){edited ? DYNSA_NO_VERSION - 1 : current, document->notes};
}

static bool is_behind(const dynsa_document *document, struct stored_state stored) {
    const struct stored_state now = state_now(document);
    return now.current != stored.current || now.notes != stored.notes;
}

static dynsa_status finish_write(dynsa_document *document, uint64_t microseconds) {
    struct history *history = &document->history;
    dynsa_status status = history_finish_writing(history, microseconds);
    if (status == DYNSA_PENDING)
        return status;
    /* An index that does not fit on the disk is not tried again. */
    const bool was_index = document->running == WRITING_INDEX;
    document->has_stored_index |= was_index && status != DYNSA_NOT_FOUND;
    document->running = NO_WRITE;
    if (status != DYNSA_OK)
        return was_index ? DYNSA_NOT_FOUND : status;
    document->stored = document->writing;
    document->info.has_past = true;
    const bool is_saved = document->stored.current == history->note.saved;
    if (!document_mark_work(document, is_saved ? DYNSA_NO_VERSION : document->stored.current))
        status = DYNSA_ERROR_IO;
    const int error = errno;
    store_apply_cap(document->store);
    errno = error;
    if (history->size <= document->store->cap || document->work.marker.first)
        return status;
    const bool had_index = document->has_stored_index && !document->refuses_index;
    document->refuses_index = true;
    return had_index ? status : DYNSA_ERROR_LIMIT;
}

void document_end_write(dynsa_document *document) {
    if (document->running == WRITING_INDEX)
        dynsa_text_save_cancel(document->history.text);
    if (document->running)
        (void)finish_write(document, DYNSA_UNTIL_DONE);
}

/* Starts a document's history anew in a later epoch. Its text stays as it is, and is stored again
 * only once it is edited. */
static dynsa_status begin_after_erasure(dynsa_document *document, uint64_t epoch) {
    struct history *history = &document->history;
    struct note *note = &history->note;
    const bool was_modified = differs_from_saved(document);
    if (document->running) {
        dynsa_text_save_cancel(history->text);
        (void)history_finish_writing(history, DYNSA_UNTIL_DONE);
        document->running = NO_WRITE;
    }
    const dynsa_status status =
        document->options.keeps_work ? DYNSA_OK : dynsa_text_forget(history->text);
    if (status != DYNSA_OK)
        return status;
    if (!document->options.keeps_work) {
        note->saved = note->last.version = dynsa_text_version(history->text, NULL);
        document->erased_stamp = note->stamp;
        note->stamp = was_modified ? UNKNOWN_STAMP : note->stamp;
        note->event_count = note->earlier_count = note->past_length = 0;
        note->former = (struct trace){0};
    } else if (document->storing == STORES_HISTORY) {
        document->storing = STORES_WORK;
    }
    history->epoch = epoch;
    history->own = (struct store_entry){0};
    history->superseded.count = document->offers.count = 0;
    own_work_end(&document->work, history->folder, false);
    document->stored = state_now(document);
    document->info.was_erased = true;
    document->info.has_past = document->had_past = document->is_wanted = document->has_new_edits =
        false;
    return DYNSA_OK;
}

dynsa_status document_look_for_erasure(dynsa_document *document, bool is_erased) {
    uint64_t epoch = document->history.epoch;
    const dynsa_status status =
        document->has_read ? folder_epoch(&document->store->folder, document->history.key, &epoch)
                           : DYNSA_OK;
    if (status != DYNSA_OK || (epoch <= document->history.epoch && !is_erased))
        return status;
    return begin_after_erasure(document, epoch);
}

static bool has_room_for_index(const dynsa_document *document) {
    const uint64_t length = dynsa_text_length(document->history.text);
    dynsa_statistics statistics;
    (void)dynsa_text_statistics(document->history.text, &statistics, sizeof statistics);
    return document->options.keeps_index && !document->refuses_index &&
           document->storing == STORES_HISTORY && length >= WORTH_STORING_INDEX &&
           length + statistics.index_memory <= document->store->cap;
}

static bool is_index_done(const dynsa_text *text) {
    dynsa_statistics statistics;
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    return !statistics.building &&
           (statistics.limited || statistics.owed_bytes < WORTH_STORING_INDEX);
}

/* A file that was only viewed is stored if it has gone or changed since, or to keep its index. */
static bool is_worth_storing(const dynsa_document *document) {
    if (document->awaits_host || document->is_wanted || document->info.was_erased)
        return document->is_wanted && !document->awaits_host;
    const struct file_stamp stamp = history_stamp_now(&document->history);
    return document->info.has_past || has_room_for_index(document) ||
           !stamps_equal(&stamp, &document->history.note.stamp);
}

static dynsa_status store_only_work(dynsa_document *document) {
    if (!document_mark_work(document, DYNSA_NO_VERSION))
        return DYNSA_ERROR_IO;
    const struct store_entry plain = own_work_plain(&document->work);
    dynsa_status status = dynsa_text_commit(document->history.text, NULL);
    if (status == DYNSA_OK && differs_from_saved(document))
        status = own_work_write_plain(&document->work, &document->history);
    else if (status == DYNSA_OK && !folder_remove(&document->store->folder, &plain))
        status = DYNSA_ERROR_IO;
    if (status == DYNSA_OK)
        document->stored = state_now(document);
    return status;
}

/* Every write begins here, and so asks whether the text is private by now. */
static dynsa_status start_write(dynsa_document *document, enum running_write kind) {
    dynsa_status status = dynsa_document_check_privacy(document);
    if (status != DYNSA_OK || document->storing == STORES_NOTHING)
        return status == DYNSA_OK ? DYNSA_NOT_FOUND : status;
    if (document->storing == STORES_HISTORY &&
        dynsa_text_length(document->history.text) > document->store->cap) {
        document->storing = document->options.keeps_work ? STORES_WORK : STORES_NOTHING;
        return DYNSA_ERROR_LIMIT;
    }
    document->behind_since = 0;
    if (document->storing == STORES_WORK)
        return store_only_work(document);
    unsigned flags = kind == WRITING_STEPS ? DYNSA_SAVE_NO_NEW_INDEX : 0;
    if (!has_room_for_index(document))
        flags = DYNSA_SAVE_NO_INDEX;
    document->history.note.is_only_recorded = false;
    status = history_start_writing(&document->history, flags);
    document->running = status == DYNSA_OK ? kind : NO_WRITE;
    document->writing = state_now(document);
    return status;
}

static bool is_storing(const dynsa_document *document) {
    return document->is_allowed && document->storing != STORES_NOTHING;
}

/* Writes and waits, and tries again while another process supersedes or erases the entry. */
static dynsa_status write_now(dynsa_document *document, enum running_write kind) {
    enum { MOST_WRITES = 100 };
    dynsa_status status = DYNSA_NOT_FOUND;
    for (size_t tries = 0; status == DYNSA_NOT_FOUND && is_storing(document) && tries < MOST_WRITES;
         tries++) {
        const enum storing before = document->storing;
        status = start_write(document, kind);
        if (status == DYNSA_ERROR_LIMIT && before != document->storing && is_storing(document))
            status = start_write(document, kind);
        if (status == DYNSA_OK && document->running)
            status = finish_write(document, DYNSA_UNTIL_DONE);
        if (status != DYNSA_NOT_FOUND || kind == WRITING_INDEX)
            break;
        const dynsa_status looked = document_look_for_erasure(document, false);
        if (looked != DYNSA_OK ||
            (document->storing == STORES_HISTORY && !is_worth_storing(document)))
            return looked;
    }
    return status;
}

/* Unsaved work is written even if nothing has changed, since another process may have dropped it.
 */
static dynsa_status store_if_behind(dynsa_document *document, bool is_for_work) {
    document_end_write(document);
    dynsa_status status = document_look_for_erasure(document, false);
    if (status == DYNSA_OK)
        status = dynsa_document_check_privacy(document);
    if (status != DYNSA_OK || !is_storing(document))
        return status == DYNSA_OK ? DYNSA_NOT_FOUND : status;
    if (is_for_work || (is_behind(document, document->stored) && is_worth_storing(document)))
        return write_now(document, WRITING_STEPS);
    return DYNSA_OK;
}

dynsa_status dynsa_document_store(dynsa_document *document) {
    return document ? store_if_behind(document, false) : DYNSA_ERROR_ARGUMENT;
}

/* The history of a file that was never written is removed when its text is discarded. */
dynsa_status document_leave(dynsa_document *document, bool discard) {
    struct history *history = &document->history;
    const bool has_work = document->options.keeps_work && !discard && differs_from_saved(document);
    const bool is_unborn = !history->note.stamp.kind && !history->note.mode && !document->had_past;
    dynsa_status status = DYNSA_OK;
    if (is_unborn && !has_work && !document->offers.count) {
        document_end_write(document);
        if (history->own.kind)
            history_remove(history);
        status = is_storing(document) ? DYNSA_OK : DYNSA_NOT_FOUND;
    } else if (document->storing != STORES_WORK || has_work) {
        if (document->running == WRITING_INDEX && !has_work)
            (void)finish_write(document, DYNSA_UNTIL_DONE);
        status = store_if_behind(document, has_work);
    }
    if (status == DYNSA_OK && !has_work && history->own.kind && has_room_for_index(document) &&
        !document->has_stored_index)
        (void)write_now(document, WRITING_INDEX);
    own_work_end(&document->work, history->folder, has_work);
    return status;
}

static enum running_write write_that_is_due(dynsa_document *document, uint64_t now,
                                            bool *is_pending) {
    *is_pending = is_behind(document, document->running ? document->writing : document->stored) &&
                  is_worth_storing(document);
    if (*is_pending && !document->behind_since)
        document->behind_since = now;
    if (now < document->retry || document->running == WRITING_STEPS)
        return NO_WRITE;
    if (*is_pending) {
        const bool is_due = !differs_from_saved(document) ||
                            now - document->last_edit >= STORING_PAUSE ||
                            now - document->behind_since >= LONGEST_UNSTORED;
        return is_due ? WRITING_STEPS : NO_WRITE;
    }
    if (!has_room_for_index(document) || document->running)
        return NO_WRITE;
    document->has_stored_index &= is_index_done(document->history.text);
    const bool is_due = !document->has_stored_index && is_index_done(document->history.text) &&
                        now - document->last_edit >= REST_BEFORE_INDEX;
    return is_due ? WRITING_INDEX : NO_WRITE;
}

static dynsa_status go_on_storing(dynsa_document *document, uint64_t now) {
    const uint64_t wait =
        document->history.text->index.segments.workers.count ? 0 : DYNSA_UNTIL_DONE;
    dynsa_status status = document->running ? finish_write(document, wait) : DYNSA_OK;
    if (status != DYNSA_OK && status != DYNSA_PENDING && status != DYNSA_NOT_FOUND)
        return status;
    if (status == DYNSA_NOT_FOUND || (now >= document->next_look && now >= document->retry)) {
        document->next_look = now + LOOK_FOR_ERASURE_AFTER;
        status = document_look_for_erasure(document, false);
        if (status != DYNSA_OK)
            return status;
    }
    bool is_pending = false;
    const enum running_write due =
        is_storing(document) ? write_that_is_due(document, now, &is_pending) : NO_WRITE;
    if (!due)
        return is_pending || document->running ? DYNSA_PENDING : DYNSA_OK;
    document_end_write(document);
    status = start_write(document, due);
    if (status == DYNSA_OK && document->running && wait)
        status = finish_write(document, wait);
    return status == DYNSA_OK || status == DYNSA_NOT_FOUND ? DYNSA_PENDING : status;
}

dynsa_status dynsa_document_poll(dynsa_document *document) {
    if (!document)
        return DYNSA_ERROR_ARGUMENT;
    const uint64_t now = clock_steady();
    if (document->has_new_edits)
        document->last_edit = now;
    document->has_new_edits = false;
    const dynsa_status status = go_on_storing(document, now);
    if (status != DYNSA_OK && status != DYNSA_PENDING)
        document->retry = now + RETRY_AFTER;
    return status;
}
