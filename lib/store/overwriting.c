/* The public calls around a host's save of its file. What the save overwrites is stored first, and
 * a save under another path takes the history along. */
#include "base/system/clock.h"
#include "store/history/moving.h"
#include "store/store.h"

#include <dynsa/recorder.h>

/* Stores what another program has written to the file, as a branch off the saved version. */
static dynsa_status keep_outside_change(dynsa_document *document, const dynsa_text *old) {
    struct history *history = &document->history;
    const struct file_stamp stamp = history_stamp_now(history);
    dynsa_version current = 0;
    if (stamp.kind != REGULAR_FILE || stamps_equal(&stamp, &document->erased_stamp) ||
        (!old && stamps_equal(&stamp, &history->note.stamp)))
        return DYNSA_OK;
    dynsa_status status = dynsa_text_commit(history->text, &current);
    if (status != DYNSA_OK)
        return status;
    status = dynsa_text_checkout(history->text, history->note.saved);
    history->note.is_raw = true; /* bytes in an unknown encoding are better than none */
    if (status == DYNSA_OK || status == DYNSA_NOT_FOUND)
        status = history_step_to_file(history, &stamp, old);
    const dynsa_status back = dynsa_text_checkout(history->text, current);
    if (status != DYNSA_OK || back != DYNSA_OK)
        return status == DYNSA_OK ? back : status;
    document->notes++;
    (void)dynsa_document_store(document);
    return DYNSA_OK;
}

static dynsa_status catch_up_target(struct history *target, const dynsa_text *old) {
    const struct file_stamp stamp = history_stamp_now(target);
    dynsa_status status = DYNSA_OK;
    if (stamp.kind != REGULAR_FILE)
        return DYNSA_OK;
    if (old && !target->text) {
        struct version_map map = {0};
        status =
            text_copy_from(target->options, target->folder->memory, old,
                           dynsa_text_version(old, NULL), DYNSA_NO_VERSION, &map, &target->text);
        version_map_free(&map, target->folder->memory);
    }
    target->note.is_raw = true;
    return status == DYNSA_OK ? history_catch_up(target, &stamp, old) : status;
}

/* Reads the history of another path into `target`, and merges it into the text. With `reads_file`,
 * what the file there holds is stored first. */
static dynsa_status take_in_target(dynsa_document *document, const char *path, bool reads_file,
                                   const dynsa_text *old) {
    struct history *target = &document->target;
    dynsa_private_reason reason = DYNSA_NOT_PRIVATE;
    const bool is_named_private = document->info.private_reason != DYNSA_NOT_PRIVATE;
    history_end(target);
    history_init(target, &document->store->folder, &document->store->options, key_of_path(path));
    dynsa_status status = document->has_read ? history_read_path(target, path) : DYNSA_OK;
    if (status == DYNSA_ERROR_IO) {
        history_free(target);
        target->own = (struct store_entry){0};
        status = DYNSA_OK;
    }
    if (!target->text)
        note_init(&target->note, path, 0);
    if (status == DYNSA_OK && reads_file)
        status = catch_up_target(target, old);
    if (status == DYNSA_OK)
        status = store_judge(document->store, path, target->text, &reason);
    if (reason && !document->info.private_reason)
        document->info.private_reason = reason;
    if (status == DYNSA_OK)
        status = dynsa_document_check_privacy(document);
    const bool has_any = target->text && (target->own.kind || dynsa_text_length(target->text));
    if (status == DYNSA_OK && has_any && reads_file && document->has_read && document->is_allowed &&
        !reason && !is_named_private)
        (void)history_write(target);
    if (status == DYNSA_OK && has_any)
        status = history_merge(&document->history, target->text, &target->note);
    dynsa_text_free(target->text);
    target->text = NULL;
    target->key = status == DYNSA_OK ? target->key : 0;
    return status;
}

/* Spells the path of a save; as an empty string if it is null or the document's own. */
static dynsa_status spell_other_path(const dynsa_document *document, const char *path,
                                     char spelled[PATH_BYTES]) {
    *spelled = '\0';
    const dynsa_status status = path ? path_spell(path, spelled) : DYNSA_OK;
    if (status == DYNSA_OK && strcmp(spelled, document->history.note.path) == 0)
        *spelled = '\0';
    return status;
}

