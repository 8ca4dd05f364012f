#include "terminal/edit/changes.h"

#include "terminal/edit/columns.h"
#include "terminal/edit/motion.h"

#include <string.h>

/* A word and the blanks after it are one undo step. */
static bool continues_step(enum action last, enum action next) {
    return (next == last && next != OTHER) || (last == TYPING_WORD && next == TYPING_BLANKS);
}

bool edit_replace(struct editor *editor, dynsa_match range, const char *bytes, size_t length,
                  enum action action) {
    dynsa_text *text = editor->document.text;
    const bool continues = continues_step(editor->action, action) && editor->anchor == NOWHERE;
    if (!continues && !editor_check(editor, dynsa_text_commit(text, NULL)))
        return false;
    dynsa_status status = dynsa_text_replace(text, range.offset, range.length, bytes, length);
    if (status == DYNSA_ERROR_MEMORY && editor_shrink_index(editor))
        status = dynsa_text_replace(text, range.offset, range.length, bytes, length);
    if (!editor_check(editor, status))
        return false;
    move_to(editor, range.offset + length);
    editor->action = action;
    return true;
}

void edit_type(struct editor *editor, const char *bytes, size_t length) {
    const bool blank = strchr(" \t\r\n", bytes[0]);
    edit_replace(editor, selection_of(editor), bytes, length, blank ? TYPING_BLANKS : TYPING_WORD);
}

void edit_add_with_newlines(struct buffer *out, const struct document *document, const char *bytes,
                            size_t length) {
    for (size_t at = 0; at < length; at++) {
        if (bytes[at] != '\r' && bytes[at] != '\n')
            buffer_add(out, bytes + at, 1);
        else if (bytes[at] == '\r' || !at || bytes[at - 1] != '\r')
            buffer_add(out, document->newline, strlen(document->newline));
    }
}

void edit_paste(struct editor *editor, const char *bytes, size_t length) {
    struct buffer pasted = {0};
    edit_add_with_newlines(&pasted, &editor->document, bytes, length);
    if (editor_check(editor, pasted.failed ? DYNSA_ERROR_MEMORY : DYNSA_OK))
        edit_replace(editor, selection_of(editor), pasted.bytes, pasted.length, OTHER);
    buffer_free(&pasted);
}

/* Scripts in which combining marks are typed as keys of their own: Hebrew, Arabic, and those of
 * India and South-East Asia. */
static bool is_typed_by_marks(uint32_t code) {
    return (code >= 0x590 && code < 0x1100) || (code >= 0x1700 && code < 0x1AB0) ||
           (code >= 0x1B00 && code < 0x1C50) || (code >= 0xA800 && code < 0xAC00) ||
           (code >= 0x10A00 && code < 0x12000) || (code >= 0x1E900 && code < 0x1E960);
}

/* Where the part of the cluster before the cursor starts that Backspace erases. */
static size_t start_of_erasure(const struct editor *editor, size_t cluster) {
    const dynsa_text *text = editor->document.text;
    if (cluster == editor->cursor || !is_typed_by_marks(character_at(text, cluster).code))
        return cluster;
    size_t last = editor->cursor - 1;
    while (last > cluster && character_at(text, last).code >= BAD_BYTE)
        last--;
    return last;
}

void edit_erase(struct editor *editor, bool forward, bool by_word) {
    dynsa_match range = selection_of(editor);
    const enum action action = range.length ? OTHER : ERASING;
    if (!range.length) {
        size_t other = offset_beside(editor, forward, by_word);
        other = forward || by_word ? other : start_of_erasure(editor, other);
        range.offset = smaller(editor->cursor, other);
        range.length = larger(editor->cursor, other) - range.offset;
    }
    edit_replace(editor, range, NULL, 0, action);
}

/* Commits, and gives the version that a move through history starts from. */
static bool begin_move(struct editor *editor, dynsa_version *from) {
    return editor_check(editor, dynsa_text_commit(editor->document.text, from));
}

/* Puts the cursor after the first thing that changed. */
static void end_move(struct editor *editor, dynsa_version from, dynsa_status status,
                     const char *if_none) {
    const dynsa_text *text = editor->document.text;
    dynsa_change first = {.new_offset = smaller(editor->cursor, dynsa_text_length(text))};
    size_t total = 0;
    if (status == DYNSA_NOT_FOUND)
        message_set(&editor->message, "%s", if_none);
    else if (editor_check(editor, status))
        (void)dynsa_text_changes(text, from, dynsa_text_version(text, NULL), &first, 1, &total);
    move_to(editor, first.new_offset + first.new_length);
}

void edit_undo(struct editor *editor) {
    dynsa_version from = 0;
    if (begin_move(editor, &from))
        end_move(editor, from, dynsa_text_undo(editor->document.text), "Nothing to undo");
}

void edit_redo(struct editor *editor) {
    dynsa_version from = 0;
    if (begin_move(editor, &from))
        end_move(editor, from, dynsa_text_redo(editor->document.text), "Nothing to redo");
}

void edit_check_out(struct editor *editor, dynsa_version version) {
    dynsa_version from = 0;
    if (begin_move(editor, &from))
        end_move(editor, from, dynsa_text_checkout(editor->document.text, version),
                 "That version is gone");
}
