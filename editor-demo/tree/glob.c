#include "tree/glob.h"

#include <stdlib.h>
#include <string.h>

/* A limit on the globs that the braces of one line expand to. */
enum { MOST_CHOICES = 4096 };

struct glob {
    char *pattern;
    bool negated, only_folders;
    bool anchored; /* it is for the whole path, and not for the last name */
    bool caseless;
    char first, last; /* in small letters, the bytes that a match must start and end with; or 0 */
};

static char small(char byte) {
    return (char)(byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte);
}

static char capital(char byte) {
    return (char)(byte >= 'a' && byte <= 'z' ? byte - 'a' + 'A' : byte);
}

/* Just past the class that starts here, or null if it has no end. Its bracket then stands for
 * itself. */
static const char *class_end(const char *at) {
    at += 1 + (at[1] == '!' || at[1] == '^');
    at = *at ? strchr(at + 1, ']') : NULL;
    return at ? at + 1 : NULL;
}

static bool is_in_class(const char *at, const char *end, char byte, bool caseless) {
    const bool negated = at[1] == '!' || at[1] == '^';
    const char cases[] = {(char)(caseless ? small(byte) : byte),
                          (char)(caseless ? capital(byte) : byte)};
    bool found = false;
    for (at += 1 + negated, end--; at < end; at++) {
        const unsigned char low = (unsigned char)*at;
        at += at[1] == '-' && at + 2 < end ? 2 : 0;
        for (size_t i = 0; i < LENGTH_OF(cases); i++)
            found |=
                (unsigned char)cases[i] >= low && (unsigned char)cases[i] <= (unsigned char)*at;
    }
    return found != negated;
}

/* If the pattern's next item matches a byte, which is no slash, returns the end of that item; else
 * null. */
static const char *take_byte(const char *pattern, char byte, bool caseless) {
    if (*pattern == '[' && class_end(pattern))
        return is_in_class(pattern, class_end(pattern), byte, caseless) ? class_end(pattern) : NULL;
    if (*pattern == '?')
        return pattern + 1;
    pattern += *pattern == '\\';
    return *pattern == byte || (caseless && small(*pattern) == small(byte)) ? pattern + 1 : NULL;
}

static bool ends_name(char byte) {
    return !byte || byte == '/';
}

/* Matches one component of the pattern against one of the path, and moves both to its end. It
 * backtracks only to the last star. */
static bool match_name(const char **pattern, const char **path, bool caseless) {
    const char *at = *pattern;
    const char *name = *path;
    const char *star = NULL;
    const char *retry = NULL;
    while (!ends_name(*name) || *at == '*') {
        const char *next = NULL;
        if (*at == '*') {
            star = ++at;
            retry = name;
        } else if (!ends_name(*at) && (next = take_byte(at, *name, caseless))) {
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

/* Whether a glob matches a whole path. Two stars match any number of components. */
static bool match_path(const char *pattern, const char *path, bool caseless) {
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
        if (match_name(&pattern, &path, caseless) && *pattern == *path) {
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

/* The first of some bytes outside classes and escapes, or the end; null if an escape is cut. */
static const char *find_plain(const char *at, const char *wanted) {
    while (at && *at && !strchr(wanted, *at))
        at = *at == '[' && class_end(at) ? class_end(at)
             : *at != '\\'               ? at + 1
             : at[1]                     ? at + 2
                                         : NULL;
    return at;
}

/* The first of the wanted characters that is neither escaped nor within brackets or braces. */
static const char *find_outside_braces(const char *at, const char *wanted) {
    for (size_t depth = 0; (at = find_plain(at, "{},")) && *at; at++) {
        if (!depth && strchr(wanted, *at))
            break;
        depth = *at == '{' ? depth + 1 : less(depth, *at == '}');
    }
    return at;
}

static bool add_one(struct globs *globs, struct glob glob, const char *pattern) {
    const char last = pattern[less(strlen(pattern), 1)];
    glob.first = (char)(strchr("*?[\\", *pattern) ? 0 : small(*pattern));
    glob.last = (char)(strchr("*?]/", last) ? 0 : small(last));
    if (!buffer_room(&globs->list, sizeof glob) || !(glob.pattern = strdup(pattern)))
        return false;
    buffer_add(&globs->list, &glob, sizeof glob);
    return true;
}

static bool add_choices(struct globs *globs, struct glob glob, const char *pattern, size_t *left) {
    const char *open = find_plain(pattern, "{");
    const char *close = open && *open ? find_outside_braces(open + 1, "}") : open;
    if (!close || (*open && *close != '}') || !*left)
        return false;
    if (!*open) {
        --*left;
        return add_one(globs, glob, pattern);
    }
    bool added = true;
    for (const char *from = open + 1, *to = NULL; added && from <= close; from = to + 1) {
        struct buffer choice = {0};
        to = find_outside_braces(from, ",}");
        buffer_print(&choice, "%.*s%.*s%s", (int)(open - pattern), pattern, (int)(to - from), from,
                     close + 1);
        added = !choice.failed && add_choices(globs, glob, buffer_string(&choice), left);
        buffer_free(&choice);
    }
    return added;
}

bool globs_add(struct globs *globs, const char *line, size_t length, bool caseless) {
    enum { LONGEST = 4096 };
    char pattern[LONGEST];
    while (length && strchr(" \t\r", line[length - 1]) &&
           !(length > 1 && line[length - 2] == '\\' && line[length - 1] == ' '))
        length--;
    if (!length || line[0] == '#' || length >= LONGEST)
        return length < LONGEST;
    struct glob glob = {
        .negated = line[0] == '!', .only_folders = line[length - 1] == '/', .caseless = caseless};
    length = less(length, (size_t)glob.negated + glob.only_folders);
    memcpy(pattern, line + glob.negated, length);
    length -=
        glob.only_folders && length && pattern[length - 1] == '\\'; /* that slash was escaped */
    pattern[length] = '\0';
    glob.anchored = strchr(pattern, '/');
    globs->affirms |= !glob.negated;
    return add_choices(globs, glob, pattern + (pattern[0] == '/'), &(size_t){MOST_CHOICES});
}

bool globs_has_open_class(const char *line) {
    while ((line = find_plain(line, "[")) && *line && class_end(line))
        line = class_end(line);
    return line && *line;
}

void globs_free(struct globs *globs) {
    const struct glob *list = (const void *)globs->list.bytes;
    for (size_t i = 0; i < globs->list.length / sizeof *list; i++)
        free(list[i].pattern);
    buffer_free(&globs->list);
}

enum verdict globs_judge(const struct globs *globs, struct judged judged) {
    const struct glob *list = (const void *)globs->list.bytes;
    if (!list || !*judged.name)
        return UNDECIDED;
    const char last = small(judged.name[strlen(judged.name) - 1]);
    for (size_t i = globs->list.length / sizeof *list; i-- > 0;) {
        const struct glob *glob = &list[i];
        const char *path = glob->anchored ? judged.path : judged.name;
        if ((!glob->last || glob->last == last) && (!glob->first || glob->first == small(*path)) &&
            (judged.is_folder || !glob->only_folders) &&
            match_path(glob->pattern, path, glob->caseless || judged.caseless))
            return glob->negated ? NEGATED : MATCHED;
    }
    return UNDECIDED;
}
