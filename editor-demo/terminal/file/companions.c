#include "terminal/file/companions.h"

#include "terminal/file/durable.h"
#include "terminal/file/paths.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

int companion_write(const char *path, const char *ending, bool is_private, struct stream stream,
                    struct pathname *name) {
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

bool disk_keep_text(const char *path, const dynsa_text *text) {
    struct pathname part;
    if (!pathname_print(&part, "%s.saving", path))
        return false;
    unlink(part.path);
    return !durable_create(part.path, (struct stream){durable_pour_text, text}) &&
           rename(part.path, path) == 0;
}

bool disk_keep_recovery(const char *path, const dynsa_text *text, struct pathname *out) {
    return !companion_write(path, "recovery", false, (struct stream){durable_pour_text, text}, out);
}

/* If it cannot have the file's group, it stays for its owner alone. */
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
