/* Saving without ever holding the only copy of the old contents in memory. Functions that return an
 * int give 0 or an errno. */
#include "terminal/file/disk.h"
#include "terminal/file/paths.h"
#include "terminal/file/privacy.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/xattr.h>
#endif

enum { MOST_COMPANIONS = 100 };

static bool write_fully(void *file, const char *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        const ssize_t wrote = write(*(int *)file, bytes + done, length - done);
        if (wrote < 0 && errno != EINTR)
            return false;
        done += wrote < 0 ? 0 : (size_t)wrote;
    }
    return true;
}

static bool pour_file(const void *path, struct sink sink) {
    char bytes[1 << 16];
    const int file = open(path, O_RDONLY | O_NOCTTY);
    ssize_t got = -1;
    while (file >= 0 && (got = read(file, bytes, sizeof bytes)) &&
           (got < 0 ? errno == EINTR : sink.take(sink.context, bytes, (size_t)got))) {
    }
    const int error = errno;
    if (file >= 0)
        close(file);
    errno = error;
    return !got;
}

static bool pour_whole_text(const void *text, struct sink sink) {
    return sink_write_text(text, 0, dynsa_text_length(text), sink);
}

/* Makes the bytes the whole contents of an open file, on the disk. */
static int fill(int file, struct stream stream) {
    errno = ENOMEM;
    if (lseek(file, 0, SEEK_SET) < 0 ||
        !stream.produce(stream.context, (struct sink){write_fully, &file}))
        return errno ? errno : EIO;
    return ftruncate(file, lseek(file, 0, SEEK_CUR)) == 0 && fsync(file) == 0 ? 0 : errno;
}

static int fill_and_close(int file, struct stream stream) {
    const int error = fill(file, stream);
    return close(file) == 0 || error ? error : errno;
}

/* Makes a new name survive a crash. Some directories cannot be opened or synced at all, which is no
 * failure. */
static int sync_directory(const char *path) {
    const char *slash = strrchr(path, '/');
    struct pathname name;
    const int directory = pathname_print(&name, "%.*s.", slash ? (int)(slash - path) + 1 : 0, path)
                              ? open(name.path, O_RDONLY)
                              : -1;
    if (directory < 0)
        return 0;
    const int error = fsync(directory) == 0 || errno == EINVAL ? 0 : errno;
    close(directory);
    return error;
}

static int write_new(const char *path, struct stream stream) {
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL, 0600);
    if (file < 0)
        return errno;
    int error = fill_and_close(file, stream);
    error = error ? error : sync_directory(path);
    if (error)
        unlink(path);
    return error;
}

/* Writes a private file beside `path`, and never over another. If that fails, it writes in the home
 * directory, unless `path` must stay off the disk. */
static int write_companion(const char *path, const char *ending, struct stream stream,
                           struct pathname *name) {
    int error = EEXIST;
    const int places = path_is_in_memory(path) ? 1 : 2;
    for (int at_home = 0; error && at_home < places; at_home++) {
        error = EEXIST;
        for (unsigned number = 1; error == EEXIST && number <= MOST_COMPANIONS; number++)
            error = path_of_companion(path, ending, number, at_home, name)
                        ? write_new(name->path, stream)
                        : EACCES;
    }
    return error;
}

static bool write_behind_backup(const char *path, int file, struct stream stream,
                                struct message *problem) {
    struct pathname backup;
    int error = write_companion(path, "backup", (struct stream){pour_file, path}, &backup);
    if (error)
        return message_set_error(problem, "cannot make a backup: ", error);
    error = fill(file, stream);
    if (error && fill(file, (struct stream){pour_file, backup.path}) != 0)
        return message_set(problem, "%s; the old contents are in %s", strerror(error), backup.path);
    unlink(backup.path);
    return !error || message_set_error(problem, "", error);
}

static bool write_in_place(const char *path, struct stream stream, struct message *problem) {
    const int file = open(path, O_WRONLY);
    if (file < 0)
        return message_set_error(problem, "", errno);
    const bool written = write_behind_backup(path, file, stream, problem);
    close(file);
    return written;
}

/* Copies extended attributes, as far as this user may set them. False unless the new file's access
 * control list, which it inherits from the folder, ends up equal to the old one. */
