/* Bringing a history up to date with its file. */
#include "buffer/unicode/utf8.h"
#include "store/history/checkouts.h"
#include "store/history/history.h"

#include <string.h>

enum {
    /* Many files have the same few bytes, so the trace of a shorter one has its time too. */
    TELLING_BYTES = 64,
    TRACED_BYTES = 1 << 20,
    LARGEST_READ_FILE = 1 << 28
};

static const char UTF8_MARK[] = "\xEF\xBB\xBF";

uint64_t identity_of(const struct file_stamp *stamp) {
    return stamp->born ? key_of_pair(stamp->number, (uint64_t)stamp->born) : 0;
}

static uint64_t key_of_contents(const uint8_t *start, size_t length, uint64_t size,
                                int64_t written) {
    return key_of_pair(key_of(start, length), size < TELLING_BYTES ? (uint64_t)written : size);
}

struct trace trace_of_bytes(const struct file_bytes *bytes, const struct file_stamp *stamp) {
    struct trace trace = {.identity = identity_of(stamp)};
    if (bytes->length)
        trace.contents = key_of_contents(bytes->at, min_size(bytes->length, TRACED_BYTES),
                                         stamp->size, stamp->written);
    return trace;
}

struct trace trace_of_file(const char *path, const struct file_stamp *stamp,
                           struct memory *memory) {
    struct file_bytes bytes = {0};
    if (stamp->size && path_read(path, TRACED_BYTES, memory, &bytes) != DYNSA_OK)
        bytes.length = 0;
    const struct trace trace = trace_of_bytes(&bytes, stamp);
    file_bytes_free(&bytes, memory);
    return trace;
}

uint64_t history_contents_key(const struct history *history) {
    const struct note *note = &history->note;
    const size_t size = version_info_of(history->text, note->saved).length;
    const size_t length = min_size(size, TRACED_BYTES);
    uint8_t *bytes = memory_alloc(history->folder->memory, length, 1);
    uint64_t key = 0;
    if (bytes && size && (size >= TELLING_BYTES || note->stamp.written) &&
        dynsa_text_read_version(history->text, note->saved, 0, length, bytes) == DYNSA_OK)
        key = key_of_contents(bytes, length, size, note->stamp.written);
    memory_free(history->folder->memory, bytes, length, 1);
    return key;
}

struct file_stamp history_stamp_now(const struct history *history) {
    if (!path_is_of_file(history->note.path))
        return history->note.stamp;
    const struct file_stamp stamp = path_stamp(history->note.path);
    return stamp.kind == FOLDER ? (struct file_stamp){0} : stamp;
}

/* A removal is dated by the nearest folder that is left. */
static struct file_stamp stamp_of_change(const struct history *history,
                                         const struct file_stamp *stamp) {
    struct file_stamp changed = *stamp;
    char folder[PATH_BYTES];
    (void)string_append(folder, history->note.path);
    while (!changed.kind && path_is_of_file(history->note.path) && path_go_up(folder))
        changed = path_stamp(folder);
    return changed;
}

/* A file that has an old time of writing was moved or copied into place, which is when its status
 * changed. */
int64_t history_time_of_change(const struct history *history, const struct file_stamp *stamp) {
    const int64_t now = system_time(CALENDAR_CLOCK);
    const struct file_stamp changed = stamp_of_change(history, stamp);
    const int64_t before =
        history->text ? version_info_of(history->text, history->note.saved).time : INT64_MIN;
    const bool is_kept = history->text && changed.written == history->note.stamp.written;
    int64_t time = changed.written / 1000 >= before && !is_kept ? changed.written / 1000
                                                                : changed.changed / 1000;
    if (!changed.written || time > now)
        time = now;
    return time > before ? time : before;
}

void history_note_checkout(struct history *history, const struct file_stamp *stamp) {
    const struct file_stamp changed = stamp_of_change(history, stamp);
    if (!path_is_of_file(history->note.path) || !checkout_has_written(history->note.path, &changed))
        return;
    note_add_event(&history->note, dynsa_text_version(history->text, NULL), CHECKED_OUT);
    history_unlist(history);
}

