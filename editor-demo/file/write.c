/* Saving without ever holding the only copy of the old contents in memory. Functions that return an
 * int give 0 or an errno. */
#include "file/disk.h"
#include "file/paths.h"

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

/* Makes the bytes the whole contents of an open file, on the disk. */
static int fill(int file, const struct buffer *bytes) {
    if (lseek(file, 0, SEEK_SET) < 0)
        return errno;
    for (size_t done = 0; done < bytes->length;) {
        const ssize_t wrote = write(file, bytes->bytes + done, bytes->length - done);
        if (wrote < 0 && errno != EINTR)
            return errno;
        done += wrote < 0 ? 0 : (size_t)wrote;
    }
    return ftruncate(file, (off_t)bytes->length) == 0 && fsync(file) == 0 ? 0 : errno;
}

static int fill_and_close(int file, const struct buffer *bytes) {
    const int error = fill(file, bytes);
    return close(file) == 0 || error ? error : errno;
}

/* Makes a new name last. Some directories cannot be opened or synced at all, which is no failure.
 */
static int sync_directory(const char *path) {
    char *name = path_beside(path, ".");
    const int directory = name ? open(name, O_RDONLY) : -1;
    free(name);
    if (directory < 0)
        return 0;
    const int error = fsync(directory) == 0 || errno == EINVAL ? 0 : errno;
    close(directory);
    return error;
}

static int write_new(const char *path, const struct buffer *bytes) {
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL, 0600);
    if (file < 0)
        return errno;
    int error = fill_and_close(file, bytes);
    error = error ? error : sync_directory(path);
    if (error)
        unlink(path);
    return error;
}

/* Writes a private file beside `path`, or else at home, and never over another. */
static char *write_companion(const char *path, const char *ending, const struct buffer *bytes,
                             int *error) {
    for (int at_home = 0; at_home < 2; at_home++) {
        *error = EEXIST;
        for (unsigned number = 1; *error == EEXIST && number <= MOST_COMPANIONS; number++) {
            char *name = path_of_companion(path, ending, number, at_home);
            *error = name ? write_new(name, bytes) : EACCES;
            if (!*error)
                return name;
            free(name);
        }
    }
    return NULL;
}

static bool write_behind_backup(const char *path, int file, const struct buffer *old,
                                const struct buffer *bytes, struct message *problem) {
    int error = 0;
    char *backup = write_companion(path, "backup", old, &error);
    if (!backup)
        return tell(problem, "cannot make a backup: %s", strerror(error));
    error = fill(file, bytes);
    if (error && fill(file, old) != 0) {
        tell(problem, "%s; the old contents are in %s", strerror(error), backup);
    } else {
        tell(problem, "%s", strerror(error));
        unlink(backup);
    }
    free(backup);
    return !error;
}

static bool write_in_place(const char *path, const struct buffer *bytes, struct message *problem) {
    const int file = open(path, O_WRONLY);
    if (file < 0)
        return tell(problem, "%s", strerror(errno));
    struct buffer old = {0};
    const bool written = disk_read(path, true, &old, problem) &&
                         write_behind_backup(path, file, &old, bytes, problem);
    close(file);
    buffer_free(&old);
    return written;
}

/* Access control lists and labels, as far as this user may set them. */
static void copy_attributes(const char *path, int file) {
#ifdef __linux__
    static char names[1 << 16];
    static char value[1 << 16];
    const ssize_t length = listxattr(path, names, sizeof names);
    for (const char *name = names; name - names < length; name += strlen(name) + 1) {
        const ssize_t size = getxattr(path, name, value, sizeof value);
        if (size >= 0)
            (void)fsetxattr(file, name, value, (size_t)size, 0);
    }
#else
    (void)path, (void)file;
#endif
}

/* `old` is null for a new file. */
static int give_identity(int file, const char *path, const struct stat *old) {
    if (!old) {
        const mode_t mask = umask(0);
        umask(mask);
        (void)fchmod(file, 0666 & ~mask); /* some file systems have no modes */
        return 0;
    }
    if (fchown(file, old->st_uid, old->st_gid) != 0)
        return EPERM;
    copy_attributes(path, file);
    return fchmod(file, old->st_mode & 07777) == 0 ? 0 : EPERM;
}

static int write_and_rename(const char *path, const struct stat *old, const struct buffer *bytes) {
    char *temporary = path_beside(path, ".dynsa-edit-XXXXXX");
    const int file = temporary ? mkstemp(temporary) : -1;
    int error = file < 0 ? errno : give_identity(file, path, old);
    if (!error)
        error = fill_and_close(file, bytes);
    else if (file >= 0)
        close(file);
    if (!error && rename(temporary, path) != 0)
        error = errno;
    if (error && file >= 0)
        unlink(temporary);
    free(temporary);
    return error;
}

static bool write_target(const char *path, const struct buffer *bytes, struct message *problem) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return tell(problem, "not a regular file");
    if (exists && (!(old.st_mode & 0222) || access(path, W_OK) != 0))
        return tell(problem, "the file is read-only");
    if (exists && old.st_nlink > 1)
        return write_in_place(path, bytes, problem);
    int error = write_and_rename(path, exists ? &old : NULL, bytes);
    /* The directory is closed, the owner cannot be kept, or the file is a mount point. */
    if (exists && (error == EACCES || error == EPERM || error == EBUSY))
        return write_in_place(path, bytes, problem);
    if (error)
        return tell(problem, "%s", strerror(error));
    error = sync_directory(path);
    return !error || tell(problem, "written, but it may not last a power cut: %s", strerror(error));
}

bool disk_write(const char *path, const struct buffer *bytes, struct message *problem) {
    char *target = path_follow(path);
    const bool written =
        target ? write_target(target, bytes, problem) : tell(problem, "%s", strerror(errno));
    free(target);
    return written;
}

char *disk_keep_recovery(const char *path, const struct buffer *bytes) {
    int error = 0;
    return write_companion(path, "recovery", bytes, &error);
}

char *disk_find_recovery(const char *path) {
    char *newest = NULL;
    struct stamp latest = {0};
    for (unsigned i = 0; i < 2 * MOST_COMPANIONS; i++) {
        char *name = path_of_companion(path, "recovery", 1 + i / 2, i % 2);
        const struct stamp stamp = name ? disk_stamp(name) : (struct stamp){0};
        const bool newer = stamp.inode && stamp.seconds >= latest.seconds;
        free(newer ? newest : name);
        newest = newer ? name : newest;
        latest = newer ? stamp : latest;
    }
    return newest;
}

void disk_remove(const char *path) {
    unlink(path);
}
