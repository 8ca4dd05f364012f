#include "disk/companions.h"

#include "disk/durable.h"
#include "disk/paths.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Writes a file for its owner alone beside `path`, and never over another. If that fails, it writes
 * in the home directory, unless `path` is private. Gives 0 or an errno. */
static int companion_write(const char *path, const char *ending, bool is_private,
                           struct stream stream, struct pathname *name) {
    int error = EEXIST;
    const int places = is_private ? 1 : 2;
    for (int at_home = 0; error && at_home < places; at_home++) {
        error = EEXIST;
        for (unsigned number = 1; error == EEXIST && number <= MOST_COMPANIONS; number++)
            error = path_of_companion(path, ending, number, at_home, name)
                        ? durable_create(name->path, stream)
                        : EACCES;
    }
    return error;
}

/* Writes a file under another name first, so that it is whole once it has its own. */
static int create_in_one_step(const char *path, struct stream stream) {
    struct pathname part;
    if (!pathname_print(&part, "%s.saving", path))
        return errno;
    unlink(part.path);
    int error = durable_create(part.path, stream);
    if (!error && rename(part.path, path) != 0) {
        error = errno;
        unlink(part.path);
    }
    return error;
}

bool disk_keep_text(const char *path, const dynsa_text *text) {
    errno = create_in_one_step(path, (struct stream){durable_pour_text, text});
    return !errno;
}

static bool name_intended(struct cut_save *save) {
    return pathname_print(&save->intended, "%s.intended", save->old.path);
}

int companion_begin_save(const char *path, struct stream stream, bool is_private,
                         struct cut_save *out) {
    int error = companion_write(path, "backup", is_private,
                                (struct stream){durable_pour_file, path}, &out->old);
    if (error)
        return error;
    error = name_intended(out) ? create_in_one_step(out->intended.path, stream) : errno;
    if (!error)
        error = durable_sync_directory(out->intended.path);
    if (error)
        companion_end_save(out);
    return error;
}

void companion_end_save(const struct cut_save *save) {
    unlink(save->intended.path);
    unlink(save->old.path);
}

/* A save names its copies after the file that the path's symbolic links lead to. */
bool disk_find_cut_save(const char *path, struct cut_save *out) {
    char *target = path_follow(path);
    bool found = false;
    for (unsigned i = 2 * MOST_COMPANIONS; target && !found && i-- > 0;)
        found = path_of_companion(target, "backup", 1 + i / 2, i % 2, &out->old) &&
                name_intended(out) && disk_stamp(out->intended.path).inode &&
                disk_stamp(out->old.path).inode;
    free(target);
    if (!found)
        *out->old.path = *out->intended.path = '\0';
    return found;
}

bool disk_keep_recovery(const char *path, const dynsa_text *text, struct pathname *out) {
    return !companion_write(path, "recovery", false, (struct stream){durable_pour_text, text}, out);
}

/* If the recovery file cannot be given the file's group, only its owner may read it. */
bool disk_keep_private_recovery(const char *path, const dynsa_text *text, struct pathname *out) {
    struct pathname real;
    struct stat status;
    if (!realpath(path, real.path) || stat(real.path, &status) != 0 ||
        companion_write(real.path, "recovery", true, (struct stream){durable_pour_text, text}, out))
        return false;
    if (lchown(out->path, (uid_t)-1, status.st_gid) == 0)
        (void)chmod(out->path, (status.st_mode & 0666) | S_IRUSR);
    return true;
}

/* Makes `newest` the newest companion with an ending, if that is newer than `latest`. */
static void find_newest(const char *path, const char *ending, struct pathname *newest,
                        struct stamp *latest) {
    for (unsigned i = 0; i < 2 * MOST_COMPANIONS; i++) {
        struct pathname name;
        if (!path_of_companion(path, ending, 1 + i / 2, i % 2, &name))
            continue;
        const struct stamp stamp = disk_stamp(name.path);
        if (stamp.inode && stamp.seconds >= latest->seconds) {
            *newest = name;
            *latest = stamp;
        }
    }
}

char *disk_find_recovery(const char *path) {
    struct pathname real;
    struct pathname newest = {""};
    struct stamp latest = {0};
    if (realpath(path, real.path))
        find_newest(real.path, "recovery", &newest, &latest);
    find_newest(path, "recovery", &newest, &latest);
    return *newest.path ? strdup(newest.path) : NULL;
}

void disk_remove(const char *path) {
    unlink(path);
}