static void note_traced_file(struct history *history, const struct file_stamp *stamp,
                             struct trace trace, bool is_outside) {
    struct note *note = &history->note;
    const dynsa_version version = dynsa_text_version(history->text, NULL);
    const bool was_missing = !note->stamp.kind;
    if (stamp->kind == REGULAR_FILE) {
        const bool is_other = note->last.identity && trace.identity != note->last.identity;
        const bool was_removed = was_missing && note->mode;
        if (is_other && (is_outside || was_removed))
            note->former = note->last;
        if (was_removed || (is_other && is_outside && version != note->saved))
            note_add_event(note, version, DYNSA_VERSION_CREATED);
        trace.version = version;
        note->last = trace;
        const int64_t stepped = version_info_of(history->text, version).time;
        const int64_t changed = stamp->changed / 1000;
        if ((note->mode || was_missing) && note->mode != stamp->mode)
            note_add_past(note, history->folder->memory, stepped > changed ? stepped : changed,
                          note->mode, "");
        note->mode = stamp->mode;
        note->is_raw = stamp->size == dynsa_text_length(history->text);
    } else if (!stamp->kind && !was_missing && (note->mode || version != note->saved)) {
        note_add_event(note, version, DYNSA_VERSION_REMOVED);
    }
    if (version > note->saved)
        history_note_checkout(history, stamp);
    note->saved = version;
    note->stamp = *stamp;
    note->noted = system_time(CALENDAR_CLOCK);
}

void history_note_file(struct history *history, const struct file_stamp *stamp, bool is_outside) {
    const struct note *note = &history->note;
    const bool is_known =
        stamp->kind != REGULAR_FILE || (stamps_equal(stamp, &note->stamp) && note->last.contents);
    note_traced_file(history, stamp,
                     is_known ? note->last
                              : trace_of_file(note->path, stamp, history->folder->memory),
                     is_outside);
}

void history_note_bytes(struct history *history, const struct file_stamp *stamp,
                        const struct file_bytes *bytes) {
    note_traced_file(history, stamp, trace_of_bytes(bytes, stamp), true);
}

/* The length of a byte order mark that the file has and the text lacks, since an editor drops it.
 */
static size_t length_of_dropped_mark(const dynsa_text *text, const struct file_bytes *bytes) {
    const size_t length = strlen(UTF8_MARK);
    char start[sizeof UTF8_MARK] = "";
    (void)dynsa_text_read(text, 0, min_size(length, dynsa_text_length(text)), start);
    const bool has_mark =
        bytes->at && bytes->length >= length && memcmp(bytes->at, UTF8_MARK, length) == 0;
    return has_mark && *start && strcmp(start, UTF8_MARK) != 0 ? length : 0;
}

dynsa_status history_step_to_bytes(struct history *history, const struct file_bytes *bytes,
                                   int64_t time) {
    if (!history->text) {
        const dynsa_status status =
            dynsa_text_new(history->options, bytes->at, bytes->length, &history->text);
        if (status == DYNSA_OK)
            text_set_first_time(history->text, time);
        return status;
    }
    if (!history->note.is_raw && dynsa_text_length(history->text) &&
        utf8_valid_prefix(bytes->at, bytes->length) < bytes->length)
        return DYNSA_NOT_FOUND;
    const size_t mark =
        history->note.is_only_recorded ? 0 : length_of_dropped_mark(history->text, bytes);
    return text_step_to_bytes(history->text, bytes->length ? bytes->at + mark : NULL,
                              bytes->length - mark, time);
}

dynsa_status history_step_if_empty(struct history *history, const struct file_stamp *stamp,
                                   int64_t time) {
    dynsa_text *text = history->text;
    if (!text || !history->note.mode || dynsa_text_length(text) || stamp->size ||
        !stamp->kind == !history->note.stamp.kind)
        return DYNSA_OK;
    return text_step_in_place(text, time);
}

dynsa_status history_step_to_file(struct history *history, const struct file_stamp *stamp,
                                  const dynsa_text *fresh) {
    struct memory *memory = history->folder->memory;
    const int64_t time = history_time_of_change(history, stamp);
    dynsa_status status = history_step_if_empty(history, stamp, time);
    if (status != DYNSA_OK)
        return status;
    if (fresh) {
        const dynsa_version version = dynsa_text_version(fresh, NULL);
        if (versions_have_same_bytes(history->text, dynsa_text_version(history->text, NULL), fresh,
                                     version))
            return DYNSA_OK;
        return text_step_to_version(history->text, memory, fresh, version, time);
    }
    if (stamp->size > LARGEST_READ_FILE)
        return DYNSA_ERROR_LIMIT;
    struct file_bytes bytes = {0};
    status =
        stamp->kind ? path_read(history->note.path, LARGEST_READ_FILE, memory, &bytes) : DYNSA_OK;
    if (status == DYNSA_OK || status == DYNSA_NOT_FOUND)
        status = history_step_to_bytes(history, &bytes, time);
    file_bytes_free(&bytes, memory);
    return status;
}

dynsa_status history_catch_up(struct history *history, const struct file_stamp *stamp,
                              const dynsa_text *fresh) {
    const dynsa_status status = history_step_to_file(history, stamp, fresh);
    if (status == DYNSA_OK)
        history_note_file(history, stamp, true);
    return status;
}
