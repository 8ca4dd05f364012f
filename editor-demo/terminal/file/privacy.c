#include "terminal/file/privacy.h"

#include "common/home.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool starts_with_folder(const char *path, const char *folder) {
    size_t length = strlen(folder);
    while (length && folder[length - 1] == '/')
        length--;
    return length && strncmp(path, folder, length) == 0 && (!path[length] || path[length] == '/');
}

static bool lies_under(const char *path, const char *folder) {
    struct pathname real;
    return folder && folder[0] == '/' &&
           (starts_with_folder(path, folder) ||
            (realpath(folder, real.path) && starts_with_folder(path, real.path)));
}

static bool is_named_in_memory(const char *path) {
    return lies_under(path, "/dev/shm") || lies_under(path, getenv("XDG_RUNTIME_DIR"));
}

/* It is judged by where it leads, and by its folder, or the nearest one above that is still there.
 */
bool path_is_in_memory(const char *path) {
    struct pathname folder;
    struct pathname real;
    if (realpath(path, real.path) && is_named_in_memory(real.path))
        return true;
    if (!pathname_print(&folder, "%s%s", path[0] == '/' ? "" : "./", path))
        return false;
    for (char *slash = NULL; (slash = strrchr(folder.path, '/'));) {
        *slash = '\0';
        if (realpath(folder.path, real.path))
            return is_named_in_memory(real.path);
    }
    return false;
}

bool path_is_private(const char *path) {
    const mode_t others = S_IRGRP | S_IROTH;
    const mode_t mask = umask(S_IRWXG | S_IRWXO);
    (void)umask(mask);
    struct stat status;
    return path_is_in_memory(path) || (stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                                       !(status.st_mode & others) && ~mask & others);
}
