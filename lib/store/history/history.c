#include "store/history/history.h"

#include "store/history/first.h"
#include "text/text.h"

#include <dynsa/save.h>
#include <string.h>

/* How often a reader or a writer starts again because another process came between. */
enum { MOST_RESTARTS = 200 };

void history_init(struct history *history, struct folder *folder, const dynsa_options *options,
                  uint64_t key) {
    *history = (struct history){.folder = folder, .options = options, .key = key};
}

void history_end(struct history *history) {
    entries_free(&history->superseded, history->folder->memory);
    entries_free(&history->work, history->folder->memory);
}

void history_free(struct history *history) {
    dynsa_text_free(history->text);
    history->text = NULL;
    history_end(history);
}

/* If memory runs out, some more passages are listed. */
void history_unlist(const struct history *history) {
    const struct note *note = &history->note;
    dynsa_text *text = history->text;
    text->unlisted_count = 0;
    for (size_t i = 0; i < note->event_count; i++) {
        if (note->events[i].bits <= EVENT_KIND)
            continue;
        const dynsa_version_info info = version_info_of(text, note->events[i].version);
        if (!note_step_is_no_loss(note, &info))
            continue;
        dynsa_version *grown = memory_grow(&text->memory, text->unlisted, &text->unlisted_capacity,
                                           text->unlisted_count + 1, sizeof *grown);
        if (!grown)
            return;
        text->unlisted = grown;
        grown[text->unlisted_count++] = info.parent;
    }
}

dynsa_status history_merge(struct history *history, const dynsa_text *other,
                           struct note *other_note) {
    struct memory *memory = history->folder->memory;
    struct version_map map = {0};
    dynsa_version current = 0;
    dynsa_status status = dynsa_text_commit(history->text, &current);
    if (status != DYNSA_OK)
        return status;
    status = text_merge(history->text, memory, other, &map);
    if (status == DYNSA_OK) {
        note_renumber(other_note, &map);
        note_add_lists(&history->note, other_note);
        history_unlist(history);
    }
    version_map_free(&map, memory);
    const dynsa_status back = dynsa_text_checkout(history->text, current);
    return status == DYNSA_OK ? back : status;
}

/* A limit on the text's history may have dropped the saved version. */
static dynsa_status go_to_saved(dynsa_text *text, struct note *note) {
    const dynsa_status status = dynsa_text_checkout(text, note->saved);
    if (status != DYNSA_NOT_FOUND)
        return status;
    note->saved = dynsa_text_version(text, NULL);
    note->stamp = UNKNOWN_STAMP;
    return DYNSA_OK;
}

/* The caller frees `*text` even after an error. */
static dynsa_status open_entry(const struct history *history, const struct store_entry *entry,
                               dynsa_text **text, struct note *note) {
    char path[PATH_BYTES];
    folder_path_of(history->folder, entry, path);
    dynsa_status status = entry->kind == FIRST_ENTRY
                              ? first_open(history->folder, history->options, entry, text, note)
                              : dynsa_text_open(history->options, path, text);
    if (status == DYNSA_OK && entry->kind != FIRST_ENTRY)
        status = note_read(*text, note);
    if (status == DYNSA_OK && key_of_path(note->path) != history->key)
        status = DYNSA_ERROR_FORMAT;
    return status == DYNSA_OK ? go_to_saved(*text, note) : status;
}

/* Reads an entry into a history. With `is_new`, the note that has seen the file last decides what
 * the file holds. */
static dynsa_status read_entry(struct history *history, const struct store_entry *entry,
                               bool is_new) {
    dynsa_text *text = NULL;
    struct note note;
    dynsa_status status = open_entry(history, entry, &text, &note);
    if (status == DYNSA_OK && !history->text) {
        history->text = text;
        history->note = note;
        history->own = *entry;
        history->linked[0] = note.last;
        history->linked[1] = note.former;
        history_unlist(history);
        return DYNSA_OK;
    }
    if (status == DYNSA_OK)
        status = history_merge(history, text, &note);
    dynsa_text_free(text);
    if (status != DYNSA_OK)
        return status;
    if (is_new && note.noted > history->note.noted)
        note_take_file(&history->note, &note);
    if (!entries_add(&history->superseded, history->folder->memory, *entry))
        return DYNSA_ERROR_MEMORY;
    return is_new ? go_to_saved(history->text, &history->note) : DYNSA_OK;
}

static bool has_read(const struct history *history, const struct store_entry *entry) {
    bool found = history->own.kind && history->own.writer == entry->writer;
    for (size_t i = 0; i < history->superseded.count; i++)
        found |= history->superseded.at[i].writer == entry->writer;
    return found;
}

static void note_damage(struct history *history, const struct store_entry *entry) {
    struct store_entry aside = *entry;
    aside.kind = DAMAGED_ENTRY;
    history->damaged =
        history->sets_aside && folder_rename(history->folder, entry, &aside) ? aside : *entry;
}

/* Moves the entry whose history starts earliest to an index, so that the others are merged into it.
 */
