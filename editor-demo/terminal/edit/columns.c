#include "terminal/edit/columns.h"

#include <string.h>
#include <wchar.h>

enum { TAB_STOP = 8 };

struct line line_numbered(const dynsa_text *text, size_t number) {
    struct line line = {.number = smaller(number, dynsa_text_line_count(text) - 1)};
    (void)dynsa_text_line_at(text, line.number, &line.start, &line.end);
    line.end += line.start;
    return line;
}

struct line line_around(const dynsa_text *text, size_t offset) {
    size_t number = 0;
    (void)dynsa_text_line_of(text, offset, &number);
    return line_numbered(text, number);
}

struct character character_at(const dynsa_text *text, size_t offset) {
    char bytes[4] = "";
    (void)dynsa_text_read(text, offset, smaller(sizeof bytes, dynsa_text_length(text) - offset),
                          bytes);
    return character_read(bytes, sizeof bytes);
}

bool is_unprintable(uint32_t code) {
    return needs_stand_in(code) || wcwidth((wchar_t)code) < 0;
}

size_t width_of(uint32_t code, size_t column) {
    if (code == '\t')
        return TAB_STOP - column % TAB_STOP;
    if (is_unprintable(code))
        return strlen(stand_in_for(code).text);
    /* A mark with nothing before it is drawn on a space. */
    return larger((size_t)wcwidth((wchar_t)code), !column);
}

/* Moves over characters that end by `end` and by column `limit`, and returns the columns. */
static size_t advance(const dynsa_text *text, size_t *offset, size_t end, size_t limit) {
    size_t column = 0;
    while (*offset < end) {
        const struct character next = character_at(text, *offset);
        const size_t width = width_of(next.code, column);
        if (width > limit - column || next.length > end - *offset)
            break;
        column += width;
        *offset += next.length;
    }
    return column;
}

size_t columns_between(const dynsa_text *text, size_t from, size_t to) {
    return less(to, from) > ROW_BYTES ? SIZE_MAX : advance(text, &from, to, SIZE_MAX);
}

size_t cluster_start(const dynsa_text *text, size_t offset) {
    (void)dynsa_text_previous_cluster(text, offset + 1, &offset);
    return offset;
}

size_t offset_at_column(const dynsa_text *text, struct line line, size_t column) {
    size_t offset = line.start;
    advance(text, &offset, smaller(line.end, line.start + ROW_BYTES), column);
    return cluster_start(text, offset);
}

size_t offset_before(const dynsa_text *text, size_t floor, size_t offset, size_t columns) {
    floor = larger(floor, less(offset, ROW_BYTES / 2));
    for (size_t earlier = 0;
         dynsa_text_previous_cluster(text, offset, &earlier) == DYNSA_OK && earlier >= floor;
         offset = earlier) {
        const size_t width = columns_between(text, earlier, offset);
        if (width > columns)
            break;
        columns -= width;
    }
    return offset;
}
