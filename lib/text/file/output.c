#include "text/file/output.h"

#include "base/bytes.h"
#include <string.h>

static const char SUFFIX[] = ".saving";

/* The length of what follows the suffix where there are no locks: a dash and 16 digits. */
enum { NONCE_LENGTH = 17 };

/* A temporary file that has not been written to for so long was left by a crash. */
enum { STALE_SECONDS = 3600 };

/* Writes a path's folder, with the separator that ends it. */
static bool copy_folder(const char *path, char folder[PATH_BYTES]) {
    const size_t length = (size_t)(system_name_in(path) - path);
    if (length >= PATH_BYTES)
        return system_refuse(ENAMETOOLONG);
    memcpy(folder, length ? path : "./", length ? length : 2);
    folder[length ? length : 2] = 0;
    return true;
}

static bool append_name(char path[PATH_BYTES], const char *name) {
    size_t length = strlen(path);
    if (length + 1 + strlen(name) >= PATH_BYTES)
        return system_refuse(ENAMETOOLONG);
    if (path[length - 1] != '/')
        path[length++] = '/';
    memcpy(path + length, name, strlen(name) + 1);
    return true;
}

/* The result is absolute, since the host may change its folder while a worker saves. */
static bool resolve(const char *path, char out[PATH_BYTES]) {
    char folder[PATH_BYTES];
    const char *name = system_name_in(path);
    return system_resolve(path, out) || (errno == ENOENT && *name && copy_folder(path, folder) &&
                                         system_resolve(folder, out) && append_name(out, name));
}

/* Names the temporary file, with room for `spare` more bytes. A long name is cut between two
 * characters. So two files may share one temporary name, which is safe because it is locked. */
static bool name_temporary(struct output *output, size_t spare) {
    const char *name = system_name_in(output->path);
    const char *end = name + min_size(strlen(name), LONGEST_NAME + 1 - sizeof SUFFIX - spare);
    while (end > name && is_continuation((uint8_t)*end))
        end--;
    const size_t kept = (size_t)(end - output->path);
    if (kept + sizeof SUFFIX + spare > PATH_BYTES)
        return system_refuse(ENAMETOOLONG);
    memcpy(output->temporary, output->path, kept);
    memcpy(output->temporary + kept, SUFFIX, sizeof SUFFIX);
    return true;
}

bool output_open(struct output *output, struct destination destination) {
    *output = (struct output){
        .writer = destination.writer, .context = destination.context, .file = NO_FILE};
    if (output->writer)
        return true;
    if (!resolve(destination.path, output->path))
        return false;
    if (system_status_of_path(output->path, &output->status) && output->status.kind != REGULAR_FILE)
        return system_refuse(output->status.kind == FOLDER ? EISDIR : EINVAL);
    return name_temporary(output, 0);
}

static bool is_unchanged(const struct file_status *a, const struct file_status *b) {
    return system_is_same_file(a, b) && a->size == b->size && a->seconds == b->seconds &&
           a->nanoseconds == b->nanoseconds;
}

/* Unlocks and closes the file. The unlocking is explicit, since closing would not unlock if a
 * forked child still has the file open. */
static void close_file(struct output *output) {
    if (output->locked && !output->lockless)
        system_unlock(output->file);
    system_close(output->file);
    output->file = NO_FILE;
    output->locked = false;
}

bool output_try_appending(struct output *output, const struct saved_file *saved) {
    struct header header;
    if (output->writer)
        return false;
    output->file = system_open(output->path, TO_WRITE);
    output->locked = output->file != NO_FILE && system_lock(output->file) == LOCK_TAKEN;
    output->appends =
        output->locked && system_status(output->file, &output->status) &&
        is_unchanged(&output->status, &saved->status) && system_is_private(output->file) &&
        saved_file_read_header(output->file, &header, &output->spare) == DYNSA_OK &&
        header.nonce == saved->header.nonce && header.generation == saved->header.generation;
    output->old_size = output->status.size;
    /* The new bytes start on a page of their own, so that a torn write cannot harm the old ones. */
    if (output->appends)
        output->position = (output->status.size + FILE_PAGE - 1) / FILE_PAGE * FILE_PAGE;
    else
        close_file(output);
    return output->appends;
}

static bool create_temporary(struct output *output) {
    output->file = system_open(output->temporary, TO_CREATE);
    return output->file != NO_FILE;
}

static bool is_still_named(struct output *output) {
    struct file_status named;
    return system_status(output->file, &output->status) &&
           system_status_of_path(output->temporary, &named) &&
           system_is_same_file(&output->status, &named);
}

/* Removes an old temporary file that a crash has left, with a nonce or without, since it holds
 * deleted text. If a save is still writing to it after all, that save fails and loses nothing. */