dynsa_status dynsa_document_overwriting(dynsa_document *document, const char *path,
                                        const dynsa_text *old) {
    char other[PATH_BYTES];
    dynsa_status status = document ? spell_other_path(document, path, other) : DYNSA_ERROR_ARGUMENT;
    const size_t length = status == DYNSA_OK ? dynsa_text_length(document->history.text) : 0;
    /* A recorder that finds the file's new bytes in the history does not add them again. A text
     * that is over the cap is left for the next poll to tell of. */
    if (status == DYNSA_OK && document->storing == STORES_HISTORY &&
        (*other || length <= DYNSA_RECORDED_LIMIT) && length <= document->store->cap)
        (void)dynsa_document_store(document);
    if (status == DYNSA_OK)
        status = document_judge_as_given(document, path);
    if (status == DYNSA_OK)
        status = dynsa_document_check_privacy(document);
    if (status != DYNSA_OK)
        return status;
    return *other ? take_in_target(document, other, true, old) : keep_outside_change(document, old);
}

static struct earlier_name name_of_history(const struct history *history) {
    return (struct earlier_name){
        history->key, version_fingerprint(history->text, oldest_version_of(history->text).version)};
}

/* Makes the target's path the document's own. The old path keeps what was stored under it, unless
 * it never had a file. */
static void switch_to_target(dynsa_document *document) {
    struct history *history = &document->history;
    struct history *target = &document->target;
    document_end_write(document);
    own_work_end(&document->work, history->folder, false);
    if (history->own.kind && !history->note.mode && !document->had_past)
        history_remove(history);
    else if (document->info.has_past)
        note_add_earlier(&history->note, name_of_history(history));
    history_end(history);
    history->key = target->key;
    history->epoch = target->epoch;
    history->own = (struct store_entry){0};
    history->superseded = target->superseded;
    history->work = target->work;
    if (target->own.kind)
        (void)entries_add(&history->superseded, history->folder->memory, target->own);
    memcpy(history->linked, target->linked, sizeof history->linked);
    (void)string_append(history->note.path, target->note.path);
    history->note.stamp = UNKNOWN_STAMP;
    history->note.last = history->note.former = (struct trace){0};
    document->info.has_past = document->had_past = target->own.kind != NO_ENTRY;
    document->has_stored_index = false;
    document->is_wanted = true;
    history_init(target, history->folder, &document->store->options, 0);
}

/* Commits the first text that the host gives. It is what the file held already, and so is no edit.
 */
static dynsa_status take_first_text(dynsa_document *document, const struct file_stamp *stamp) {
    struct history *history = &document->history;
    const bool is_new = !document->had_past && !history->superseded.count;
    const int64_t time = history_time_of_change(history, stamp);
    dynsa_status status = dynsa_text_commit_at(history->text, time, NULL);
    if (status != DYNSA_OK || !is_new)
        return status;
    status = dynsa_text_forget(history->text);
    history->note.saved = dynsa_text_version(history->text, NULL);
    if (status == DYNSA_OK && stamp->written && stamp->written / 1000 < time)
        text_set_first_time(history->text, stamp->written / 1000);
    return status;
}

dynsa_status dynsa_document_saved(dynsa_document *document, const char *path) {
    char other[PATH_BYTES];
    dynsa_status status = document ? spell_other_path(document, path, other) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = document_judge_as_given(document, path);
    if (status == DYNSA_OK && *other && document->target.key != key_of_path(other))
        status = take_in_target(document, other, false, NULL);
    if (status != DYNSA_OK)
        return status;
    struct history *history = &document->history;
    const struct file_stamp stamp =
        *other ? (path_is_of_file(other) ? path_stamp(other) : UNKNOWN_STAMP)
               : history_stamp_now(history);
    status = document->awaits_host ? take_first_text(document, &stamp)
                                   : dynsa_text_commit(history->text, NULL);
    if (status != DYNSA_OK)
        return status;
    if (*other)
        switch_to_target(document);
    const bool is_other_version = dynsa_text_version(history->text, NULL) != history->note.saved;
    document->notes += *other || is_other_version || !stamps_equal(&stamp, &history->note.stamp);
    history_note_file(history, &stamp, document->awaits_host);
    document->awaits_host = false;
    for (size_t i = 0; i < document->offers.count; i++)
        document->offers.at[i].is_outdated |= is_other_version;
    if (*other)
        return document_begin_storing(document);
    if (document->work.marker.first && !document->running)
        (void)document_mark_work(document, DYNSA_NO_VERSION);
    return DYNSA_OK;
}

dynsa_status dynsa_document_copied_from(dynsa_document *document, const dynsa_document *original) {
    if (!document || !original)
        return DYNSA_ERROR_ARGUMENT;
    if (!document->info.private_reason)
        document->info.private_reason = original->info.private_reason;
    note_add_earlier(&document->history.note, name_of_history(&original->history));
    document->is_wanted |= original->info.has_past || original->is_wanted;
    document->notes++;
    return dynsa_document_check_privacy(document);
}
