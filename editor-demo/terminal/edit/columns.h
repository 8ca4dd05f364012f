/* Lines, and how wide their characters are on screen. */
#ifndef DYNSA_TERMINAL_EDIT_COLUMNS_H
#define DYNSA_TERMINAL_EDIT_COLUMNS_H

#include "common/characters.h"

/* No row shows more bytes than this, however many of them have no width. */
enum { ROW_BYTES = 8192 };

/* A line of the text. `end` is before its break. */
struct line {
    size_t number, start, end;
};

struct line line_numbered(const dynsa_text *text, size_t number);
struct line line_around(const dynsa_text *text, size_t offset);

/* The character at an offset below the length. */
struct character character_at(const dynsa_text *text, size_t offset);

/* Whether the terminal gets a stand-in for a character. */
bool is_unprintable(uint32_t code);
size_t width_of(uint32_t code, size_t column);

/* The columns that a part of one line takes; SIZE_MAX if it is longer than ROW_BYTES. */
size_t columns_between(const dynsa_text *text, size_t from, size_t to);

/* The start of the cluster at a column of a line, or the line's end. */
size_t offset_at_column(const dynsa_text *text, struct line line, size_t column);

/* Where a row must start, no earlier than `floor`, for an offset to be within `columns` of it. */
size_t offset_before(const dynsa_text *text, size_t floor, size_t offset, size_t columns);

/* The start of the cluster that holds an offset. */
size_t cluster_start(const dynsa_text *text, size_t offset);

#endif
