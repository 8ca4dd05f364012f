#include "terminal/edit/motion.h"

#include "terminal/edit/columns.h"

#include <string.h>
#include <wctype.h>

void move_to(struct editor *editor, size_t offset) {
    editor->cursor = offset;
    editor->anchor = editor->goal = NOWHERE;
    editor->marking = false;
    editor->action = OTHER;
}

dynsa_match selection_of(const struct editor *editor) {
    const size_t other = editor->anchor == NOWHERE ? editor->cursor : editor->anchor;
    const size_t start = smaller(editor->cursor, other);
    return (dynsa_match){start, larger(editor->cursor, other) - start};
}

static bool is_word_at(const dynsa_text *text, size_t offset) {
    const uint32_t code = character_at(text, offset).code;
    return code == '_' || (code < BAD_BYTE && iswalnum(code));
}

/* A move by word passes what is not a word, and then one word. It stops after ROW_BYTES clusters.
 */
size_t offset_beside(const struct editor *editor, bool forward, bool by_word) {
    const dynsa_text *text = editor->document.text;
    size_t offset = editor->cursor;
    bool in_word = false;
    for (size_t left = by_word ? ROW_BYTES : 1, next = 0; left; left--, offset = next) {
        if ((forward ? dynsa_text_next_cluster : dynsa_text_previous_cluster)(text, offset,
                                                                              &next) != DYNSA_OK)
            break;
        const bool is_word = is_word_at(text, smaller(offset, next));
        if (in_word && !is_word)
            break;
        in_word = is_word;
    }
    return offset;
}

/* Far into a long line, counting columns would take too long, so bytes are counted instead. */
static size_t offset_in_line(struct editor *editor, struct line from, size_t number) {
    const dynsa_text *text = editor->document.text;
    const struct line to = line_numbered(text, number);
    if (editor->goal == NOWHERE)
        editor->goal = columns_between(text, from.start, editor->cursor);
    if (editor->goal == SIZE_MAX)
        editor->goal = editor->cursor - from.start;
    if (to.number == from.number)
        return number > from.number ? to.end : to.start;
    if (editor->goal > ROW_BYTES)
        return cluster_start(text, to.start + smaller(editor->goal, to.end - to.start));
    return offset_at_column(text, to, editor->goal);
}

static size_t destination(struct editor *editor, struct key key) {
    const dynsa_text *text = editor->document.text;
    const struct line line = line_around(text, editor->cursor);
    const size_t rows = key.code >= PAGE_UP ? editor->page_rows : 1;
    if (key.code == UP || key.code == PAGE_UP) {
        editor->top_line = less(editor->top_line, key.code == UP ? 0 : rows);
        return offset_in_line(editor, line, less(line.number, rows));
    }
    if (key.code == DOWN || key.code == PAGE_DOWN) {
        editor->top_line += key.code == DOWN ? 0 : rows;
        return offset_in_line(editor, line, line.number + rows);
    }
    editor->goal = NOWHERE;
    if (key.code == HOME)
        return key.control ? 0 : line.start;
    if (key.code == END)
        return key.control ? dynsa_text_length(text) : line.end;
    return offset_beside(editor, key.code == RIGHT, key.control);
}

void move_by_key(struct editor *editor, struct key key) {
    if (key.code < UP)
        return;
    if (!key.shift && !editor->marking)
        editor->anchor = NOWHERE;
    else if (editor->anchor == NOWHERE)
        editor->anchor = editor->cursor;
    editor->cursor = destination(editor, key);
    editor->action = OTHER;
}

static const char *bracket_at(const dynsa_text *text, size_t offset, const char *brackets) {
    char byte = 0;
    (void)dynsa_text_read(text, offset, 1, &byte);
    return byte ? strchr(brackets, byte) : NULL;
}

bool move_to_partner(struct editor *editor) {
    static const char BRACKETS[] = "()[]{}";
    enum { FURTHEST = 1 << 20 };
    const dynsa_text *text = editor->document.text;
    size_t at = editor->cursor - (editor->cursor && !bracket_at(text, editor->cursor, BRACKETS));
    const char *own = bracket_at(text, at, BRACKETS);
    const bool opens = own && (own - BRACKETS) % 2 == 0;
    for (size_t depth = 0, left = own ? FURTHEST : 0; left && at < dynsa_text_length(text);
         left--) {
        const char *bracket = bracket_at(text, at, BRACKETS);
        depth += bracket == own;
        if (bracket == (opens ? own + 1 : own - 1) && !--depth) {
            move_to(editor, at);
            return true;
        }
        at = opens ? at + 1 : at - 1;
    }
    return false;
}
