/* Writing along a row of the screen. All drawing comes through here, which replaces control codes
 * by stand-ins. */
#ifndef DYNSA_TERMINAL_VIEW_PEN_H
#define DYNSA_TERMINAL_VIEW_PEN_H

#include "terminal/edit/columns.h"

enum style {
    PLAIN,
    FAINT,
    BAR,
    SELECTED,
    MATCH,
    CURRENT_MATCH,
    EMPTY_MATCH,
    STAND_IN,
    DELETED,
    STYLES
};

struct screen {
    size_t rows, columns;
    /* Gets only printable characters that fit. One of no width belongs to the last one put. */
    void (*put)(size_t row, size_t column, uint32_t code, enum style style);
    size_t cursor_row, cursor_column;
};

struct pen {
    const struct screen *screen;
    size_t row;
    size_t left, right; /* its columns; tabs count from the left */
    size_t used;
    bool full; /* something did not fit */
};

static inline struct pen pen_at(const struct screen *screen, size_t row, size_t left) {
    return (struct pen){screen, row, left, row < screen->rows ? screen->columns : 0, 0, false};
}

/* A pen for the rest of the row. */
static inline struct pen pen_after(const struct pen *pen) {
    return (struct pen){pen->screen, pen->row, pen->left + pen->used, pen->right, 0, pen->full};
}

void pen_character(struct pen *pen, uint32_t code, enum style style);
void pen_bytes(struct pen *pen, const char *bytes, size_t length, enum style style);
void pen_print(struct pen *pen, enum style style, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void pen_fill(struct pen *pen, enum style style);

/* As much of the end of the bytes as fits in `columns`. */
void pen_tail(struct pen *pen, const char *bytes, size_t length, size_t columns, enum style style);
size_t width_of_bytes(const char *bytes, size_t length);

#endif
