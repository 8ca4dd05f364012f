#include "view/view.h"

enum { BATCH = 64 };

static void paint(uint8_t *styles, size_t from, size_t to, dynsa_match range, enum style style) {
    for (size_t at = larger(from, range.offset); at < smaller(to, range.offset + range.length);
         at++)
        if (styles[at - from] != CURRENT_MATCH || style == SELECTED)
            styles[at - from] = (uint8_t)style;
}

static void paint_matches(uint8_t *styles, const dynsa_text *text, size_t from, size_t to,
                          struct highlights highlights) {
    const struct finder *finder = highlights.finder;
    dynsa_match matches[BATCH];
    size_t found = BATCH;
    /* The last match that starts earlier may reach into the row. */
    if (dynsa_text_find_last(text, finder->query, less(from, 4 * finder->pattern.length), from,
                             matches) == DYNSA_OK)
        paint(styles, from, to, matches[0],
              matches[0].offset == highlights.current.offset ? CURRENT_MATCH : MATCH);
    for (size_t next = from; found == BATCH;) {
        if (dynsa_text_find(text, finder->query, next, to, matches, BATCH, &found) != DYNSA_OK)
            return;
        for (size_t i = 0; i < found; i++) {
            paint(styles, from, to, matches[i],
                  matches[i].offset == highlights.current.offset ? CURRENT_MATCH : MATCH);
            next = matches[i].offset + 1;
        }
    }
}

void draw_row(struct pen *pen, const dynsa_text *text, size_t from, size_t to,
              struct highlights highlights) {
    char bytes[ROW_BYTES];
    uint8_t styles[ROW_BYTES] = {PLAIN};
    const size_t length = smaller(less(to, from), ROW_BYTES);
    if (!length || dynsa_text_read(text, from, length, bytes) != DYNSA_OK)
        return;
    if (highlights.finder && highlights.finder->query)
        paint_matches(styles, text, from, from + length, highlights);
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