static void bring_oldest_to(struct entries *entries, size_t index) {
    for (size_t i = index + 1; i < entries->count; i++)
        if (entries->at[i].first < entries->at[index].first ||
            (entries->at[i].first == entries->at[index].first &&
             entries->at[index].kind == FIRST_ENTRY)) {
            const struct store_entry older = entries->at[i];
            entries->at[i] = entries->at[index];
            entries->at[index] = older;
        }
}

/* Reads the listed entries. NOT_FOUND if one has gone since the listing. */
static dynsa_status read_listed(struct history *history, struct entries *entries, bool is_new) {
    history->work.count = history->size = 0;
    for (size_t i = 0; i < entries->count; i++) {
        bring_oldest_to(entries, i);
        const struct store_entry *entry = &entries->at[i];
        if ((entry_has_kind(entry, WORK_ENTRY) || entry_has_kind(entry, PLAIN_ENTRY)) &&
            !entries_add(&history->work, history->folder->memory, *entry))
            return DYNSA_ERROR_MEMORY;
        if (!entry_is_history(entry))
            continue;
        history->size += entry->second;
        const dynsa_status status =
            has_read(history, entry) ? DYNSA_OK : read_entry(history, entry, is_new);
        if (status == DYNSA_ERROR_FORMAT)
            note_damage(history, entry);
        else if (status != DYNSA_OK)
            return status;
    }
    return DYNSA_OK;
}

dynsa_status history_read(struct history *history) {
    const bool is_new = !history->text;
    dynsa_status status = DYNSA_NOT_FOUND;
    for (size_t tries = 0; status == DYNSA_NOT_FOUND && tries < MOST_RESTARTS; tries++) {
        struct entries entries = {0};
        uint64_t epoch = 0;
        status = folder_list_key(history->folder, history->key, &entries, &epoch);
        if (status == DYNSA_OK && is_new && epoch != history->epoch) {
            history_free(history);
            history->own.kind = NO_ENTRY;
            history->epoch = epoch;
        }
        if (status == DYNSA_OK && epoch == history->epoch)
            status = read_listed(history, &entries, is_new);
        entries_free(&entries, history->folder->memory);
    }
    if (status != DYNSA_NOT_FOUND)
        return status;
    errno = EBUSY;
    return DYNSA_ERROR_IO;
}

static bool mark_changed(const struct history *history) {
    return folder_add(history->folder, (struct store_entry){history->key, .kind = CHANGED_ENTRY});
}

static struct store_entry new_entry_of(const struct history *history, enum entry_kind kind,
                                       uint64_t size) {
    const int64_t oldest = oldest_version_of(history->text).time;
    return (struct store_entry){history->key,
                                history->epoch,
                                folder_new_writer(history->folder),
                                oldest > 0 ? (uint64_t)oldest : 0,
                                size,
                                .kind = kind};
}

/* The catalog is told before the write, in case of a kill, and again after it, in case it has read
 * the history in between. */
dynsa_status history_start_writing(struct history *history, unsigned flags) {
    struct folder *folder = history->folder;
    dynsa_status status = dynsa_text_commit(history->text, NULL);
    if (status == DYNSA_OK)
        status = note_write(history->text, folder->memory, &history->note);
    if (status != DYNSA_OK)
        return status;
    const struct store_entry writing = new_entry_of(history, WRITING_ENTRY, history->own.second);
    if (!mark_changed(history) || !folder_make(folder, &writing))
        return DYNSA_ERROR_IO;
    /* Another writer may still be appending to a WRITING entry. */
    const bool is_claimed =
        history->own.kind == HISTORY_ENTRY && folder_rename(folder, &history->own, &writing);
    if (history->own.kind && !is_claimed &&
        !entries_add(&history->superseded, folder->memory, history->own))
        return DYNSA_ERROR_MEMORY;
    history->own = writing;
    char path[PATH_BYTES];
    folder_path_of(folder, &writing, path);
    return dynsa_text_save_start(history->text, path, flags);
}

static bool has_link(const struct trace traces[2], uint64_t link) {
    return traces[0].identity == link || traces[0].contents == link || traces[1].identity == link;
}

/* Brings a history's LINK entries up to date. If one cannot be added, a rename may not be followed.
 */
static void relink(struct history *history, const struct trace now[2]) {
    const struct trace *old = history->linked;
    const uint64_t links[] = {now[0].identity, now[0].contents, now[1].identity,
                              old[0].identity, old[0].contents, old[1].identity};
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        const struct store_entry link = {links[i], .first = history->key, .kind = LINK_ENTRY};
        if (link.key <= THE_CATALOG)
            continue;
        if (has_link(now, link.key) && i < COUNT_OF(links) / 2)
            (void)folder_add(history->folder, link);
        else if (!has_link(now, link.key))
            (void)folder_remove(history->folder, &link);
    }
    memmove(history->linked, now, sizeof history->linked);
}

