/* An archive of releases 0.1 and 0.2 is a saved text named NAME-HASH.SLOT.history. Its note is
 *
 *     1 SAVED INDEXED UNSAVED...
 *     PATH\0OUTDATED_BELOW CREATED...
 *
 * Beside it lie ".identity" and ".former", each a line of eight numbers, ".crash" and ".lock". */
#include "store/history/released.h"

#include <dynsa/save.h>
#include <string.h>

static const char ARCHIVE_ENDING[] = ".history";

/* The names in a folder that have a part, each with its NUL. */
struct name_list {
    struct encoder names;
    const char *part;
};

static void list_name_with(void *context, const char *name) {
    struct name_list *list = context;
    if (*name != '.' && strstr(name, list->part))
        encoder_append(&list->names, name, strlen(name) + 1);
}

typedef dynsa_status path_action(void *context, const char *path);

/* Acts on each name in a folder that has a part. It goes on after an error, and gives the last. */
static dynsa_status for_names_with(struct memory *memory, const char *folder, const char *part,
                                   path_action *act, void *context) {
    struct name_list list = {{.memory = memory}, part};
    if (*folder)
        (void)system_list_folder(folder, list_name_with, &list);
    dynsa_status status = list.names.failed ? DYNSA_ERROR_MEMORY : DYNSA_OK;
    for (size_t at = 0; !list.names.failed && at < list.names.length;) {
        char path[PATH_BYTES];
        const char *name = (const char *)list.names.bytes + at;
        const dynsa_status own = path_join(path, folder, name) ? act(context, path) : DYNSA_OK;
        status = own == DYNSA_OK ? status : own;
        at += strlen(name) + 1;
    }
    varint_free_encoder(&list.names);
    return status;
}

static bool has_ending(const char *path, const char *ending) {
    return strlen(path) >= strlen(ending) &&
           strcmp(path + strlen(path) - strlen(ending), ending) == 0;
}

static const char *with_ending(const char *path, const char *ending, char out[PATH_BYTES]) {
    *out = '\0';
    if (strlen(path) + strlen(ending) < PATH_BYTES)
        (void)string_append(string_append(out, path), ending);
    return out;
}

/* "-HASH.", with the path's FNV-1a. */
static void write_hashed_part(const char *path, char out[20]) {
    uint64_t hash = 0xCBF29CE484222325;
    for (const char *at = path; *at; at++)
        hash = (hash ^ (uint8_t)*at) * 0x100000001B3;
    (void)string_append(hex_write(string_append(out, "-"), hash, 16), ".");
}

/* Reads a decimal number after any blank. False if there is none. */
static bool read_decimal(struct decoder *line, uint64_t *out) {
    const uint8_t *at = line->at + (line->at < line->end && *line->at == ' ');
    const uint8_t *start = at;
    for (*out = 0; at < line->end && *at >= '0' && *at <= '9'; at++)
        *out = *out * 10 + (uint64_t)(*at - '0');
    if (at > start)
        line->at = at;
    return at > start;
}

/* Reads an archive's ".identity" or ".former" into a trace, and gives the stamp that the file had.
 */
static struct file_stamp read_identity(const char *archive, const char *ending, struct trace *out) {
    enum { DEVICE, INODE, BORN, SIZE, SECONDS, NANOSECONDS, CHANGED, HELD, FIELDS };
    char path[PATH_BYTES];
    char bytes[256];
    uint64_t fields[FIELDS];
    const ptrdiff_t length =
        system_read_file(with_ending(archive, ending, path), bytes, sizeof bytes);
    struct decoder line = {(uint8_t *)bytes, (uint8_t *)bytes + (length > 0 ? length : 0),
                           DYNSA_OK};
    for (size_t i = 0; i < FIELDS; i++)
        if (!read_decimal(&line, &fields[i]))
            return UNKNOWN_STAMP;
    const struct file_stamp stamp = {
        .kind = REGULAR_FILE,
        .number = fields[INODE],
        .size = fields[SIZE],
        .born = (int64_t)fields[BORN],
        .written = (int64_t)(fields[SECONDS] * 1000000000 + fields[NANOSECONDS]),
        .changed = (int64_t)fields[CHANGED]};
    *out = (struct trace){.identity = identity_of(&stamp), .version = fields[HELD]};
    return stamp;
}

