#include "file/paths.h"

#include "base/buffer.h"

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

static void add_home_name(struct buffer *result, const char *path) {
    enum { LONGEST = 200 };
    const char *home = getenv("HOME");
    char directory[PATH_MAX] = "";
    struct buffer whole = {0};
    if (path[0] != '/' && getcwd(directory, sizeof directory)) {
        add(&whole, directory);
        add(&whole, "/");
    }
    add(&whole, path);
    add(result, home ? home : "");
    add(result, "/");
    for (size_t at = less(whole.length, LONGEST); at < whole.length; at++)
        buffer_add(result, whole.bytes[at] == '/' ? "%" : whole.bytes + at, 1);
    result->failed |= whole.failed || !home;
    buffer_free(&whole);
}

char *path_of_companion(const char *path, const char *ending, unsigned number, bool at_home) {
    struct buffer result = {0};
    char tail[64];
    if (at_home)
        add_home_name(&result, path);
    else
        add(&result, path);
    (void)snprintf(tail, sizeof tail, number > 1 ? ".%s.%u" : ".%s", ending, number);
    add(&result, tail);
    return finish(&result);
}
