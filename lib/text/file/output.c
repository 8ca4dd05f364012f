#include "text/file/output.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

static const char SUFFIX[] = ".saving";

/* The length of what follows the suffix where there are no locks: a dash and 16 digits. */
enum { NONCE_LENGTH = 17 };

/* A temporary file that has not been written to for so long was left by a crash. */
enum { STALE_SECONDS = 3600 };

static bool refuse(int error) {
    errno = error;
    return false;
}

/* Leaves the folder of a path in `folder`, and returns the name. */
static const char *split(const char *path, char folder[PATH_MAX]) {
    const char *slash = strrchr(path, '/');
    if (slash)
        (void)snprintf(folder, PATH_MAX, "%.*s", (int)(slash - path) + 1, path);
    else
        memcpy(folder, ".", sizeof ".");
    return slash ? slash + 1 : path;
}

/* The result is absolute, since the host may change its folder while a worker saves. */
static bool resolve(const char *path, char out[PATH_MAX]) {
    char folder[PATH_MAX];
    if (realpath(path, out))
        return true;
    const char *name = errno == ENOENT ? split(path, folder) : NULL;
    if (!name || !realpath(folder, out))
        return false;
    const size_t length = strlen(out);
    if (!*name)
        return refuse(ENOENT);
    return (size_t)snprintf(out + length, PATH_MAX - length, "/%s", name) < PATH_MAX - length ||
           refuse(ENAMETOOLONG);
}

/* Names the temporary file, with room for `spare` more bytes. A long name is cut, so two files may
 * share one temporary name, which is safe because it is locked. */
static bool name_temporary(struct output *output, size_t spare) {
    const char *name = strrchr(output->path, '/') + 1;
    const size_t kept = (size_t)(name - output->path) +
                        min_size(strlen(name), NAME_MAX + 1 - sizeof SUFFIX - spare);
    if (kept + sizeof SUFFIX + spare > PATH_MAX)
        return refuse(ENAMETOOLONG);
    memcpy(output->temporary, output->path, kept);
    memcpy(output->temporary + kept, SUFFIX, sizeof SUFFIX);
    return true;
}

bool output_open(struct output *output, const char *path) {
    *output = (struct output){.file = -1};
    if (!resolve(path, output->path))
        return false;
    if (stat(output->path, &output->status) == 0 && !S_ISREG(output->status.st_mode))
        return refuse(S_ISDIR(output->status.st_mode) ? EISDIR : EINVAL);
    return name_temporary(output, 0);
}

static bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool is_unchanged(const struct stat *a, const struct stat *b) {
    return is_same_file(a, b) && a->st_size == b->st_size &&
           a->st_mtim.tv_sec == b->st_mtim.tv_sec && a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}

/* It unlocks explicitly, since closing would not unlock if a forked child still has the file
 * open. */
static void close_file(struct output *output) {
    if (output->locked && !output->lockless)
        (void)flock(output->file, LOCK_UN);
    saved_file_close_descriptor(output->file);
    output->file = -1;
    output->locked = false;
}

bool output_try_appending(struct output *output, const struct saved_file *saved) {
    struct header header;
    output->file = open(output->path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    output->locked = output->file >= 0 && flock(output->file, LOCK_EX | LOCK_NB) == 0;
    output->appends =
        output->locked && fstat(output->file, &output->status) == 0 &&
        is_unchanged(&output->status, &saved->status) &&
        !(output->status.st_mode & (S_IRWXG | S_IRWXO)) && output->status.st_nlink == 1 &&
        saved_file_read_header(output->file, &header, &output->spare) == DYNSA_OK &&
        header.nonce == saved->header.nonce && header.generation == saved->header.generation;
    output->old_size = output->status.st_size;
    /* The new bytes start on a page of their own, so that a torn write cannot harm the old ones. */
    if (output->appends)
        output->position =
            ((uint64_t)output->status.st_size + FILE_PAGE - 1) / FILE_PAGE * FILE_PAGE;
    else
        close_file(output);
    return output->appends;
}

static const int OPEN_FLAGS = O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;

static bool create_temporary(struct output *output) {
    output->file = open(output->temporary, OPEN_FLAGS | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
    if (output->file >= 0)
        (void)fchmod(output->file, S_IRUSR | S_IWUSR); /* whatever the umask */
    return output->file >= 0;
}

static bool is_still_named(struct output *output) {
    struct stat named;
    return fstat(output->file, &output->status) == 0 && lstat(output->temporary, &named) == 0 &&
           is_same_file(&output->status, &named);
}

/* Removes old temporary files that crashes have left, with a nonce or without, since they hold
 * deleted text. If a save is still writing to one after all, that save fails and loses nothing. */
static void remove_stale(const char *temporary) {
    char path[PATH_MAX];
    const char *name = split(temporary, path);
    const size_t length = strlen(name);
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder)) != NULL;) {
        struct stat status;
        const char *rest =
            strncmp(entry->d_name, name, length) == 0 ? entry->d_name + length : NULL;
        if (rest && (!*rest || (*rest == '-' && strlen(rest) == NONCE_LENGTH)) &&
            fstatat(dirfd(folder), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            status.st_mtime < time(NULL) - STALE_SECONDS)
            (void)unlinkat(dirfd(folder), entry->d_name, 0);
    }
    if (folder)
        (void)closedir(folder);
}