static void remove_superseded(struct history *history) {
    for (size_t i = 0; i < history->superseded.count; i++)
        (void)folder_remove(history->folder, &history->superseded.at[i]);
    history->superseded.count = 0;
}

dynsa_status history_finish_writing(struct history *history, uint64_t microseconds) {
    ASSERT(history->own.kind == WRITING_ENTRY);
    struct folder *folder = history->folder;
    dynsa_status status = dynsa_text_save_wait(history->text, microseconds);
    if (status == DYNSA_PENDING)
        return status;
    const int error = errno;
    struct store_entry done = history->own;
    done.kind = HISTORY_ENTRY;
    done.writer = folder_new_writer(folder);
    done.second = folder_stamp(folder, &history->own).size;
    const bool is_named = folder_rename(folder, &history->own, &done);
    if (status == DYNSA_OK && !is_named)
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    if (is_named) {
        folder->written +=
            done.second > history->own.second ? done.second - history->own.second : 0;
        history->own = done;
    }
    errno = error;
    if (status != DYNSA_OK) /* erasing removes the temporary file of a save */
        return status == DYNSA_ERROR_IO && error == ENOENT ? DYNSA_NOT_FOUND : status;
    history->size = done.second;
    uint64_t epoch = 0;
    status = folder_epoch(folder, history->key, &epoch);
    if (status != DYNSA_OK || epoch != history->epoch)
        return status == DYNSA_OK ? DYNSA_NOT_FOUND : status;
    remove_superseded(history);
    relink(history, (struct trace[]){history->note.last, history->note.former});
    return mark_changed(history) ? DYNSA_OK : DYNSA_ERROR_IO;
}

dynsa_status history_write(struct history *history) {
    for (size_t tries = 0; tries < MOST_RESTARTS; tries++) {
        uint64_t epoch = 0;
        dynsa_status status = folder_epoch(history->folder, history->key, &epoch);
        if (status != DYNSA_OK || epoch != history->epoch)
            return status;
        status = history_start_writing(history, DYNSA_SAVE_NO_INDEX);
        if (status == DYNSA_OK)
            status = history_finish_writing(history, DYNSA_UNTIL_DONE);
        if (status != DYNSA_NOT_FOUND)
            return status;
    }
    errno = EBUSY;
    return DYNSA_ERROR_IO;
}

static bool append_exported(void *encoder, const void *bytes, size_t length) {
    encoder_append(encoder, bytes, length);
    return true;
}

static dynsa_status write_new_entry(struct history *history, struct encoder *bytes,
                                    struct store_entry *out) {
    if (!history->own.kind && dynsa_text_version(history->text, NULL) == 0) {
        first_encode(bytes, history->text, &history->note);
        *out = new_entry_of(history, FIRST_ENTRY, bytes->length);
        return folder_write_checked(history->folder, *out, bytes, false);
    }
    dynsa_status status = note_write(history->text, bytes->memory, &history->note);
    if (status == DYNSA_OK)
        status = dynsa_text_export(history->text, DYNSA_SAVE_NO_INDEX, append_exported, bytes);
    if (status != DYNSA_OK || bytes->failed)
        return status == DYNSA_OK ? DYNSA_ERROR_MEMORY : status;
    *out = new_entry_of(history, HISTORY_ENTRY, bytes->length);
    return folder_write(history->folder, *out, bytes->bytes, bytes->length, false) ? DYNSA_OK
                                                                                   : DYNSA_ERROR_IO;
}

dynsa_status history_write_unsynced(struct history *history) {
    struct encoder bytes = {.memory = history->folder->memory};
    struct store_entry entry;
    if (history->own.kind && !entries_add(&history->superseded, bytes.memory, history->own))
        return DYNSA_ERROR_MEMORY;
    const dynsa_status status =
        mark_changed(history) ? write_new_entry(history, &bytes, &entry) : DYNSA_ERROR_IO;
    varint_free_encoder(&bytes);
    if (status != DYNSA_OK)
        return status;
    history->own = entry;
    history->size = entry.second;
    relink(history, (struct trace[]){history->note.last, history->note.former});
    return mark_changed(history) ? DYNSA_OK : DYNSA_ERROR_IO;
}

void history_remove(struct history *history) {
    if (history->own.kind)
        (void)folder_remove(history->folder, &history->own);
    history->own = (struct store_entry){0};
    remove_superseded(history);
    relink(history, (struct trace[2]){{0}});
    (void)mark_changed(history);
}

struct key_visit {
    key_visitor *visit;
    void *context;
};

static dynsa_status visit_if_it_has_text(void *context, const struct store_entry *entries,
                                         size_t count) {
    const struct key_visit *inner = context;
    for (size_t i = 0; i < count; i++)
        if (entries[i].kind != LINK_ENTRY && entries[i].kind != ERASED_ENTRY)
            return inner->visit(inner->context, entries, count);
    return DYNSA_OK;
}

dynsa_status history_visit_keys(struct folder *folder, key_visitor *visit, void *context) {
    return folder_visit_keys(folder, visit_if_it_has_text, &(struct key_visit){visit, context});
}