/* Decodes an archive's note, and sets `unsaved` to the list of unsaved versions. */
static bool read_archive_note(const dynsa_text *text, struct note *note, struct decoder *unsaved,
                              uint64_t *outdated_below) {
    size_t length = 0;
    const uint8_t *bytes = dynsa_text_note(text, &length);
    const uint8_t *path = length ? memchr(bytes, '\n', length) : NULL;
    if (!path)
        return false;
    path++;
    const uint8_t *end = memchr(path, '\0', (size_t)(bytes + length - path));
    struct decoder rest = {end ? end + 1 : bytes + length, bytes + length, DYNSA_OK};
    const size_t path_length = (size_t)((end ? end : bytes + length) - path);
    uint64_t format = 0;
    uint64_t number = 0;
    *unsaved = (struct decoder){bytes, path, DYNSA_OK};
    note_init(note, "", 0);
    if (!read_decimal(unsaved, &format) || format != 1 || !read_decimal(unsaved, &note->saved) ||
        !read_decimal(unsaved, &number) || !path_length || path_length >= PATH_BYTES)
        return false;
    memcpy(note->path, path, path_length);
    (void)read_decimal(&rest, outdated_below);
    while (read_decimal(&rest, &number))
        note_add_event(note, number, DYNSA_VERSION_CREATED);
    return version_info_of(text, note->saved).version != DYNSA_NO_VERSION;
}

struct takeover {
    struct folder *folder;
    const dynsa_options *options;
    uint64_t key; /* for crashes with no archive */
};

static uint64_t writer_of_archive(const char *archive, uint64_t version) {
    return key_of_pair(key_of_path(archive), version);
}

static dynsa_status take_crash(struct folder *folder, const char *path, struct store_entry plain) {
    struct file_bytes bytes;
    dynsa_status status = path_read(path, SIZE_MAX, folder->memory, &bytes);
    char to[PATH_BYTES];
    folder_path_of(folder, &plain, to);
    /* Renaming keeps the time of the crash, but only within one file system. */
    if (status == DYNSA_OK && !(folder_make(folder, &plain) && system_rename(path, to)) &&
        !(folder_write(folder, plain, bytes.at, bytes.length, true) && system_remove(path)))
        status = DYNSA_ERROR_IO;
    file_bytes_free(&bytes, folder->memory);
    return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
}

/* A crash has left what came after the last unsaved version, and so takes that one's writer. */
static dynsa_status take_unsaved(struct history *history, const char *archive,
                                 struct decoder unsaved, uint64_t outdated_below) {
    struct store_entry work = {history->key, history->epoch, .kind = WORK_ENTRY};
    struct store_entry plain = {history->key, history->epoch,
                                writer_of_archive(archive, DYNSA_NO_VERSION), .kind = PLAIN_ENTRY};
    for (uint64_t version = 0; read_decimal(&unsaved, &version);) {
        work.writer = writer_of_archive(archive, version);
        work.first = version_fingerprint(history->text, version);
        work.second =
            version < outdated_below ? 0 : version_fingerprint(history->text, history->note.saved);
        if (!folder_add(history->folder, work))
            return DYNSA_ERROR_IO;
        if (version == dynsa_text_version(history->text, NULL))
            plain.writer = work.writer;
    }
    char path[PATH_BYTES];
    return take_crash(history->folder, with_ending(archive, ".crash", path), plain);
}

static dynsa_status write_archive(struct history *history, const char *archive) {
    struct note *note = &history->note;
    struct decoder unsaved;
    uint64_t outdated_below = 0;
    if (!read_archive_note(history->text, note, &unsaved, &outdated_below))
        return DYNSA_ERROR_FORMAT;
    history->key = key_of_path(note->path);
    note->noted = path_stamp(archive).written / 1000;
    note->stamp = read_identity(archive, ".identity", &note->last);
    note->last.version = note->saved;
    note->last.contents = history_contents_key(history);
    (void)read_identity(archive, ".former", &note->former);
    dynsa_status status = folder_epoch(history->folder, history->key, &history->epoch);
    if (status != DYNSA_OK || (uint64_t)note->noted < history->epoch)
        return status;
    /* Writing replaces the note that lists the unsaved versions. */
    status = take_unsaved(history, archive, unsaved, outdated_below);
    return status == DYNSA_OK ? history_write(history) : status;
}

