#include "store/privacy/glob.h"

#include "buffer/unicode/utf8.h"

/* Takes the first character of a part that is not empty. */
static uint32_t take_path_character(struct path_part *part) {
    if ((uint8_t)*part->from < 0x80)
        return (uint32_t)path_fold(*part->from++);
    struct reader reader =
        reader_of_bytes((const uint8_t *)part->from, (size_t)(part->to - part->from));
    const struct character next = utf8_read(&reader, 0);
    part->from += next.length;
    return next.code;
}

/* `members` is what stands between the brackets. */
static bool glob_class_has(struct path_part members, uint32_t code) {
    const bool negated = *members.from == '!' || *members.from == '^';
    bool found = false;
    for (members.from += negated; members.from < members.to;) {
        const uint32_t first = take_path_character(&members);
        uint32_t last = first;
        if (members.to - members.from > 1 && *members.from == '-') {
            members.from++;
            last = take_path_character(&members);
        }
        found |= code >= first && code <= last;
    }
    return found != negated;
}

/* Takes the glob's next item, which is no star, and tells whether it matches a character. A bracket
 * that is not closed is plain. */
static bool take_glob_item(struct path_part *glob, uint32_t code) {
    const size_t left = (size_t)(glob->to - glob->from);
    const char *close =
        *glob->from == '[' && left > 2 ? memchr(glob->from + 2, ']', left - 2) : NULL;
    if (close) {
        const struct path_part members = {glob->from + 1, close};
        glob->from = close + 1;
        return glob_class_has(members, code);
    }
    const uint32_t own = take_path_character(glob);
    return own == '?' || own == code;
}

/* After a mismatch it is enough to let the last star take one more character. */
bool glob_matches_name(struct path_part glob, struct path_part name) {
    const char *after_star = NULL;
    struct path_part untaken = name; /* by that star */
    while (name.from < name.to) {
        if (glob.from < glob.to && *glob.from == '*') {
            after_star = ++glob.from;
            untaken = name;
        } else if (glob.from == glob.to || !take_glob_item(&glob, take_path_character(&name))) {
            if (!after_star)
                return false;
            (void)take_path_character(&untaken);
            glob.from = after_star;
            name = untaken;
        }
    }
    while (glob.from < glob.to && *glob.from == '*')
        glob.from++;
    return glob.from == glob.to;
}

/* Takes the first name of a path. It is empty at the path's end. */
static struct path_part take_path_name(struct path_part *path) {
    while (path->from < path->to && path_fold(*path->from) == '/')
        path->from++;
    const char *start = path->from;
    while (path->from < path->to && path_fold(*path->from) != '/')
        path->from++;
    return (struct path_part){start, path->from};
}

/* It backtracks as glob_matches_name does, with names in place of characters. */
bool glob_matches_path(struct path_part glob, struct path_part path, bool anchored) {
    const char *after_stars = anchored ? NULL : glob.from;
    struct path_part untaken = path;
    for (;;) {
        const struct path_part item = take_path_name(&glob);
        if (item.from == item.to)
            return true;
        if (item.to - item.from == 2 && memcmp(item.from, "**", 2) == 0) {
            after_stars = glob.from;
            untaken = path;
            continue;
        }
        const struct path_part name = take_path_name(&path);
        if (name.from == name.to)
            return false;
        if (glob_matches_name(item, name))
            continue;
        if (!after_stars)
            return false;
        (void)take_path_name(&untaken);
        glob.from = after_stars;
        path = untaken;
    }
}

const char *path_below(const char *path, const char *folder) {
    size_t length = strlen(folder);
    while (length && path_fold(folder[length - 1]) == '/')
        length--;
    for (size_t at = 0; at < length; at++)
        if (path_fold(path[at]) != path_fold(folder[at]))
            return NULL;
    return length && (!path[length] || path_fold(path[length]) == '/') ? path + length : NULL;
}
