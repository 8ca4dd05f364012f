#include "terminal/file/companions.h"

#include "terminal/file/durable.h"
#include "terminal/file/paths.h"
#include "terminal/file/privacy.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

int companion_write(const char *path, const char *ending, struct stream stream,
                    struct pathname *name) {
    int error = EEXIST;
    const int places = path_is_in_memory(path) ? 1 : 2;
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
    return !companion_write(path, "recovery", (struct stream){durable_pour_text, text}, out);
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
