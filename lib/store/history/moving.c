#include "store/history/moving.h"

#include "base/bytes.h"

/* Moves unsaved work to another history; with `is_former`, only the work that was done on the
 * former file. */
static void move_work(struct history *from, struct history *to, bool is_former) {
    for (size_t i = 0; i < from->work.count; i++) {
        const struct store_entry *work = &from->work.at[i];
        struct store_entry moved = *work;
        moved.key = to->key;
        moved.epoch = to->epoch;
        if (is_former &&
            version_with_fingerprint(from->text, work->second) > from->note.former.version)
            continue;
        if (folder_rename(from->folder, work, &moved))
            (void)entries_add(&to->work, to->folder->memory, moved);
    }
}

/* When a file was moved to a path. Moving a folder changes no stamp of its files, and is dated now.
 */
static int64_t time_of_move(const struct note *note, const char *path) {
    const int64_t changed = path_stamp(path).changed;
    const bool is_later =
        note->stamp.kind ? changed > note->stamp.changed : changed / 1000 > note->noted;
    return is_later ? changed / 1000 : system_time(CALENDAR_CLOCK);
}

/* Copies a history to a new path. `trace` is that of the file that has moved. With `is_kept`, its
 * old name keeps a history too, and the later versions are of the file that is there now. An editor
 * goes back to the version before a removal, but a recorder goes on from that, so that each time
 * has its version. */
static dynsa_status copy_history(struct history *from, struct history *to, const char *path,
                                 struct trace trace, bool is_kept) {
    struct note note = from->note;
    struct memory *memory = to->folder->memory;
    note.past_length = is_kept ? 0 : note.past_length;
    note_add_past(&note, memory, time_of_move(&note, path), is_kept ? 0 : note.mode,
                  is_kept ? "" : from->note.path);
    const dynsa_version root = oldest_version_of(from->text).version;
    dynsa_status status = DYNSA_OK;
    note.last = trace;
    note.former = (struct trace){0};
    if (version_info_of(from->text, trace.version).version != DYNSA_NO_VERSION &&
        (trace.identity || trace.contents) && (is_kept || !to->is_recording))
        note.saved = trace.version;
    if ((!note.stamp.kind && !to->is_recording) || note.saved != from->note.saved)
        note.stamp = UNKNOWN_STAMP;
    note_add_earlier(&note,
                     (struct earlier_name){from->key, version_fingerprint(from->text, root)});
    if (to->text) {
        status = history_merge(to, from->text, &note);
    } else {
        struct version_map map = {0};
        const dynsa_version last = is_kept && !from->work.count ? note.saved : DYNSA_NO_VERSION;
        status = text_copy_from(to->options, memory, from->text, root, last, &map, &to->text);
        note_renumber(&note, &map);
        version_map_free(&map, memory);
        note_init(&to->note, path, note.saved);
        to->note.is_only_recorded = note.is_only_recorded;
        note_add_lists(&to->note, &note);
        if (status == DYNSA_OK)
            history_unlist(to);
    }
    if (status != DYNSA_OK)
        return status;
    /* A host may have opened and saved the file under its new name already. */
    const bool is_known = to->note.last.identity && to->note.last.identity == trace.identity;
    if (!is_known) {
        note.former = to->note.last;
        note_take_file(&to->note, &note);
    }
    to->note.noted = system_time(CALENDAR_CLOCK);
    status = dynsa_text_checkout(to->text, to->note.saved);
    return status == DYNSA_OK ? history_write(to) : status;
}

dynsa_status history_move(struct history *from, struct history *to, const char *path) {
    const dynsa_status status = copy_history(from, to, path, from->note.last, false);
    if (status == DYNSA_OK) {
        move_work(from, to, false);
        history_remove(from);
    }
    return status;
}

