#include "edit/searching.h"

#include "edit/changes.h"
#include "edit/columns.h"
#include "edit/motion.h"

enum { MOMENT_MICROSECONDS = 40000 };

static void try_jump(struct editor *editor) {
    struct jump *jump = &editor->jump;
    dynsa_match match;
    const dynsa_status status =
        finder_seek(&editor->finder, editor->document.text, jump->from, jump->forward, &match);
    jump->wanted = status == DYNSA_PENDING;
    if (status == DYNSA_OK) {
        move_to(editor, match.offset);
        editor->origin = jump->stepping ? match.offset : editor->origin;
    } else if (status != DYNSA_PENDING && status != DYNSA_NOT_FOUND) {
        editor_check(editor, status);
    }
}

static void jump_from(struct editor *editor, size_t from, bool forward, bool stepping) {
    editor->jump = (struct jump){true, forward, stepping, from};
    try_jump(editor);
}

void search_again(struct editor *editor) {
    editor->jump.wanted = false;
    if (!editor_check(editor, finder_compile(&editor->finder, editor->document.text)))
        return;
    if (editor->mode == FINDING_LOST)
        return;
    move_to(editor, editor->origin);
    jump_from(editor, editor->origin, true, false);
}

bool search_go_on(struct editor *editor, uint64_t microseconds) {
    dynsa_text *text = editor->document.text;
    dynsa_status status = editor->mode == FINDING_LOST
                              ? finder_count_lost(&editor->finder, text, microseconds)
                              : finder_count(&editor->finder, text, editor->cursor, microseconds);
    if (status == DYNSA_OK && editor->jump.wanted) {
        try_jump(editor);
        status = finder_count(&editor->finder, text, editor->cursor, 0);
    }
    if (status != DYNSA_PENDING)
        editor_check(editor, status);
    return status != DYNSA_PENDING;
}

void search_settle(struct editor *editor) {
    if (editor->jump.wanted || editor->mode == FINDING_LOST)
        (void)search_go_on(editor, MOMENT_MICROSECONDS);
    editor->jump.wanted = false;
}

void step_to_match(struct editor *editor, bool forward) {
    struct finder *finder = &editor->finder;
    const bool stopped = !finder->query && (editor->mode == EDITING || !finder->error.message[0]);
    if (stopped && !editor_check(editor, finder_compile(finder, editor->document.text)))
        return;
    if (editor->mode == FINDING_LOST)
        editor_check(editor, finder_step_lost(finder, editor->document.text, forward));
    else if (finder->query)
        jump_from(editor, editor->cursor + forward, forward, true);
    else if (editor->mode == EDITING)
        tell(&editor->message, "Ctrl-F first, to say what to find");
}

static bool check_replacement(struct editor *editor, dynsa_status status) {
    return status == DYNSA_ERROR_PATTERN
               ? tell(&editor->message,
                      "Not replaced: the pattern has no such group. $$ stands for $.")
               : editor_check(editor, status);
}

static dynsa_status expand(const struct editor *editor, dynsa_match match, struct buffer *out) {
    const struct buffer *with = &editor->answer;
    size_t total = 0;
    dynsa_status status = dynsa_text_expand(editor->document.text, editor->finder.query, match,
                                            with->bytes, with->length, NULL, 0, &total);
    char *room = status == DYNSA_OK ? buffer_room(out, total) : NULL;
    if (room) {
        status = dynsa_text_expand(editor->document.text, editor->finder.query, match, with->bytes,
                                   with->length, room, total, &total);
        buffer_resize(out, total);
    }
    return out->failed ? DYNSA_ERROR_MEMORY : status;
}

static bool is_in_scope(const struct editor *editor, dynsa_match match) {
    const dynsa_match scope = editor->scope;
    return !scope.length || (match.offset >= scope.offset &&
                             match.offset + match.length <= scope.offset + scope.length);
}

void replace_one(struct editor *editor) {
    const bool expands = editor->finder.flags & AS_REGEX;
    struct buffer expanded = {0};
    const struct buffer *with = expands ? &expanded : &editor->answer;
    dynsa_match match;
    if (finder_seek(&editor->finder, editor->document.text, editor->cursor, true, &match) !=
        DYNSA_OK) {
        jump_from(editor, editor->cursor, true, false);
    } else if (!is_in_scope(editor, match)) {
        tell(&editor->message, "That match is outside the selection");
    } else if ((!expands || check_replacement(editor, expand(editor, match, &expanded))) &&
               edit_replace(editor, match, with->bytes, with->length, OTHER)) {
        editor->mode = editor->scope.length && editor->scope.length + with->length == match.length
                           ? EDITING
                           : editor->mode;
        editor->scope.length += editor->scope.length ? with->length - match.length : 0;
        jump_from(editor, editor->cursor + !match.length, true,
                  false); /* an empty match is still there */
    }
    buffer_free(&expanded);
}

/* Where the matches that lie within the scope have started by. */
static size_t end_of_starts(const struct editor *editor) {
    const dynsa_match scope = editor->scope;
    size_t end = scope.length ? scope.offset + scope.length : DYNSA_END;
    dynsa_match last;
    while (scope.length &&
           dynsa_text_find_last(editor->document.text, editor->finder.query, scope.offset, end,
                                &last) == DYNSA_OK &&
           !is_in_scope(editor, last))
        end = last.offset;
    return end;
}

void replace_all(struct editor *editor) {
    dynsa_text *text = editor->document.text;
    const size_t line = line_around(text, editor->cursor).number;
    size_t count = 0;
    const dynsa_status status =
        (editor->finder.flags & AS_REGEX ? dynsa_text_substitute_all : dynsa_text_replace_all)(
            text, editor->finder.query, editor->scope.offset * (editor->scope.length > 0),
            end_of_starts(editor), editor->answer.bytes, editor->answer.length, &count);
    editor->mode = status == DYNSA_ERROR_PATTERN ? editor->mode : EDITING;
    if (!check_replacement(editor, status))
        return;
    move_to(editor, line_numbered(text, line).start);
    tell(&editor->message, "Replaced %zu", count);
}
