/* The styles of the parts of a line, as --colors sets them. */
#ifndef DYNSA_GREP_OPTIONS_COLOURS_H
#define DYNSA_GREP_OPTIONS_COLOURS_H

#include "common/buffer.h"

enum part { PATH_PART, LINE_PART, COLUMN_PART, MATCH_PART, HIGHLIGHT_PART, PARTS };
enum attribute { BOLD, ITALIC, UNDERLINE, INTENSE, ATTRIBUTES };

struct colour {
    enum { NO_COLOUR, NAMED, NUMBERED, RGB } kind;
    unsigned values[3];
};

struct style {
    bool has[ATTRIBUTES];
    struct colour front, back;
    char code[64]; /* the terminal's codes for the above, which are empty for a plain style */
};

struct colours {
    struct style of[PARTS];
};

struct colours colours_usual(void);

/* Reads one value of --colors. False if it is not well formed. */
bool colours_read(struct colours *colours, const char *value);

#endif
