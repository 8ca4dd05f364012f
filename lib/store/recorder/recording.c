/* Adding the state of one file to its history.
 *
 * Each version adds its bytes to the file's debt, which time pays off. A file whose debt is too
 * large is busy, and waits. So a log or a build's output has every state kept at first, and later
 * only some. */
#include "base/system/clock.h"
#include "store/history/moving.h"
#include "store/recorder/recorder.h"

enum {
    LARGEST_DEBT = TUNED(16 << 20, 1 << 18),
    BYTES_PAID_EACH_SECOND = 200,
    /* Reading a file adds this fraction of its size, which bounds the time that a large log takes.
     */
    READING_SHARE = 128,
    /* In microseconds: how much longer an editor gets to store its own save. */
    EDITORS_TURN = 250000,
    SNIFFED_BYTES = 8000,
    /* Where so many files wait, a history of at most so many bytes is synced afterwards. */
    MANY_FILES = TUNED(16, 2),
    SHORT_HISTORY_BYTES = 1 << 18,
    NEW_FILES_WORTH_A_SURVEY = TUNED(64, 3)
};

/* Whether a file is binary by git's rule, except that UTF-16 with a byte order mark is text. */
static bool are_bytes_binary(const struct file_bytes *bytes) {
    if (bytes->length < 2)
        return bytes->length && !*bytes->at;
    return memcmp(bytes->at, "\xFF\xFE", 2) != 0 && memcmp(bytes->at, "\xFE\xFF", 2) != 0 &&
           memchr(bytes->at, 0, min_size(bytes->length, SNIFFED_BYTES));
}

static int64_t calendar_seconds(void) {
    return system_time(CALENDAR_CLOCK) / 1000000;
}

static void add_debt(struct known_file *file, uint64_t bytes) {
    const int64_t now = calendar_seconds();
    const int64_t start = file->debt_ends > now ? file->debt_ends : now;
    file->debt_ends = (uint32_t)(start + (int64_t)(bytes / BYTES_PAID_EACH_SECOND));
}

static uint64_t wait_for_debt(const struct known_file *file) {
    const int64_t seconds =
        (int64_t)file->debt_ends - calendar_seconds() - LARGEST_DEBT / BYTES_PAID_EACH_SECOND;
    return seconds > 0 ? (uint64_t)seconds * 1000000 : 0;
}

static dynsa_status write_recorded(dynsa_recorder *recorder, struct history *history) {
    const bool has_many =
        recorder->is_checking || recorder->ready.count + recorder->removed.count >= MANY_FILES;
    recorder->needs_cap = true;
    recorder->uncatalogued++;
    if (history->own.kind && (!has_many || history->size > SHORT_HISTORY_BYTES))
        return history_write(history);
    dynsa_status status = history_write_unsynced(history);
    recorder->last_unsynced = clock_steady();
    /* If the history was erased meanwhile, listing its key removes the new entry. That is left to
     * the next survey for a survey's new files, and to the sync for an entry that supersedes
     * others. */
    if (status == DYNSA_OK && !history->superseded.count && !recorder->survey.is_taken)
        status = folder_epoch(history->folder, history->key, &(uint64_t){0});
    if (status != DYNSA_OK || !history->superseded.count)
        return status;
    const size_t count = recorder->unsynced.count;
    bool is_added = entries_add(&history->superseded, history->folder->memory, history->own);
    for (size_t i = 0; is_added && i < history->superseded.count; i++)
        is_added =
            entries_add(&recorder->unsynced, history->folder->memory, history->superseded.at[i]);
    if (!is_added)
        recorder->unsynced.count = count;
    return DYNSA_OK;
}

/* The version that an editor stored before it wrote these bytes to the file, or DYNSA_NO_VERSION.
 */
static dynsa_version version_from_editor(const struct history *history, const dynsa_text *fresh) {
    enum { MOST_COMPARED = 32 };
    const dynsa_version newest = history->text->versions.next_number - 1;
    for (dynsa_version own = newest; own > history->note.saved && newest - own < MOST_COMPARED;
         own--)
        if (version_info_of(history->text, own).time / 1000 >= history->note.noted / 1000 &&
            versions_have_same_bytes(history->text, own, fresh, 0))
            return own;
    return DYNSA_NO_VERSION;
}

/* The file as it was read. */
struct file_state {
    const char *path;
    struct file_stamp stamp;
    struct file_bytes bytes;
    dynsa_text *text;
    int64_t time; /* when the file got these bytes */
};

