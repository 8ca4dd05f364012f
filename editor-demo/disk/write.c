/* Saving without ever holding the only copy of the old contents in memory. Functions that return an
 * int give 0 or an errno. */
#include "disk/companions.h"
#include "disk/durable.h"
#include "disk/paths.h"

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

static bool write_behind_backup(const char *path, int file, struct stream stream, bool is_private,
                                struct message *problem) {
    struct cut_save copies;
    int error = companion_begin_save(path, stream, is_private, &copies);
    if (error)
        return message_set_error(problem, "cannot make a backup: ", error);
    error = durable_fill(file, (struct stream){durable_pour_file, copies.intended.path});
    if (error && durable_fill(file, (struct stream){durable_pour_file, copies.old.path}) != 0)
        return message_set(problem, "%s; the old contents are in %s", strerror(error),
                           copies.old.path);
    companion_end_save(&copies);
    return !error || message_set_error(problem, "", error);
}

static bool write_in_place(const char *path, struct stream stream, bool is_private,
                           struct message *problem) {
    const int file = open(path, O_WRONLY);
    if (file < 0)
        return message_set_error(problem, "", errno);
    const bool written = write_behind_backup(path, file, stream, is_private, problem);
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

/* Creates a temporary file beside a path. Unlike mkstemp, this can give the file the permissions
 * that a new file would get. */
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

/* Writes a temporary file and renames it to the path. `old` is the replaced file's status, or null
 * for a new file. */
static int write_and_rename(const char *path, const struct stat *old, struct stream stream) {
    char *temporary = NULL;
    const int file = open_temporary(path, old ? 0600 : 0666, &temporary);
    int error = file < 0 ? errno : old ? give_identity(file, path, old) : 0;
    if (!error)
        error = durable_fill_and_close(file, stream);
    else if (file >= 0)
        close(file);
    if (!error && file >= 0 && rename(temporary, path) != 0)
        error = errno;
    if (error && file >= 0)
        unlink(temporary);
    free(temporary);
    return error;
}

static bool write_target(const char *path, struct stream stream, bool is_private,
                         struct message *problem) {
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return message_set(problem, "not a regular file");
    if (exists && (!(old.st_mode & 0222) || access(path, W_OK) != 0))
        return message_set(problem, "the file is read-only");
    if (exists && old.st_nlink > 1)
        return write_in_place(path, stream, is_private, problem);
    int error = write_and_rename(path, exists ? &old : NULL, stream);
    /* The directory is closed, the owner cannot be kept, or the file is a mount point. */
    if (exists && (error == EACCES || error == EPERM || error == EBUSY))
        return write_in_place(path, stream, is_private, problem);
    if (error)
        return message_set_error(problem, "", error);
    error = durable_sync_directory(path);
    return !error ||
           message_set_error(problem, "written, but it may not last a power cut: ", error);
}

bool disk_write(const char *path, struct stream stream, bool is_private, struct message *problem) {
    char *target = path_follow(path);
    const bool written = target ? write_target(target, stream, is_private, problem)
                                : message_set_error(problem, "", errno);
    free(target);
    return written;
}

bool disk_make_folders(const char *path, struct message *problem) {
    struct pathname folder;
    if (!pathname_print(&folder, "%s", path))
        return message_set_error(problem, "", errno);
    for (char *slash = folder.path; *slash && (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        if (access(folder.path, F_OK) != 0 && mkdir(folder.path, 0777) != 0)
            return message_set_error(problem, "", errno);
        *slash = '/';
    }
    return true;
}
