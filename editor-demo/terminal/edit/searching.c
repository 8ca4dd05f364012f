#include "terminal/edit/searching.h"

#include "terminal/edit/motion.h"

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

void search_jump_from(struct editor *editor, size_t from, bool forward, bool stepping) {
    editor->jump = (struct jump){true, forward, stepping, from};
    try_jump(editor);
}

void search_again(struct editor *editor) {
    editor->jump.wanted = editor->reads_version = false;
    editor->finder.may_have_crlf = editor->document.newline[1] || editor->document.mixed_newlines;
    if (!editor_check(editor, finder_compile(&editor->finder, editor->document.text)))
        return;
    if (editor->mode == FINDING_LOST) {
        editor_check(editor, finder_begin_lost(&editor->finder, &editor->history,
                                               editor->document.text, editor->in_all_files));
        return;
    }
    move_to(editor, editor->origin);
    search_jump_from(editor, editor->origin, true, false);
}

void search_follow_mode(struct editor *editor) {
    struct finder *finder = &editor->finder;
    const bool replacing = editor->mode == REPLACING_WHAT || editor->mode == REPLACING_WITH;
    const bool differs = finder->within.is_set || finder->flags & DYNSA_OVERLAPPING;
    const bool was_searching = finder->query;
    if (editor->mode != FINDING_LOST)
        deleted_free(&finder->lost);
    if (replacing == finder->replacing)
        return;
    finder->replacing = replacing;
    if (!differs)
        return;
    finder_confine(finder, editor->document.text, (dynsa_match){0, 0});
    if (was_searching)
        editor_check(editor, finder_compile(finder, editor->document.text));
}

bool search_go_on(struct editor *editor, uint64_t microseconds) {
    dynsa_text *text = editor->document.text;
    dynsa_status status = editor->mode == FINDING_LOST
                              ? finder_count_lost(&editor->finder, microseconds)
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

void search_step(struct editor *editor, bool forward) {
    struct finder *finder = &editor->finder;
    if (editor->mode == FINDING_LOST) {
        editor_check(editor, finder_step_lost(finder, forward));
        return;
    }
    const bool stopped = !finder->query && (editor->mode == EDITING || !finder->error.message[0]);
    if (stopped && !editor_check(editor, finder_compile(finder, editor->document.text)))
        return;
    if (finder->query)
        search_jump_from(editor, editor->cursor + forward, forward, true);
    else if (editor->mode == EDITING)
        message_set(&editor->message, "Ctrl-F first, to say what to find");
}