static bool begin_without_locks(struct output *output, uint64_t nonce) {
    if (!name_temporary(output, NONCE_LENGTH))
        return false;
    remove_stale(output->temporary);
    (void)snprintf(output->temporary + strlen(output->temporary), NONCE_LENGTH + 1, "-%016" PRIx64,
                   nonce);
    output->locked = output->lockless = create_temporary(output);
    return output->locked;
}

/* What a crash has left under that name is removed, and not reused: somebody may have it open. */
bool output_lock(struct output *output, uint64_t nonce) {
    const bool created = create_temporary(output);
    if (!created && errno != EEXIST)
        return false;
    if (!created && (output->file = open(output->temporary, OPEN_FLAGS)) < 0)
        return errno == ENOENT;
    output->locked = flock(output->file, LOCK_EX | LOCK_NB) == 0;
    const bool has_locks = output->locked || errno == EWOULDBLOCK || errno == EINTR;
    const bool own = (output->locked || (created && !has_locks)) && is_still_named(output);
    if (own && created && has_locks)
        return true;
    const bool intact = !own || unlink(output->temporary) == 0;
    close_file(output);
    return intact && (has_locks || begin_without_locks(output, nonce));
}

bool output_is_as_left(struct output *output) {
    struct stat now;
    if (!output->appends || (fstat(output->file, &now) == 0 && is_unchanged(&now, &output->status)))
        return true;
    close_file(output);
    output->status = (struct stat){0};
    return refuse(ESTALE);
}

void output_note_status(struct output *output) {
    const int error = errno;
    if (fstat(output->file, &output->status) != 0)
        output->status = (struct stat){0};
    errno = error;
}

static bool write_at(int file, const uint8_t *bytes, size_t length, uint64_t position) {
    for (size_t done = 0; done < length;) {
        const ssize_t wrote = pwrite(file, bytes + done, length - done, (off_t)(position + done));
        if (wrote <= 0 && (!wrote || errno != EINTR))
            return refuse(wrote ? errno : EIO);
        done += wrote > 0 ? (size_t)wrote : 0;
    }
    return true;
}

bool output_write(struct output *output, const uint8_t *bytes, size_t length) {
    ASSERT(output->locked && !output->committed);
    output->position += length;
    return write_at(output->file, bytes, length, output->position - length);
}

static bool sync_file(int file) {
    while (fsync(file) != 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool output_sync(const struct output *output) {
    return sync_file(output->file);
}

/* Some file systems cannot sync a folder, and one that may not be read cannot be opened. */
static bool sync_folder(const char *path) {
    char name[PATH_MAX];
    (void)split(path, name);
    const int folder = open(name, O_RDONLY | O_CLOEXEC | O_DIRECTORY);
    const bool synced = folder >= 0 ? sync_file(folder) || errno == EINVAL : errno == EACCES;
    saved_file_close_descriptor(folder);
    return synced;
}

static bool write_header(const struct output *output, const struct header *header, unsigned slot) {
    uint8_t bytes[HEADER_BYTES];
    header_encode(header, bytes);
    return write_at(output->file, bytes, sizeof bytes, (uint64_t)slot * FILE_PAGE);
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
    return refuse(error);
}

bool output_commit(struct output *output, const struct header *header, const struct header *old) {
    ASSERT(output->locked && !output->committed);
    if (!output_sync(output))
        return false;
    if (output->appends)
        return commit_append(output, header, old);
    output->committed = rename(output->temporary, output->path) == 0;
    return output->committed && sync_folder(output->path);
}

void output_close(struct output *output) {
    const int error = errno;
    if (output->locked && !output->committed && !output->appends)
        (void)unlink(output->temporary);
    if (output->locked && !output->committed && output->appends && output_is_as_left(output)) {
        if (ftruncate(output->file, output->old_size) == 0)
            output_note_status(output);
        else
            output->status = (struct stat){0};
    }
    close_file(output);
    errno = error;
}