static dynsa_status follow_from(struct history *from, struct history *to, const char *path,
                                const struct trace *wanted) {
    const struct note *note = &from->note;
    const struct file_stamp at_old_name = history_stamp_now(from);
    const bool is_last = wanted->identity && note->last.identity == wanted->identity;
    const bool is_former =
        wanted->identity && note->former.identity == wanted->identity && !is_last;
    const bool has_contents = wanted->contents && note->last.contents == wanted->contents;
    if (note_event_of(note, note->saved) & MOVED_AWAY)
        return DYNSA_OK;
    if (!at_old_name.kind && (is_last || has_contents))
        return history_move(from, to, path);
    if ((!is_last && !is_former) || identity_of(&at_old_name) == wanted->identity)
        return DYNSA_OK;
    const dynsa_status status =
        copy_history(from, to, path, is_last ? note->last : note->former, true);
    if (status == DYNSA_OK)
        move_work(from, to, is_former);
    return status;
}

static bool is_earlier_name(const struct history *history, uint64_t key) {
    for (size_t i = 0; history->text && i < history->note.earlier_count; i++)
        if (history->note.earlier[i].key == key)
            return true;
    return false;
}

static dynsa_status follow_links(struct history *history, const char *path, uint64_t key,
                                 const struct trace *wanted) {
    /* Many files may have had the same contents. */
    enum { MOST_FOLLOWED = 8 };
    struct entries links = {0};
    uint64_t epoch = 0;
    dynsa_status status = key ? folder_list_key(history->folder, key, &links, &epoch) : DYNSA_OK;
    for (size_t i = 0; status == DYNSA_OK && i < min_size(links.count, MOST_FOLLOWED); i++) {
        struct history from;
        history_init(&from, history->folder, history->options, links.at[i].first);
        if (links.at[i].kind != LINK_ENTRY || from.key == history->key || from.key <= THE_CATALOG)
            continue;
        status = history_read(&from);
        if (status == DYNSA_OK && !from.text)
            (void)folder_remove(history->folder, &links.at[i]);
        else if (status == DYNSA_OK)
            status = follow_from(&from, history, path, wanted);
        history_free(&from);
        if (key == wanted->contents && is_earlier_name(history, from.key))
            break;
    }
    entries_free(&links, history->folder->memory);
    return status;
}

dynsa_status history_follow(struct history *history, const char *path,
                            const struct file_stamp *stamp) {
    const struct trace wanted = trace_of_file(path, stamp, history->folder->memory);
    const dynsa_status status = follow_links(history, path, wanted.identity, &wanted);
    if (status != DYNSA_OK || (history->text && history->note.last.contents == wanted.contents))
        return status;
    return follow_links(history, path, wanted.contents, &wanted);
}

dynsa_status history_read_path(struct history *history, const char *path) {
    const dynsa_status status = history_read(history);
    const struct file_stamp stamp = path_is_of_file(path) ? path_stamp(path) : UNKNOWN_STAMP;
    if (status != DYNSA_OK || stamp.kind != REGULAR_FILE)
        return status;
    if (history->text && stamp.born && history->note.last.identity == identity_of(&stamp))
        return DYNSA_OK;
    return history_follow(history, path, &stamp);
}

bool history_find_new_name(const struct history *history, char out[PATH_BYTES]) {
    const uint64_t identity = history->note.last.identity;
    struct entries links = {0};
    bool is_found = false;
    if (identity > THE_CATALOG)
        (void)folder_list_key(history->folder, identity, &links, &(uint64_t){0});
    for (size_t i = 0; !is_found && i < links.count; i++) {
        struct history other;
        history_init(&other, history->folder, history->options, links.at[i].first);
        if (other.key != history->key && other.key > THE_CATALOG &&
            history_read(&other) == DYNSA_OK && other.text) {
            const struct file_stamp stamp = history_stamp_now(&other);
            is_found = identity_of(&stamp) == identity;
            (void)string_append(out, other.note.path);
        }
        history_free(&other);
    }
    entries_free(&links, history->folder->memory);
    return is_found;
}
