/* Drawing the editor. It costs only what is on screen. */
#ifndef DYNSA_TERMINAL_VIEW_VIEW_H
#define DYNSA_TERMINAL_VIEW_VIEW_H

#include "terminal/edit/state.h"
#include "terminal/view/pen.h"

/* view.c: counts, scrolls the cursor into sight, and draws on a screen that is blank. False if the
 * count needs another round. */
bool view_draw(struct editor *editor, struct screen *screen);

/* row.c */
struct highlights {
    struct finder *finder; /* may be null */
    dynsa_match selection;
    dynsa_match current; /* the match to set apart; a length of 0 is taken from the finder */
};

/* Draws a part of one line, with a sign where it goes on. */
void draw_row(struct pen *pen, const dynsa_text *text, size_t from, size_t to,
              struct highlights highlights);

/* A line number in a margin that fits all of the text's. Returns a pen for the rest of the row. */
struct pen draw_margin(const struct screen *screen, size_t row, const dynsa_text *text,
                       struct line line, size_t from);

/* panels.c: each fills `rows` rows from `top` on. */
void draw_matches(struct editor *editor, const struct screen *screen, size_t top, size_t rows);
void draw_help(const struct screen *screen, size_t rows);

/* Draws the menu beside the cursor, within the first `rows` rows. */
void draw_menu(const struct editor *editor, const struct screen *screen, size_t rows);

/* lost.c: the list of deleted passages and the preview of one, in `rows` rows from `top` on. */
void draw_lost(struct editor *editor, const struct screen *screen, size_t top, size_t rows);

/* bars.c */
size_t bar_rows(const struct editor *editor, const struct screen *screen);
void draw_bars(const struct editor *editor, struct screen *screen, size_t top);

#endif
