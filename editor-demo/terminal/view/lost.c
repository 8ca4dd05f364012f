/* The deleted passages: a list, and under it the current one in its version.
 *
 *      2026-12-22 16:02   14  net = Decimal(
 *     >2026-12-21 09:30   40  def retry(call):
 *      Version 7, deleted 2026-12-21 09:30
 *       39
 *       40|def retry(call):           a bar marks the passage's rows; long lines are wrapped
 */
#include "common/characters.h"
#include "common/dates.h"
#include "terminal/view/view.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MARGIN = 7, MOST_LISTED = 5, MOST_MARKED = 4096, READ_BYTES = 1024 };

static void draw_list_row(const struct deleted_row *row, bool is_current, struct pen pen) {
    const enum style style = is_current ? SELECTED : PLAIN;
    const struct date date = date_of(row->time / 1000000);
    const size_t year = pen.right < 60 ? strlen("2026-") : 0;
    pen_print(&pen, is_current ? SELECTED : FAINT, "%c%s %4zu  ", is_current ? '>' : ' ',
              date.text + year, row->line + 1);
    if (row->path) {
        const char *name = strrchr(row->path, '/');
        name = name ? name + 1 : row->path;
        pen_tail(&pen, name, strlen(name), pen.right / 5, is_current ? SELECTED : FAINT);
        pen_print(&pen, style, "  ");
    }
    pen_bytes(&pen, row->shown, row->shown_length, style);
    pen_fill(&pen, style);
}

static void draw_list(const struct deleted *lost, const struct screen *screen, size_t top,
                      size_t rows) {
    const size_t first = smaller(less(lost->index, rows / 2), lost->total - rows);
    for (size_t i = first; i < first + rows; i++) {
        struct deleted_row row = lost->current.row;
        if (i == lost->index || deleted_row_at(lost, i, &row) == DYNSA_OK)
            draw_list_row(&row, i == lost->index, pen_at(screen, top + i - first, 0));
    }
}

static void draw_title(const struct finder *finder, struct pen pen) {
    const struct deletion *found = &finder->lost.current;
    if (!finder->lost.has_current)
        pen_print(&pen, BAR,
                  !finder->lost.counted    ? " Searching..."
                  : finder->pattern.length ? " Nothing like that was deleted"
                                           : " Nothing was deleted");
    else if (found->row.path)
        pen_print(&pen, BAR, " Lost passage: %zu bytes, in ", found->passage.length);
    else
        pen_print(&pen, BAR, " Lost passage: %zu bytes of version %" PRIu64 ", deleted %s",
                  found->passage.length, found->passage.version,
                  date_of(found->info.time / 1000000).text);
    if (finder->lost.has_current && found->row.path)
        pen_tail(&pen, found->row.path, strlen(found->row.path), less(pen.right, pen.used + 1),
                 BAR);
    pen_fill(&pen, BAR);
}

/* The version of the current passage, as rows of the screen's width. */
struct old_text {
    const struct deletion *found;
    size_t length;
    const struct screen *screen;
    dynsa_match *marked; /* what has been removed or replaced in the passage */
    size_t marked_count;
};

/* The style of a byte of the version. Offsets must come in rising order. */
static enum style style_at(struct old_text *old, size_t offset) {
    const dynsa_past_match passage = old->found->passage;
    while (old->marked_count && old->marked->offset + old->marked->length <= offset) {
        old->marked++;
        old->marked_count--;
    }
    if (old->marked_count && old->marked->offset <= offset)
        return DELETED;
    return offset - passage.offset < passage.length ? PLAIN : FAINT;
}

/* Writes the row that starts at `at->top`, and moves on to the next. */
static void write_row(struct old_text *old, struct pen pen, struct preview *at) {
    char bytes[READ_BYTES];
    const size_t length = smaller(old->length - at->top, sizeof bytes);
    size_t end = 0;
    if (dynsa_text_read_version(old->found->text, old->found->passage.version, at->top, length,
                                bytes) != DYNSA_OK) {
        at->top = old->length;
        return;
    }
    /* A character that the end of the bytes may cut is left for the next row. */
    const size_t limit = length < sizeof bytes ? length : length - 4;
    while (end < limit && bytes[end] != '\n' && bytes[end] != '\r') {
        const struct character next = character_read(bytes + end, length - end);
        pen_character(&pen, next.code, style_at(old, at->top + end));
        if (pen.full && end)
            break;
        end += next.length;
    }
    if (end < limit && (bytes[end] == '\n' || bytes[end] == '\r')) {
        end += bytes[end] == '\r' && end + 1 < length && bytes[end + 1] == '\n' ? 2 : 1;
        at->line++;
    }
    at->top += end;
}

static void ignore_character(size_t row, size_t column, uint32_t code, enum style style) {
    (void)row, (void)column, (void)code, (void)style;
}

