#include "disk/paths.h"

#include "common/buffer.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static void add(struct buffer *path, const char *part) {
    buffer_add(path, part, strlen(part));
}

static char *finish(struct buffer *path) {
    if (path->failed)
        buffer_free(path);
    return path->bytes;
}

char *path_beside(const char *path, const char *name) {
    struct buffer result = {0};
    buffer_add(&result, path, name[0] == '/' ? 0 : (size_t)(base_name(path) - path));
    add(&result, name);
    return finish(&result);
}

char *path_follow(const char *path) {
    enum { MOST_LINKS = 40 };
    char *current = strdup(path);
    for (int links = 0; current && links < MOST_LINKS; links++) {
        char target[PATH_MAX] = "";
        if (readlink(current, target, sizeof target - 1) < 0)
            return current;
        char *next = path_beside(current, target);
        free(current);
        current = next;
    }
    errno = current ? ELOOP : ENOMEM;
    free(current);
    return NULL;
}

static bool name_at_home(const char *path, struct pathname *out) {
    enum { LONGEST = 200 };
    const char *home = getenv("HOME");
    char directory[PATH_MAX] = "";
    struct pathname whole;
    const bool relative = path[0] != '/' && getcwd(directory, sizeof directory);
    if (!home || !pathname_print(&whole, "%s%s%s", directory, relative ? "/" : "", path))
        return false;
    for (char *slash = whole.path; (slash = strchr(slash, '/'));)
        *slash = '%';
    return pathname_print(out, "%s/%s", home, whole.path + less(strlen(whole.path), LONGEST));
}

bool path_of_companion(const char *path, const char *ending, unsigned number, bool at_home,
                       struct pathname *out) {
    struct pathname stem;
    if (at_home && !name_at_home(path, &stem))
        return false;
    path = at_home ? stem.path : path;
    return number > 1 ? pathname_print(out, "%s.%s.%u", path, ending, number)
                      : pathname_print(out, "%s.%s", path, ending);
}
