#include "terminal/edit/blocks.h"

#include "terminal/edit/changes.h"
#include "terminal/edit/columns.h"
#include "terminal/edit/motion.h"

#include <string.h>

static dynsa_match whole_line(const dynsa_text *text, struct line line) {
    size_t end = line.end;
    (void)dynsa_text_next_cluster(text, end, &end);
    return (dynsa_match){line.start, end - line.start};
}

/* Copies to the clipboard, and returns the range that it copied, which may be empty. */
static dynsa_match take(struct editor *editor, bool adds) {
    const dynsa_text *text = editor->document.text;
    const dynsa_match selection = selection_of(editor);
    const struct line line = line_around(text, editor->cursor);
    const dynsa_match range = selection.length ? selection : whole_line(text, line);
    struct buffer *clipboard = &editor->clipboard;
    const bool unended = !selection.length && range.offset + range.length == line.end;
    const size_t kept = adds && !selection.length ? clipboard->length : 0;
    if (!range.length)
        return range;
    clipboard->failed = false;
    if (!editor_check(editor,
                      buffer_room(clipboard, less(kept + range.length + 2, clipboard->length))
                          ? DYNSA_OK
                          : DYNSA_ERROR_MEMORY))
        return (dynsa_match){0, 0};
    buffer_resize(clipboard, kept);
    buffer_add_text(clipboard, text, range.offset, range.length);
    buffer_add(clipboard, editor->document.newline, unended ? strlen(editor->document.newline) : 0);
    editor->clipped = selection.length ? SOME_BYTES : unended ? UNENDED_LINES : WHOLE_LINES;
    return range;
}

void clip_copy(struct editor *editor) {
    if (!take(editor, false).length)
        return;
    move_to(editor, editor->cursor);
    message_set(&editor->message, editor->clipped == SOME_BYTES ? "Copied" : "Copied the line");
}

void clip_cut(struct editor *editor, bool adds) {
    const dynsa_match range = take(editor, adds);
    editor->cutting =
        range.length ? edit_replace(editor, range, NULL, 0, OTHER) && editor->clipped : adds;
}

/* A last line that had no break gets none when it is put back there. */
void clip_paste(struct editor *editor) {
    const dynsa_text *text = editor->document.text;
    dynsa_match range = selection_of(editor);
    size_t length = editor->clipboard.length;
    const size_t start = line_around(text, range.offset).start;
    const size_t column = editor->clipped && !range.length ? range.offset - start : 0;
    range.offset -= column;
    if (editor->clipped == UNENDED_LINES && range.offset == dynsa_text_length(text))
        length = less(length, strlen(editor->document.newline));
    if (edit_replace(editor, range, editor->clipboard.bytes, length, OTHER))
        editor->cursor += column;
}

bool blocks_selects_lines(const struct editor *editor) {
    const dynsa_match selection = selection_of(editor);
    return line_around(editor->document.text, selection.offset).end <
           selection.offset + selection.length;
}

/* The length of one level of indentation at a line's start: a tab, or up to four spaces. */
static size_t indent_at(const dynsa_text *text, struct line line) {
    size_t length = 0;
    while (length < smaller(line.end - line.start, 4) &&
           character_at(text, line.start + length).code == ' ')
        length++;
    return length ? length : line.start < line.end && character_at(text, line.start).code == '\t';
}

void blocks_indent(struct editor *editor, bool less_deep) {
    dynsa_text *text = editor->document.text;
    const dynsa_match selection = selection_of(editor);
    const size_t first = line_around(text, selection.offset).number;
    const size_t last = line_around(text, selection.offset + less(selection.length, 1)).number;
    const bool spaced = indent_at(text, line_numbered(text, first)) > 1;
    struct buffer edits = {0};
    for (size_t number = first; number <= last; number++) {
        const struct line line = line_numbered(text, number);
        const dynsa_edit edit = {line.start, less_deep ? indent_at(text, line) : 0,
                                 spaced ? "    " : "\t",
                                 less_deep || line.start == line.end ? 0U
                                 : spaced                            ? 4U
                                                                     : 1U};
        buffer_add(&edits, &edit, sizeof edit);
    }
    const bool done =
        editor_check(editor, edits.failed ? DYNSA_ERROR_MEMORY : dynsa_text_commit(text, NULL)) &&
        editor_check(editor, dynsa_text_apply(text, (const void *)edits.bytes, last - first + 1));
    buffer_free(&edits);
    if (!done)
        return;
    const dynsa_match end = whole_line(text, line_numbered(text, last));
    move_to(editor, selection.length ? end.offset + end.length : end.offset);
    editor->anchor = selection.length ? line_numbered(text, first).start : NOWHERE;
}
