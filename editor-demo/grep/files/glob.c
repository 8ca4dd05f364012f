#include "grep/files/glob.h"

#include <stdlib.h>
#include <string.h>

/* A limit on the globs that the braces of one line expand to. */
enum { MOST_CHOICES = 256 };

struct glob {
    char *pattern;
    bool negated, only_folders;
    bool anchored; /* it is for the whole path, and not for the last name */
};

/* Just past the class that starts here, or null if it has no end. */
static const char *class_end(const char *at) {
    at += 1 + (at[1] == '!' || at[1] == '^');
    at = *at ? strchr(at + 1, ']') : NULL;
    return at ? at + 1 : NULL;
}

static bool is_in_class(const char *at, const char *end, unsigned char byte) {
    const bool negated = at[1] == '!' || at[1] == '^';
    bool found = false;
    for (at += 1 + negated, end--; at < end; at++) {
        const unsigned char low = (unsigned char)*at;
        at += at[1] == '-' && at + 2 < end ? 2 : 0;
        found |= byte >= low && byte <= (unsigned char)*at;
    }
    return found != negated;
}

/* If the pattern's next item matches a byte, which is no slash, returns the end of that item; else
 * null. */
static const char *take_byte(const char *pattern, char byte) {
    if (*pattern == '[')
        return is_in_class(pattern, class_end(pattern), (unsigned char)byte) ? class_end(pattern)
                                                                             : NULL;
    if (*pattern == '?')
        return pattern + 1;
    pattern += *pattern == '\\';
    return *pattern == byte ? pattern + 1 : NULL;
}

static bool ends_name(char byte) {
    return !byte || byte == '/';
}

/* Matches one component of the pattern against one of the path, and moves both to its end. It
 * backtracks only to the last star. */
static bool match_name(const char **pattern, const char **path) {
    const char *at = *pattern;
    const char *name = *path;
    const char *star = NULL;
    const char *retry = NULL;
    while (!ends_name(*name) || *at == '*') {
        const char *next = NULL;
        if (*at == '*') {
            star = ++at;
            retry = name;
        } else if (!ends_name(*at) && (next = take_byte(at, *name))) {
            at = next;
            name++;
        } else if (star) {
            at = star;
            name = ++retry;
        } else {
            return false;
        }
    }
    *pattern = at;
    *path = name;
    return ends_name(*at);
}

/* The same for whole paths, where two stars match any number of components. */
static bool match_path(const char *pattern, const char *path) {
    const char *stars = NULL;
    const char *retry = NULL;
    for (;;) {
        if (strcmp(pattern, "**") == 0)
            return true;
        if (strncmp(pattern, "**/", 3) == 0) {
            stars = pattern += 3;
            retry = path;
            continue;
        }
        if (match_name(&pattern, &path) && *pattern == *path) {
            if (!*path++)
                return true;
            pattern++;
            continue;
        }
        retry = stars ? strchr(retry, '/') : NULL;
        if (!retry)
            return false;
        pattern = stars;
        path = ++retry;
    }
}

/* The first of some bytes outside classes and escapes, or the end; null if one of those is cut. */
static const char *find_plain(const char *at, const char *wanted) {
    while (at && *at && !strchr(wanted, *at))
        at = *at == '[' ? class_end(at) : *at != '\\' ? at + 1 : at[1] ? at + 2 : NULL;
    return at;
}

static bool add_choices(struct globs *globs, struct glob glob, const char *pattern, size_t *left) {
    const char *open = find_plain(pattern, "{");
    const char *close = open && *open ? find_plain(open + 1, "{}") : open;
    if (!close || (*open && *close != '}') || !*left)
        return false;
    if (!*open) {
        --*left;
        if (!buffer_room(&globs->list, sizeof glob) || !(glob.pattern = strdup(pattern)))
            return false;
        buffer_add(&globs->list, &glob, sizeof glob);
        return true;
    }
    bool added = true;
    for (const char *from = open + 1, *to = NULL; added && from <= close; from = to + 1) {
        struct buffer choice = {0};
        to = find_plain(from, ",}");
        buffer_print(&choice, "%.*s%.*s%s", (int)(open - pattern), pattern, (int)(to - from), from,
                     close + 1);
        added = !choice.failed && add_choices(globs, glob, buffer_string(&choice), left);
        buffer_free(&choice);
    }
    return added;
}

bool globs_add(struct globs *globs, const char *line, size_t length) {
    enum { LONGEST = 4096 };
    char pattern[LONGEST];
    while (length && strchr(" \t\r", line[length - 1]) &&
           !(length > 1 && line[length - 2] == '\\' && line[length - 1] == ' '))
        length--;
    if (!length || line[0] == '#' || length >= LONGEST)
        return length < LONGEST;
    struct glob glob = {.negated = line[0] == '!', .only_folders = line[length - 1] == '/'};
    length -= (size_t)glob.negated + glob.only_folders;
    memcpy(pattern, line + glob.negated, length);
    pattern[length] = '\0';
    glob.anchored = strchr(pattern, '/');
    globs->affirms |= !glob.negated;
    return add_choices(globs, glob, pattern + (pattern[0] == '/'), &(size_t){MOST_CHOICES});
}

void globs_free(struct globs *globs) {
    const struct glob *list = (const void *)globs->list.bytes;
    for (size_t i = 0; i < globs->list.length / sizeof *list; i++)
        free(list[i].pattern);
    buffer_free(&globs->list);
}

enum verdict globs_judge(const struct globs *globs, const char *path, bool is_folder) {
    const struct glob *list = (const void *)globs->list.bytes;
    const char *slash = list ? strrchr(path, '/') : NULL;
    for (size_t i = globs->list.length / sizeof *list; list && i-- > 0;)
        if ((is_folder || !list[i].only_folders) &&
            match_path(list[i].pattern, list[i].anchored || !slash ? path : slash + 1))
            return list[i].negated ? NEGATED : MATCHED;
    return UNDECIDED;
}