/* When a file got its state. A time of writing can be set at will, so that of the last change of
 * status counts. But moving a folder changes only the folder's. So a file that is new at its path
 * is dated by the folders above it too, unless it was made while the recorder was not running. */
static int64_t time_of_state(const dynsa_recorder *recorder, const struct history *history,
                             const struct file_state *state) {
    const uint64_t identity = identity_of(&state->stamp);
    const bool is_new =
        !history->text || !history->note.stamp.kind || history->note.last.identity != identity;
    const bool may_have_moved =
        is_new && (recorder->has_checked || survey_may_have(&recorder->survey, identity));
    int64_t time = state->stamp.changed;
    char folder[PATH_BYTES];
    (void)string_append(folder, state->path);
    while (may_have_moved && path_go_up(folder) && strlen(folder) > strlen(recorder->files.root)) {
        const int64_t changed = path_stamp(folder).changed;
        time = changed > time ? changed : time;
    }
    const struct file_stamp dated = {.kind = REGULAR_FILE, .written = time, .changed = time};
    return history_time_of_change(history, &dated);
}

/* Only a name with no history takes one from elsewhere, so that a name's versions are what its file
 * held at their times. */
static dynsa_status read_or_follow(dynsa_recorder *recorder, struct history *history,
                                   const struct known_file *file, const struct file_state *state) {
    struct survey *survey = &recorder->survey;
    dynsa_status status = DYNSA_OK;
    if (!file->has_history && !survey->is_taken &&
        ++recorder->new_files >= NEW_FILES_WORTH_A_SURVEY)
        status = survey_take(survey, &recorder->files);
    history->epoch = survey->epoch;
    if (status == DYNSA_OK && (file->has_history || survey_may_have(survey, file->key)))
        status = history_read(history);
    if (status != DYNSA_OK || history->text)
        return status;
    const struct trace trace = trace_of_bytes(&state->bytes, &state->stamp);
    const bool is_linked =
        survey_may_have(survey, trace.identity) || survey_may_have(survey, trace.contents);
    return is_linked ? history_follow(history, state->path, &state->stamp) : DYNSA_OK;
}

static dynsa_status begin_recorded(dynsa_recorder *recorder, struct history *history,
                                   struct file_state *state) {
    const struct file_stamp *stamp = &state->stamp;
    note_init(&history->note, state->path, 0);
    const bool is_created = state->time > recorder->files.since;
    text_set_first_time(state->text,
                        is_created ? state->time : history_time_of_change(history, stamp));
    history->text = state->text;
    state->text = NULL;
    history->note.is_only_recorded = true;
    history_note_bytes(history, stamp, &state->bytes);
    if (is_created) {
        note_add_event(&history->note, 0, DYNSA_VERSION_CREATED);
        history_note_checkout(history, stamp);
    }
    return write_recorded(recorder, history);
}

/* Makes the text what the file holds. PENDING, once, if an editor may be about to store that
 * itself, because it has that version or has decoded the file. */
static dynsa_status step_to_state(struct history *history, struct known_file *file,
                                  const struct file_state *state) {
    const dynsa_version edited = version_from_editor(history, state->text);
    dynsa_status status = DYNSA_NOT_FOUND;
    history->note.is_raw |= file->awaits_editor;
    if (edited == DYNSA_NO_VERSION)
        status = history_step_to_bytes(history, &state->bytes, state->time);
    else if (file->awaits_editor)
        status = dynsa_text_checkout(history->text, edited);
    file->awaits_editor = status == DYNSA_NOT_FOUND;
    return file->awaits_editor ? DYNSA_PENDING : status;
}

static dynsa_status add_recorded_step(dynsa_recorder *recorder, struct history *history,
                                      struct known_file *file, const struct file_state *state) {
    const struct file_stamp *stamp = &state->stamp;
    const struct note *note = &history->note;
    if (stamps_equal(stamp, &note->stamp) && !note->is_only_recorded) {
        file->awaits_editor = false;
        return DYNSA_OK;
    }
    dynsa_status status = history_step_if_empty(history, stamp, state->time);
    if (status == DYNSA_OK)
        status = step_to_state(history, file, state);
    if (status != DYNSA_OK)
        return status;
    const bool is_same_file = note->stamp.kind == REGULAR_FILE && stamp->mode == note->mode &&
                              identity_of(stamp) == note->last.identity;
    if (is_same_file && dynsa_text_version(history->text, NULL) == note->saved)
        return DYNSA_OK;
    const uint64_t size = history->size;
    const bool was_first = history->own.kind == FIRST_ENTRY;
    history_note_bytes(history, stamp, &state->bytes);
    status = write_recorded(recorder, history);
    add_debt(file, stamp->size / READING_SHARE +
                       (history->size > size && !was_first ? history->size - size : 0));
    return status;
}