static bool is_in_use(const char *archive) {
    char path[PATH_BYTES];
    const system_file lock = system_open(with_ending(archive, ".lock", path), TO_WRITE);
    const bool is_busy = lock != NO_FILE && system_lock(lock) == LOCK_BUSY;
    system_close(lock);
    return is_busy;
}

static dynsa_status take_archive(void *context, const char *archive) {
    static const char *const REMAINS[] = {"",        ".identity", ".former", ".crash",
                                          ".saving", ".lock",     ".owner"};
    const struct takeover *takeover = context;
    if (!has_ending(archive, ARCHIVE_ENDING) || is_in_use(archive))
        return DYNSA_OK;
    struct history history;
    history_init(&history, takeover->folder, takeover->options, 0);
    dynsa_status status = dynsa_text_open(takeover->options, archive, &history.text);
    if (status == DYNSA_OK)
        status = write_archive(&history, archive);
    history_free(&history);
    char path[PATH_BYTES];
    for (size_t i = 0; status == DYNSA_OK && i < COUNT_OF(REMAINS); i++)
        (void)system_remove(with_ending(archive, REMAINS[i], path));
    return status == DYNSA_ERROR_FORMAT || status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
}

dynsa_status released_take_archives(struct folder *folder, const dynsa_options *options,
                                    const char *from) {
    return for_names_with(folder->memory, from, ARCHIVE_ENDING, take_archive,
                          &(struct takeover){folder, options, 0});
}

static dynsa_status take_lone_crash(void *context, const char *path) {
    const struct takeover *takeover = context;
    struct store_entry plain = {takeover->key, 0, writer_of_archive(path, 0), .kind = PLAIN_ENTRY};
    char archive[PATH_BYTES];
    if (!has_ending(path, ".crash"))
        return DYNSA_OK;
    string_append(archive, path)[-(ptrdiff_t)strlen(".crash")] = '\0';
    if (is_in_use(archive) || folder_epoch(takeover->folder, plain.key, &plain.epoch) != DYNSA_OK)
        return DYNSA_OK;
    return take_crash(takeover->folder, path, plain);
}

void released_take_crashes(struct folder *folder, const char *from, const char *path) {
    char part[20];
    write_hashed_part(path, part);
    (void)for_names_with(folder->memory, from, part, take_lone_crash,
                         &(struct takeover){folder, NULL, key_of_path(path)});
}

static dynsa_status remove_released(void *context, const char *path) {
    (void)context;
    return system_remove(path) || errno == ENOENT ? DYNSA_OK : DYNSA_ERROR_IO;
}

dynsa_status released_erase(struct folder *folder, const char *from, const char *path) {
    char part[20];
    if (path)
        write_hashed_part(path, part);
    return for_names_with(folder->memory, from, path ? part : ARCHIVE_ENDING, remove_released,
                          NULL);
}

/* A name is a SHA-256 in hexadecimal, to which a save may have added an ending. */
static dynsa_status remove_of_plugin(void *context, const char *path) {
    const bool is_history = strspn(system_name_in(path), "0123456789abcdef") == 64;
    return is_history ? remove_released(context, path) : DYNSA_OK;
}

dynsa_status released_erase_plugin(struct folder *folder) {
    char path[PATH_BYTES];
    const bool is_known =
        system_environment("XDG_DATA_HOME", path)
            ? path_join(path, path, "nvim/dynsa")
            : system_environment("HOME", path) && path_join(path, path, ".local/share/nvim/dynsa");
    return is_known ? for_names_with(folder->memory, path, "", remove_of_plugin, NULL) : DYNSA_OK;
}

dynsa_status released_add_text(struct folder *folder, const dynsa_options *options,
                               const char *path, dynsa_text *text, int64_t time) {
    struct history history;
    history_init(&history, folder, options, key_of_path(path));
    history.text = text;
    note_init(&history.note, path, dynsa_text_version(text, NULL));
    history.note.noted = time;
    history.note.last = (struct trace){0, history_contents_key(&history), history.note.saved};
    dynsa_status status = folder_epoch(folder, history.key, &history.epoch);
    if (status == DYNSA_OK && (!history.epoch || time >= (int64_t)history.epoch))
        status = history_write(&history);
    history_end(&history);
    return status;
}
