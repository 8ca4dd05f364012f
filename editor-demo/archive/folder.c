#include "archive/folder.h"

#include "archive/archive.h"
#include "file/paths.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char ENDING[] = ".history";
static const char *const REMAINS[] = {"", ".saving", ".damaged"};

bool subject_of(const char *path, struct pathname *out) {
    char *target = path_follow(path ? path : "");
    char *folder = target ? path_beside(target, ".") : NULL;
    struct pathname real;
    const char *slash = target ? strrchr(target, '/') : NULL;
    const bool found =
        folder && realpath(folder, real.path) &&
        pathname_print(out, "%s/%s", real.path[1] ? real.path : "", slash ? slash + 1 : target);
    free(folder);
    free(target);
    return found;
}

bool slot_path(const char *subject, unsigned slot, struct pathname *out) {
    struct pathname folder;
    struct pathname stem;
    return home_folder(STATE_HOME, &folder) && home_stem(&folder, subject, &stem) &&
           pathname_print(out, "%s.%u%s", stem.path, slot, ENDING);
}

bool erase_archive(const char *path) {
    struct pathname name;
    for (size_t i = 0; i < LENGTH_OF(REMAINS); i++)
        if (!pathname_print(&name, "%s%s", path, REMAINS[i]) ||
            (unlink(name.path) != 0 && errno != ENOENT))
            return false;
    return true;
}

uint64_t size_on_disk(const char *path, struct timespec *changed) {
    uint64_t size = 0;
    for (size_t i = 0; i < LENGTH_OF(REMAINS); i++) {
        struct pathname name;
        struct stat status;
        if (!pathname_print(&name, "%s%s", path, REMAINS[i]) || lstat(name.path, &status) != 0)
            continue;
        size += (uint64_t)status.st_size + 1;
        if (status.st_mtim.tv_sec > changed->tv_sec)
            *changed = status.st_mtim;
    }
    return size;
}

/* Remains are listed under their archive's name, once. */
static bool stands_for_archive(const struct pathname *folder, const char *name,
                               struct pathname *out) {
    const char *ending = strstr(name, ENDING);
    if (!ending ||
        !pathname_print(out, "%s/%.*s%s", folder->path, (int)(ending - name), name, ENDING))
        return false;
    for (size_t i = 0; i < LENGTH_OF(REMAINS); i++) {
        struct pathname other;
        if (strcmp(ending + strlen(ENDING), REMAINS[i]) == 0)
            return true;
        if (pathname_print(&other, "%s%s", out->path, REMAINS[i]) && access(other.path, F_OK) == 0)
            break;
    }
    return false;
}

uint64_t take_stock(struct buffer *list) {
    uint64_t total = 0;
    struct pathname folder;
    DIR *stream = home_folder(STATE_HOME, &folder) ? opendir(folder.path) : NULL;
    for (const struct dirent *entry = NULL; stream && (entry = readdir(stream));) {
        struct pathname path;
        struct stock stock = {0};
        if (!stands_for_archive(&folder, entry->d_name, &path) ||
            !buffer_room(list, sizeof stock) || !(stock.path = strdup(path.path)))
            continue;
        stock.size = size_on_disk(path.path, &stock.changed);
        total += stock.size;
        buffer_add(list, &stock, sizeof stock);
    }
    if (stream)
        closedir(stream);
    return total;
}

static bool erase_crash(const char *path) {
    struct pathname name;
    return pathname_print(&name, "%s" CRASH_ENDING, path) && erase_archive(name.path);
}

bool forget_file(const char *path, struct message *problem) {
    struct pathname subject;
    struct pathname file;
    /* Its folder may be gone. */
    if (!subject_of(path, &subject) &&
        !(path[0] == '/'
              ? pathname_print(&subject, "%s", path)
              : subject_of(NULL, &file) && pathname_print(&subject, "%s%s", file.path, path)))
        return tell(problem, "%s: %s", path, strerror(errno));
    for (unsigned slot = 1; slot <= SLOTS && slot_path(subject.path, slot, &file); slot++) {
        const int lock = home_lock(file.path);
        if (lock < 0 && errno == EWOULDBLOCK)
            return tell(problem, "%s: an editor has it open; quit that first", path);
        if (lock < 0 && !size_on_disk(file.path, &(struct timespec){0}))
            continue;
        const bool erased = lock >= 0 && erase_archive(file.path) && erase_crash(file.path);
        if (!erased)
            tell(problem, "%s: %s", file.path, strerror(errno));
        if (lock >= 0)
            home_unlock(file.path, lock);
        if (!erased)
            return false;
    }
    return true;
}