static dynsa_status store_state(dynsa_recorder *recorder, struct known_file *file,
                                struct file_state *state) {
    struct history history;
    history_init(&history, &recorder->store->folder, &recorder->store->options, file->key);
    history.sets_aside = history.is_recording = true;
    dynsa_status status = read_or_follow(recorder, &history, file, state);
    state->time = time_of_state(recorder, &history, state);
    if (status == DYNSA_OK)
        status = history.text ? add_recorded_step(recorder, &history, file, state)
                              : begin_recorded(recorder, &history, state);
    file->has_history |= history.text != NULL;
    history_free(&history);
    return status;
}

/* Reads a file and finds its class. PENDING if it has changed while it was read. */
static dynsa_status read_and_classify(dynsa_store *store, struct file_state *state,
                                      enum file_class *out) {
    dynsa_private_reason reason = DYNSA_NOT_PRIVATE;
    *out = LARGE_FILE;
    if (state->stamp.size > DYNSA_RECORDED_LIMIT)
        return DYNSA_OK;
    dynsa_status status =
        path_read(state->path, DYNSA_RECORDED_LIMIT, &store->memory, &state->bytes);
    *out = status == DYNSA_ERROR_IO ? UNREADABLE_FILE : BINARY_FILE;
    if (status != DYNSA_OK)
        return status == DYNSA_ERROR_IO ? DYNSA_OK : status;
    const struct file_stamp after = path_stamp(state->path);
    if (!stamps_equal(&after, &state->stamp))
        return DYNSA_PENDING;
    if (are_bytes_binary(&state->bytes))
        return DYNSA_OK;
    status = dynsa_text_new(&store->options, state->bytes.at, state->bytes.length, &state->text);
    if (status == DYNSA_OK)
        status = store_judge(store, state->path, state->text, &reason);
    *out = reason ? PRIVATE_FILE : RECORDED_FILE;
    return status;
}

/* Whether a path is a regular file outside the store, reached through no link. A link's target has
 * a path of its own. */
static bool is_own_file(const dynsa_recorder *recorder, const struct file_state *state) {
    char spelled[PATH_BYTES];
    return state->stamp.kind == REGULAR_FILE &&
           !path_is_within(state->path, recorder->store_path) &&
           path_spell(state->path, spelled) == DYNSA_OK && strcmp(spelled, state->path) == 0;
}

dynsa_status recorder_take_file(dynsa_recorder *recorder, struct known_file *file, const char *path,
                                uint64_t *wait) {
    struct file_state state = {path, path_stamp(path), {0}, NULL, 0};
    const bool exists = is_own_file(recorder, &state);
    *wait = exists ? wait_for_debt(file) : 0;
    known_file_set_busy(&recorder->files, file, *wait > 0);
    if (!exists || *wait)
        return exists ? DYNSA_PENDING : DYNSA_NOT_FOUND;
    enum file_class class = ABSENT_FILE;
    dynsa_status status = read_and_classify(recorder->store, &state, &class);
    if (status == DYNSA_OK && class == RECORDED_FILE)
        status = store_state(recorder, file, &state);
    if (status == DYNSA_OK)
        known_file_set(&recorder->files, file, class, hash_of_stamp(&state.stamp));
    *wait = file->awaits_editor ? EDITORS_TURN : 0;
    dynsa_text_free(state.text);
    file_bytes_free(&state.bytes, &recorder->store->memory);
    return status;
}

dynsa_status recorder_take_removal(dynsa_recorder *recorder, uint64_t key) {
    struct history history;
    char new_name[PATH_BYTES];
    history_init(&history, &recorder->store->folder, &recorder->store->options, key);
    dynsa_status status = history_read(&history);
    if (status == DYNSA_OK && history.text && history.note.stamp.kind &&
        !history_stamp_now(&history).kind) {
        const bool has_moved = history_find_new_name(&history, new_name);
        status = history_catch_up(&history, &(struct file_stamp){0}, NULL);
        if (status == DYNSA_OK && has_moved)
            note_add_event(&history.note, history.note.saved, MOVED_AWAY);
        if (status == DYNSA_OK)
            status = write_recorded(recorder, &history);
    }
    history_free(&history);
    return status;
}
