/* What takes the place of the text, or of a part of it. */
#include "terminal/view/view.h"

#include <string.h>

/* Draws the line around an offset, from far enough in for that to be seen. */
static void draw_excerpt(struct pen pen, const dynsa_text *text, struct line line, size_t offset,
                         struct highlights highlights) {
    const size_t room = less(pen.right, pen.left) * 2 / 3;
    size_t from = line.start;
    if (columns_between(text, from, offset) > room) {
        from = offset_before(text, from, offset, room / 2);
        pen_character(&pen, '<', FAINT);
        pen = pen_after(&pen);
    }
    draw_row(&pen, text, from, line.end, highlights);
}

void draw_matches(struct editor *editor, const struct screen *screen, size_t top, size_t rows) {
    struct finder *finder = &editor->finder;
    const dynsa_text *text = editor->document.text;
    struct pen title = pen_at(screen, top, 0);
    pen_print(&title, BAR, " All matches");
    if (finder->counted)
        pen_print(&title, BAR, ": %zu", finder->total);
    pen_fill(&title, BAR);

    /* The current match goes in the middle, unless it is near the last. */
    const size_t later = finder->counted ? finder->total - finder->passed : rows;
    const size_t before = larger((rows - 1) / 2, less(rows, 2 + later));
    dynsa_match match = {editor->cursor, 0};
    for (size_t i = 0;
         i < before && finder_find_last(finder, text, 0, match.offset, &match) == DYNSA_OK;)
        i++;
    for (size_t row = top + 1, found = 0; row < top + rows; row++, match.offset++) {
        if (finder_find(finder, text, match.offset, DYNSA_END, &match, 1, &found) != DYNSA_OK ||
            !found)
            return;
        const struct line line = line_around(text, match.offset);
        struct pen pen = draw_margin(screen, row, text, line, 0);
        pen_print(&pen, PLAIN, match.offset == editor->cursor ? "> " : "  ");
        const dynsa_match current = {match.offset == editor->cursor ? match.offset : NOWHERE, 0};
        draw_excerpt(pen_after(&pen), text, line, match.offset,
                     (struct highlights){finder, {0, 0}, current});
    }
}

/* The menu goes under the word, or over it where there is more room, and scrolls if it must. */
void draw_menu(const struct editor *editor, const struct screen *screen, size_t rows) {
    enum { COUNT_COLUMNS = 9 };
    const struct menu *menu = &editor->menu;
    const size_t below = less(rows, screen->cursor_row + 1);
    const bool goes_below = below >= smaller(menu->count, screen->cursor_row);
    const size_t shown = smaller(menu->count, goes_below ? below : screen->cursor_row);
    const size_t top = goes_below ? screen->cursor_row + 1 : screen->cursor_row - shown;
    const size_t first = less(menu->chosen + 1, shown);
    size_t width = 0;
    for (size_t i = 0; i < menu->count; i++)
        width = larger(width, width_of_bytes(menu->words[i].word, menu->words[i].length) + 1);
    width = smaller(width, less(screen->columns, COUNT_COLUMNS));
    const size_t typed = columns_between(editor->document.text, menu->start, editor->cursor);
    const size_t left = smaller(less(screen->cursor_column, typed + 1),
                                less(screen->columns, width + COUNT_COLUMNS));
    for (size_t i = 0; i < shown; i++) {
        const dynsa_completion *word = &menu->words[first + i];
        const enum style style = first + i == menu->chosen ? CURRENT_MATCH : BAR;
        struct pen pen = pen_at(screen, top + i, left);
        pen.right = left + width;
        pen_character(&pen, ' ', style);
        pen_bytes(&pen, word->word, word->length, style);
        pen_fill(&pen, style);
        pen = pen_at(screen, top + i, left + width);
        pen_print(&pen, style, " %*zu ", COUNT_COLUMNS - 2, word->count);
    }
}

void draw_help(const struct screen *screen, size_t rows) {
    static const char *const LINES[] = {
        "Files     Ctrl-S  save          Ctrl-W  save as       Ctrl-Q  quit",
        "          Ctrl-O  recover unsaved work after a crash  F5      reload",
        "",
        "Moving    Arrows, Home, End, PgUp, PgDn               Ctrl-G  go to line",
        "          With Ctrl: by words, or to an end           Ctrl-]  other bracket",
        "",
        "Editing   Shift and a move, or Ctrl-B and moves, select. (Shift-)Tab indents",
        "          Ctrl-X  cut           Ctrl-C  copy          Ctrl-V  paste",
        "          Ctrl-Z  undo          Ctrl-Y  redo          Ctrl-A  select all",
        "          Ctrl-Space  complete the word",
        "Finding   Ctrl-F  find          Ctrl-N  next          Ctrl-P  previous",
        "          Ctrl-L  list matches  Esc     hide matches",
        "          Ctrl-T  replace, in the selection: Enter replaces one, and Ctrl-A all",
        "Deleted   Ctrl-R  find it, by any of its words; Ctrl-A looks in all files",
        "          Ctrl-Y  restore   Tab  insert   Ctrl-X  copy   Ctrl-L  read its version",
        "Prompts   Enter, Up and Down step, Ctrl-Up recalls, Ctrl-U clears, Esc leaves",
        "          Alt-I  any case       Alt-W  whole words    Alt-A  any accent",
        "          Alt-N  any form       Alt-S  \u00DF is ss        Alt-O  overlapping",
        "          Alt-L  looks alike    Alt-T  Turkic case    Alt-U  unspaced words",
        "          Alt-E  regular expression, with $1, \\n and \\U in the replacement",
        "          Alt-Z  typos          Alt-K  keep case      Ctrl-O  a line break"};
    for (size_t row = 0; row < smaller(rows, LENGTH_OF(LINES)); row++) {
        struct pen pen = pen_at(screen, row, 1);
        pen_print(&pen, PLAIN, "%s", LINES[row]);
    }
}
