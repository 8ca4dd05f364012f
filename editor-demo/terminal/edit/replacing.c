#include "terminal/edit/replacing.h"

#include "terminal/edit/changes.h"
#include "terminal/edit/columns.h"
#include "terminal/edit/motion.h"
#include "terminal/edit/searching.h"

static bool check_replacement(struct editor *editor, dynsa_status status) {
    return status == DYNSA_ERROR_PATTERN
               ? message_set(
                     &editor->message,
                     "Not replaced: no such group or escape. $$ stands for $, and \\\\ for \\.")
               : editor_check(editor, status);
}

static unsigned replacement_flags(const struct editor *editor) {
    const char *newline = editor->document.newline;
    const unsigned line_break = newline[1]           ? DYNSA_REPLACE_CRLF
                                : newline[0] == '\r' ? DYNSA_REPLACE_CR
                                                     : 0;
    return (editor->finder.flags & AS_REGEX
                ? DYNSA_REPLACE_GROUPS | DYNSA_REPLACE_ESCAPES | line_break
                : 0) |
           (editor->keeps_case ? DYNSA_REPLACE_KEEP_CASE : 0);
}

static dynsa_status expand_into(const struct editor *editor, dynsa_match match, char *out,
                                size_t *size) {
    return dynsa_text_expand_with(editor->document.text, editor->finder.query, match,
                                  editor->answer.bytes, editor->answer.length,
                                  replacement_flags(editor), out, *size, size);
}

static dynsa_status expand(const struct editor *editor, dynsa_match match, struct buffer *out) {
    size_t total = 0;
    dynsa_status status = expand_into(editor, match, NULL, &total);
    char *room = status == DYNSA_OK ? buffer_room(out, total) : NULL;
    if (room) {
        status = expand_into(editor, match, room, &total);
        buffer_resize(out, total);
    }
    return out->failed ? DYNSA_ERROR_MEMORY : status;
}

static void replace_and_go_on(struct editor *editor, dynsa_match match, const struct buffer *with) {
    struct finder *finder = &editor->finder;
    dynsa_match next = match;
    const bool has_next =
        finder_seek(finder, editor->document.text, match.offset + larger(match.length, 1), true,
                    &next) == DYNSA_OK;
    if (!edit_replace(editor, match, with->bytes, with->length, OTHER))
        return;
    if (finder->within.is_set)
        finder->within.to = finder->within.to - match.length + with->length;
    if (has_next && next.offset != match.offset)
        move_to(editor, next.offset > match.offset ? next.offset - match.length + with->length
                                                   : next.offset);
    else if (!has_next)
        search_jump_from(editor, editor->cursor + 1, true, false);
}

void replacing_one(struct editor *editor) {
    struct buffer with = {0};
    dynsa_match match;
    if (finder_seek(&editor->finder, editor->document.text, editor->cursor, true, &match) !=
        DYNSA_OK)
        search_jump_from(editor, editor->cursor, true, false);
    else if (check_replacement(editor, expand(editor, match, &with)))
        replace_and_go_on(editor, match, &with);
    buffer_free(&with);
}

void replacing_all(struct editor *editor) {
    const size_t line = line_around(editor->document.text, editor->cursor).number;
    size_t from = 0;
    size_t to = 0;
    size_t count = 0;
    dynsa_status status = finder_starts(&editor->finder, editor->document.text, &from, &to);
    if (status == DYNSA_OK)
        status = dynsa_text_substitute_all_with(editor->document.text, editor->finder.query, from,
                                                to, editor->answer.bytes, editor->answer.length,
                                                replacement_flags(editor), &count);
    editor->mode = status == DYNSA_ERROR_PATTERN ? editor->mode : EDITING;
    if (!check_replacement(editor, status))
        return;
    move_to(editor, line_numbered(editor->document.text, line).start);
    message_set(&editor->message, "Replaced %zu", count);
}