static void remove_if_stale(void *context, const char *name) {
    const char *temporary = context;
    const size_t length = strlen(system_name_in(temporary));
    if (strncmp(name, system_name_in(temporary), length) != 0 ||
        (name[length] && (name[length] != '-' || strlen(name + length) != NONCE_LENGTH)))
        return;
    char path[PATH_BYTES];
    struct file_status status;
    if (copy_folder(temporary, path) && append_name(path, name) &&
        system_status_of_path(path, &status) &&
        status.seconds < system_time(CALENDAR_CLOCK) / 1000000 - STALE_SECONDS)
        (void)system_remove(path);
}

static bool begin_without_locks(struct output *output, uint64_t nonce) {
    char folder[PATH_BYTES];
    if (!name_temporary(output, NONCE_LENGTH) || !copy_folder(output->temporary, folder))
        return false;
    (void)system_list_folder(folder, remove_if_stale, output->temporary);
    char *end = output->temporary + strlen(output->temporary);
    *end = '-';
    end[NONCE_LENGTH] = 0;
    for (size_t i = NONCE_LENGTH - 1; i > 0; i--, nonce >>= 4)
        end[i] = "0123456789abcdef"[nonce & 15];
    output->locked = output->lockless = create_temporary(output);
    return output->locked && system_status(output->file, &output->status);
}

/* What a crash has left under that name is removed, and not reused: somebody may have it open. */
bool output_lock(struct output *output, uint64_t nonce) {
    if (output->writer)
        return output->locked = true;
    const bool created = create_temporary(output);
    if (!created && errno != EEXIST)
        return false;
    if (!created && (output->file = system_open(output->temporary, TO_WRITE)) == NO_FILE)
        return errno == ENOENT;
    const enum locking locking = system_lock(output->file);
    const bool has_locks = locking != LOCK_UNSUPPORTED;
    output->locked = locking == LOCK_TAKEN;
    const bool own = (output->locked || (created && !has_locks)) && is_still_named(output);
    if (own && created && has_locks)
        return true;
    const bool intact = !own || system_remove(output->temporary);
    close_file(output);
    return intact && (has_locks || begin_without_locks(output, nonce));
}

bool output_is_as_left(struct output *output) {
    struct file_status now = output->status;
    if (!output->appends ||
        (system_update_status(output->file, &now) && is_unchanged(&now, &output->status)))
        return true;
    close_file(output);
    output->status = (struct file_status){0};
    return system_refuse(ESTALE);
}

void output_note_status(struct output *output) {
    const int error = errno;
    if (output->writer || !system_update_status(output->file, &output->status))
        output->status = (struct file_status){0};
    errno = error;
}

bool output_write(struct output *output, const uint8_t *bytes, size_t length) {
    ASSERT(output->locked && !output->committed);
    output->position += length;
    if (output->writer)
        return !length || output->writer(output->context, bytes, length);
    return system_write_all(output->file, bytes, length, output->position - length);
}

bool output_sync(const struct output *output) {
    return system_sync(output->file);
}

static bool write_header(const struct output *output, const struct header *header, unsigned slot) {
    uint8_t bytes[HEADER_BYTES];
    header_encode(header, bytes);
    return system_write_all(output->file, bytes, sizeof bytes, (uint64_t)slot * FILE_PAGE);
}

static bool commit_append(struct output *output, const struct header *header,
                          const struct header *old) {
    output->committed = true;
    if (write_header(output, header, output->spare) && output_sync(output)) {
        /* The second copy is only a backup against damage. The next save syncs it. */
        (void)write_header(output, header, !output->spare);
        return true;
    }
    const int error = errno;
    (void)write_header(output, old, output->spare);
    return system_refuse(error);
}

bool output_commit(struct output *output, const struct header *header, const struct header *old) {
    ASSERT(output->locked && !output->committed);
    if (output->writer)
        return true;
    if (!output_sync(output))
        return false;
    if (output->appends)
        return commit_append(output, header, old);
    char folder[PATH_BYTES];
    output->committed = system_replace(output->file, output->temporary, output->path);
    return output->committed && copy_folder(output->path, folder) &&
           system_sync_name(output->file, folder);
}

void output_close(struct output *output) {
    if (output->writer)
        return;
    const int error = errno;
    if (output->locked && !output->committed && !output->appends)
        (void)system_remove(output->temporary);
    if (output->locked && !output->committed && output->appends && output_is_as_left(output)) {
        if (system_truncate(output->file, output->old_size))
            output_note_status(output);
        else
            output->status = (struct file_status){0};
    }
    close_file(output);
    errno = error;
}
