#include "terminal/view/view.h"

#include "terminal/edit/motion.h"
#include "terminal/edit/searching.h"

/* How long a count may hold up the screen, and the next key. */
#ifdef DYNSA_TINY
enum { SLICE_MICROSECONDS = 0 };
#else
enum { SLICE_MICROSECONDS = 6000 };
#endif

/* A jump puts the cursor's line in the middle; a step only scrolls as far as it must. */
static void scroll_to_line(struct editor *editor, size_t line, size_t rows) {
    const size_t top = editor->top_line;
    if (line + 1 < top || line > top + rows)
        editor->top_line = less(line, rows / 2);
    else
        editor->top_line = smaller(line, larger(top, less(line + 1, rows)));
    editor->top_line =
        smaller(editor->top_line, less(dynsa_text_line_count(editor->document.text), rows / 2 + 1));
    editor->page_rows = larger(less(rows, 1), 1);
}

/* Only the cursor's line scrolls sideways. Its scroll is kept as an offset, so no line is ever
 * measured. */
static void scroll_in_line(struct editor *editor, struct line line, size_t columns) {
    const dynsa_text *text = editor->document.text;
    const size_t room = less(columns, 2 + columns / 8);
    if (columns_between(text, line.start, editor->cursor) <= room)
        editor->scroll = line.start;
    else if (editor->scroll < line.start || editor->scroll >= editor->cursor ||
             columns_between(text, editor->scroll, editor->cursor) > room)
        editor->scroll = offset_before(text, line.start, editor->cursor, room / 2);
}

static void ignore(size_t row, size_t column, uint32_t code, enum style style) {
    (void)row, (void)column, (void)code, (void)style;
}

static void draw_text(struct editor *editor, struct screen *screen, size_t rows) {
    const dynsa_text *text = editor->document.text;
    const struct line own = line_around(text, editor->cursor);
    const struct screen trial = {1, screen->columns, ignore, 0, 0};
    const size_t margin = draw_margin(&trial, 0, text, own, 0).left;
    scroll_to_line(editor, own.number, rows);
    scroll_in_line(editor, own, screen->columns - margin);
    const struct highlights highlights = {
        &editor->finder, selection_of(editor), {editor->cursor, 0}};
    for (size_t row = 0; row < smaller(rows, dynsa_text_line_count(text) - editor->top_line);
         row++) {
        const struct line line = line_numbered(text, editor->top_line + row);
        const size_t from = line.number == own.number ? editor->scroll : line.start;
        struct pen pen = draw_margin(screen, row, text, line, from);
        draw_row(&pen, text, from, line.end, highlights);
    }
    screen->cursor_row = own.number - editor->top_line;
    screen->cursor_column = margin + columns_between(text, editor->scroll, editor->cursor);
}

bool view_draw(struct editor *editor, struct screen *screen) {
    const size_t rows = larger(less(screen->rows, bar_rows(editor, screen)), 1);
    const bool lists = editor->listing && editor->mode >= FINDING && editor->mode <= REPLACING_WITH;
    const bool counted = search_go_on(editor, SLICE_MICROSECONDS);
    size_t panel = lists ? rows / 2 : 0;
    if (editor->mode == FINDING_LOST) /* the passages take the place of the text */
        panel = editor->finder.lost.has_current ? rows : 1;
    if (editor->mode == READING_HELP)
        draw_help(screen, rows);
    else if (panel < rows)
        draw_text(editor, screen, rows - panel);
    if (editor->menu.count)
        draw_menu(editor, screen, rows);
    if (panel && lists)
        draw_matches(editor, screen, rows - panel, panel);
    else if (panel)
        draw_lost(editor, screen, rows - panel, panel);
    draw_bars(editor, screen, rows);
    return counted;
}