static bool copy_attributes(const char *path, int file) {
    bool exact = true;
#ifdef __linux__
    static const char LIST[] = "system.posix_acl_access";
    static char names[1 << 16];
    static char value[1 << 16];
    const ssize_t length = listxattr(path, names, sizeof names);
    exact = fremovexattr(file, LIST) == 0 || errno == ENODATA || errno == ENOTSUP;
    for (const char *name = names; name - names < length; name += strlen(name) + 1) {
        const ssize_t size = getxattr(path, name, value, sizeof value);
        if (size < 0 || fsetxattr(file, name, value, (size_t)size, 0) != 0)
            exact &= !strstr(name, "acl");
    }
#else
    (void)path, (void)file;
#endif
    return exact;
}

static int give_identity(int file, const char *path, const struct stat *old) {
    return fchown(file, old->st_uid, old->st_gid) == 0 && copy_attributes(path, file) &&
                   fchmod(file, old->st_mode & 07777) == 0
               ? 0
               : EPERM;
}

/* Unlike mkstemp, this can give the file the permissions that a new file would get. */
static int open_temporary(const char *path, mode_t mode, char **name) {
    int file = -1;
    errno = EEXIST;
    for (unsigned number = 0; file < 0 && errno == EEXIST && number < MOST_COMPANIONS; number++) {
        char own[64];
        (void)snprintf(own, sizeof own, ".dynsa-edit-%ld-%u", (long)getpid(), number);
        free(*name);
        *name = path_beside(path, own);
        file = *name ? open(*name, O_WRONLY | O_CREAT | O_EXCL, mode) : -1;
    }
    return file;
}

/* `old` is null for a new file. */
static int write_and_rename(const char *path, const struct stat *old, struct stream stream) {
    char *temporary = NULL;
    const int file = open_temporary(path, old ? 0600 : 0666, &temporary);
    int error = file < 0 ? errno : old ? give_identity(file, path, old) : 0;
    if (!error)
        error = fill_and_close(file, stream);
    else if (file >= 0)
        close(file);
    if (!error && file >= 0 && rename(temporary, path) != 0)
        error = errno;
    if (error && file >= 0)
        unlink(temporary);
    free(temporary);
    return error;
}

static bool write_target(const char *path, struct stream stream, struct message *problem) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return message_set(problem, "not a regular file");
    if (exists && (!(old.st_mode & 0222) || access(path, W_OK) != 0))
        return message_set(problem, "the file is read-only");
    if (exists && old.st_nlink > 1)
        return write_in_place(path, stream, problem);
    int error = write_and_rename(path, exists ? &old : NULL, stream);
    /* The directory is closed, the owner cannot be kept, or the file is a mount point. */
    if (exists && (error == EACCES || error == EPERM || error == EBUSY))
        return write_in_place(path, stream, problem);
    if (error)
        return message_set_error(problem, "", error);
    error = sync_directory(path);
    return !error ||
           message_set_error(problem, "written, but it may not last a power cut: ", error);
}

bool disk_write(const char *path, struct stream stream, struct message *problem) {
    char *target = path_follow(path);
    const bool written =
        target ? write_target(target, stream, problem) : message_set_error(problem, "", errno);
    free(target);
    return written;
}

bool disk_keep_text(const char *path, const dynsa_text *text) {
    struct pathname part;
    if (!pathname_print(&part, "%s.saving", path))
        return false;
    unlink(part.path);
    return !write_new(part.path, (struct stream){pour_whole_text, text}) &&
           rename(part.path, path) == 0;
}

bool disk_keep_recovery(const char *path, const dynsa_text *text, struct pathname *out) {
    return !write_companion(path, "recovery", (struct stream){pour_whole_text, text}, out);
}

char *disk_find_recovery(const char *path) {
    struct pathname newest = {""};
    struct stamp latest = {0};
    for (unsigned i = 0; i < 2 * MOST_COMPANIONS; i++) {
        struct pathname name;
        if (!path_of_companion(path, "recovery", 1 + i / 2, i % 2, &name))
            continue;
        const struct stamp stamp = disk_stamp(name.path);
        if (stamp.inode && stamp.seconds >= latest.seconds) {
            newest = name;
            latest = stamp;
        }
    }
    return latest.inode ? strdup(newest.path) : NULL;
}

void disk_remove(const char *path) {
    unlink(path);
}