static void skip_row(struct old_text old, struct preview *at) {
    const struct screen unseen = {1, old.screen->columns, ignore_character, 0, 0};
    write_row(&old, pen_at(&unseen, 0, MARGIN), at);
}

/* Moves to the start of the row that has the byte before `at->top`. Far out in a line, rows are
 * counted from a few kilobytes back. */
static void go_up_a_row(struct old_text old, struct preview *at) {
    char bytes[4 * READ_BYTES];
    const size_t length = smaller(at->top, sizeof bytes);
    if (!length || dynsa_text_read_version(old.found->text, old.found->passage.version,
                                           at->top - length, length, bytes) != DYNSA_OK)
        return;
    size_t start = length - (bytes[length - 1] == '\n');
    start -= start && bytes[start - 1] == '\r';
    at->line -= start < length && at->line;
    while (start && bytes[start - 1] != '\n' && bytes[start - 1] != '\r')
        start--;
    while (start + 1 < length && continues_character(bytes[start]))
        start++;
    const size_t end = at->top;
    for (struct preview row = {.top = end - length + start}; row.top < end; skip_row(old, &row))
        at->top = row.top;
}

/* Shows the passage from its start, unless the line that matches would then be out of sight. */
static void place_preview(struct old_text old, struct preview *at, size_t rows) {
    const struct deletion *found = old.found;
    dynsa_passage_info info;
    *at = (struct preview){true, found->passage.offset, found->info.line, at->rows_moved};
    struct preview bottom = *at;
    for (size_t row = 3; row < rows && bottom.top < old.length; row++)
        skip_row(old, &bottom);
    if (bottom.top <= found->line.offset &&
        dynsa_text_passage_info(found->text, found->line, &info) == DYNSA_OK)
        *at = (struct preview){true, found->line.offset, info.line, at->rows_moved};
    at->rows_moved -= rows > 3 ? 2 : 1;
}

static void scroll_preview(struct old_text old, struct preview *at) {
    for (; at->rows_moved < 0; at->rows_moved++)
        go_up_a_row(old, at);
    for (; at->rows_moved > 0; at->rows_moved--) {
        struct preview next = *at;
        skip_row(old, &next);
        if (next.top < old.length)
            *at = next;
    }
}

static void draw_rows(struct old_text old, struct preview at, size_t top, size_t rows) {
    const dynsa_past_match passage = old.found->passage;
    size_t last_line = SIZE_MAX;
    for (size_t row = top; row < top + rows && at.top < old.length; row++) {
        const struct preview start = at;
        struct pen margin = pen_at(old.screen, row, 0);
        write_row(&old, pen_at(old.screen, row, MARGIN), &at);
        if (start.line == last_line)
            pen_print(&margin, FAINT, "%*s", MARGIN - 1, "");
        else
            pen_print(&margin, FAINT, "%*zu", MARGIN - 1, (start.line + 1) % 1000000);
        if (start.top < passage.offset + passage.length && at.top > passage.offset)
            pen_character(&margin, '|', DELETED);
        last_line = start.line;
    }
}

static void draw_preview(struct finder *finder, const struct screen *screen, size_t top,
                         size_t rows) {
    const struct deletion *found = &finder->lost.current;
    struct old_text old = {found, text_version_info(found->text, found->passage.version).length,
                           screen, NULL, 0};
    if (!finder->preview.is_placed)
        place_preview(old, &finder->preview, rows);
    scroll_preview(old, &finder->preview);
    dynsa_past_match shown = found->passage;
    const size_t passed = smaller(less(finder->preview.top, shown.offset), shown.length);
    shown.offset += passed;
    shown.length -= passed;
    dynsa_match *marked = old.marked = calloc(MOST_MARKED, sizeof *marked);
    if (marked && dynsa_text_passage_changes(found->text, shown, marked, MOST_MARKED,
                                             &old.marked_count) == DYNSA_OK)
        old.marked_count = smaller(old.marked_count, MOST_MARKED);
    draw_rows(old, finder->preview, top, rows);
    free(marked);
}

void draw_lost(struct editor *editor, const struct screen *screen, size_t top, size_t rows) {
    struct finder *finder = &editor->finder;
    const bool has_list = finder->lost.has_current && !editor->reads_version;
    const size_t listed =
        has_list ? smaller(smaller(finder->lost.total, MOST_LISTED), rows / 3) : 0;
    draw_title(finder, pen_at(screen, top + listed, 0));
    if (!finder->lost.has_current)
        return;
    draw_list(&finder->lost, screen, top, listed);
    editor->preview_rows = larger(less(rows, listed + 2), 1);
    if (finder->lost.current.text)
        draw_preview(finder, screen, top + listed + 1, rows - listed - 1);
}
