#include "terminal/view/view.h"

enum { BATCH = 64 };

static void paint(uint8_t *styles, size_t from, size_t to, dynsa_match range, enum style style) {
    for (size_t at = larger(from, range.offset); at < smaller(to, range.offset + range.length);
         at++)
        if (styles[at - from] != CURRENT_MATCH || style == SELECTED)
            styles[at - from] = (uint8_t)style;
}

/* An empty match takes the cell after it. */
static void paint_match(uint8_t *styles, size_t from, size_t to, dynsa_match match,
                        size_t current) {
    const enum style style = match.offset == current ? CURRENT_MATCH
                             : match.length          ? MATCH
                                                     : EMPTY_MATCH;
    paint(styles, from, to, (dynsa_match){match.offset, larger(match.length, 1)}, style);
}

static void paint_matches(uint8_t *styles, const dynsa_text *text, size_t from, size_t to,
                          struct highlights highlights) {
    struct finder *finder = highlights.finder;
    dynsa_match matches[BATCH];
    /* The last match that starts earlier may reach into the row. */
    const size_t reach = !(finder->flags & AS_REGEX) ? 4 * finder->pattern.length
                         : finder->counted           ? from
                                                     : ROW_BYTES;
    if (finder_find_last(finder, text, less(from, reach), from, matches) == DYNSA_OK)
        paint_match(styles, from, to, matches[0], highlights.current.offset);
    for (size_t next = from, found = BATCH; found == BATCH;) {
        (void)finder_find(finder, text, next, to, matches, BATCH, &found);
        for (size_t i = 0; i < found; i++) {
            paint_match(styles, from, to, matches[i], highlights.current.offset);
            next = matches[i].offset + (matches[i].length > 0);
        }
    }
}

void draw_row(struct pen *pen, const dynsa_text *text, size_t from, size_t to,
              struct highlights highlights) {
    char bytes[ROW_BYTES];
    uint8_t styles[ROW_BYTES + 1] = {PLAIN}; /* the last is for the end of the line */
    const size_t length = smaller(less(to, from), ROW_BYTES);
    if (dynsa_text_read(text, from, length, bytes) != DYNSA_OK)
        return;
    if (highlights.finder && highlights.finder->query)
        paint_matches(styles, text, from, from + length + 1, highlights);
    paint(styles, from, from + length, highlights.current, CURRENT_MATCH);
    paint(styles, from, from + length, highlights.selection, SELECTED);

    struct pen edge = pen_at(pen->screen, pen->row, less(pen->right, 1));
    pen->right = edge.left;
    for (size_t at = 0; at < length && !pen->full;) {
        const struct character next = character_read(bytes + at, length - at);
        pen_character(pen, next.code, (enum style)styles[at]);
        at += next.length;
    }
    if (pen->full || from + length < to)
        pen_character(&edge, '>', FAINT);
    else if (styles[length] != PLAIN)
        pen_character(pen, ' ', (enum style)styles[length]);
}

struct pen draw_margin(const struct screen *screen, size_t row, const dynsa_text *text,
                       struct line line, size_t from) {
    struct pen pen = pen_at(screen, row, 0);
    int digits = 3;
    for (size_t lines = dynsa_text_line_count(text); lines >= 1000; lines /= 10)
        digits++;
    pen_print(&pen, FAINT, "%*zu%c", digits, line.number + 1, from > line.start ? '<' : ' ');
    return pen_after(&pen);
}
