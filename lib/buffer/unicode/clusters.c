#include "buffer/unicode/clusters.h"

#include <utf8proc.h>

static bool always_apart(uint32_t before, uint32_t after) {
    return (before | after) < 0x80 || before >= INVALID_BYTE || after >= INVALID_BYTE;
}

size_t cluster_end(struct reader *reader, size_t start) {
    ASSERT(start < reader->length);
    struct character last = utf8_read(reader, start);
    utf8proc_int32_t state = 0;
    size_t end = start + last.length;
    while (end < reader->length) {
        const struct character next = utf8_read(reader, end);
        if (always_apart(last.code, next.code) ||
            utf8proc_grapheme_break_stateful((utf8proc_int32_t)last.code,
                                             (utf8proc_int32_t)next.code, &state))
            break;
        end += next.length;
        last = next;
    }
    return end;
}

static bool breaks(uint32_t before, uint32_t after) {
    return utf8proc_grapheme_break((utf8proc_int32_t)before, (utf8proc_int32_t)after);
}

/* Whether there is a boundary between two characters whatever came earlier. That is not so between
 * regional indicators (the letters of flags), before an emoji after a joiner, and since Unicode
 * 15.1 before a consonant after an Indic virama. In the last two cases, `before` is a character
 * that would extend any cluster. Only utf8proc's functions are used, since the layout of its
 * properties differs from version to version. */
static bool surely_apart(uint32_t before, uint32_t after) {
    enum { FIRST_FLAG_LETTER = 0x1F1E6, FLAG_LETTERS = 26 };
    if (always_apart(before, after))
        return true;
    if (before - FIRST_FLAG_LETTER < FLAG_LETTERS && after - FIRST_FLAG_LETTER < FLAG_LETTERS)
        return false;
    return breaks(before, after) && (after < 0x80 || breaks('a', before));
}

size_t cluster_safe_boundary(struct reader *reader, size_t offset, size_t floor) {
    ASSERT(floor <= offset && offset < reader->length);
    size_t start = utf8_start(reader, offset);
    for (uint32_t after = utf8_read(reader, start).code; start > floor;) {
        const size_t earlier = utf8_start(reader, start - 1);
        const uint32_t before = utf8_read(reader, earlier).code;
        if (surely_apart(before, after))
            break;
        start = earlier;
        after = before;
    }
    return start;
}

size_t cluster_safe_boundary_after(struct reader *reader, size_t offset) {
    if (offset >= reader->length)
        return reader->length;
    size_t end = utf8_start(reader, offset);
    for (struct character last = utf8_read(reader, end); (end += last.length) < reader->length;) {
        const struct character next = utf8_read(reader, end);
        if (surely_apart(last.code, next.code))
            break;
        last = next;
    }
    return end;
}

struct cluster cluster_at(struct reader *reader, size_t offset, size_t floor) {
    struct cluster cluster = {.end = cluster_safe_boundary(reader, offset, floor)};
    do
        cluster = (struct cluster){cluster.end, cluster_end(reader, cluster.end)};
    while (cluster.end <= offset);
    return cluster;
}
