#include "terminal/edit/editor.h"

#include "common/passages.h"
#include "terminal/edit/blocks.h"
#include "terminal/edit/changes.h"
#include "terminal/edit/completing.h"
#include "terminal/edit/motion.h"
#include "terminal/edit/prompts.h"
#include "terminal/edit/recovery.h"
#include "terminal/edit/saving.h"
#include "terminal/edit/searching.h"

#include <stdlib.h>
#include <string.h>

bool editor_open(struct editor *editor, const char *path, const char *encoding,
                 struct history_policy policy) {
    *editor = (struct editor){
        .anchor = NOWHERE, .goal = NOWHERE, .recovered = DYNSA_NO_VERSION, .page_rows = 1};
    struct document *document = &editor->document;
    struct message notice = {0};
    if (!document_open(document, path, encoding, true, &editor->message))
        return false;
    const dynsa_status status = history_open(&editor->history, policy, document, &notice);
    if (status != DYNSA_OK)
        return message_set(&editor->message, "%s: %s", document_name(document),
                           status_words(status));
    if (path)
        (void)disk_find_cut_save(path, &editor->cut_save);
    editor->recovery = disk_find_recovery(document_name(document));
    if (!recovery_offer(editor) && path && !document->stamp.inode)
        message_set(&editor->message, "New file.");
    if (*notice.text)
        message_add(&editor->message, "%s", notice.text);
    document_describe_encoding(document, &editor->message);
    return true;
}

bool editor_poll(struct editor *editor) {
    history_poll(&editor->history, &editor->pending);
    if (editor->menu.count)
        return false; /* a reload would change the word under it */
    if (editor->mode != EDITING || !editor->pending.text[0])
        return saving_watch_disk(editor);
    editor->message = editor->pending;
    editor->pending.text[0] = '\0';
    return true;
}

void editor_close(struct editor *editor) {
    finder_stop(&editor->finder);
    (void)history_close(&editor->history, editor->done);
    history_release(&editor->history);
    buffer_free(&editor->finder.pattern);
    buffer_free(&editor->clipboard);
    buffer_free(&editor->answer);
    for (size_t i = 0; i < LENGTH_OF(editor->earlier); i++)
        answers_free(&editor->earlier[i]);
    free(editor->recovery);
    document_close(&editor->document);
}

static void select_all(struct editor *editor) {
    move_to(editor, dynsa_text_length(editor->document.text));
    editor->anchor = 0;
}

static void toggle_mark(struct editor *editor) {
    editor->marking = !editor->marking;
    editor->anchor = editor->marking ? editor->cursor : NOWHERE;
    message_set(&editor->message,
                editor->marking ? "Selecting: move, then cut or copy" : "Not selecting");
}

static void cancel(struct editor *editor) {
    if (editor->anchor == NOWHERE)
        finder_stop(&editor->finder);
    move_to(editor, editor->cursor);
}

static void open_list(struct editor *editor) {
    prompt_open(editor, FINDING);
    editor->listing = true;
}

static void press_tab(struct editor *editor) {
    if (blocks_selects_lines(editor))
        blocks_indent(editor, false);
    else
        edit_type(editor, "\t", 1);
}

static void seek_partner(struct editor *editor) {
    if (!move_to_partner(editor))
        message_set(&editor->message, "No bracket here has a partner");
}

/* Whether the version before this one is of another file. The absence of a file belongs to the
 * next. */
static bool follows_other_file(const struct editor *editor, dynsa_version version) {
    const dynsa_document *stored = editor->history.document;
    const dynsa_version parent = text_version_info(editor->document.text, version).parent;
    return parent != DYNSA_NO_VERSION &&
           dynsa_document_version_kind(stored, version) != DYNSA_VERSION_EDITED &&
           dynsa_document_version_kind(stored, parent) != DYNSA_VERSION_REMOVED;
}

static void undo_or_ask(struct editor *editor) {
    bool edited = false;
    const dynsa_version version = dynsa_text_version(editor->document.text, &edited);
    if (edited || !follows_other_file(editor, version)) {
        edit_undo(editor);
        return;
    }
    editor->mode = ASKING_TO_UNDO;
    message_set(&editor->message, "Before this, another file had this name. Undo into that?");
}

/* Where there are two keys, the second is nano's. */
static void press_in_text(struct editor *editor, struct key key, bool after_cut) {
    const char *newline = editor->document.newline;
    /* clang-format off */
    switch (key.code) {
    case TYPED:        edit_type(editor, key.bytes, key.length); break;
    case TAB:          press_tab(editor); break;
    case BACK_TAB:     blocks_indent(editor, true); break;
    case ENTER:        edit_type(editor, newline, strlen(newline)); break;
    case PASTED:       edit_paste(editor, key.bytes, key.length); break;
    case BACKSPACE:    edit_erase(editor, false, key.control); break;
    case DELETE:
    case CONTROL('D'): edit_erase(editor, true, key.control); break;
    case ESCAPE:       cancel(editor); break;
    case CONTROL_SPACE: menu_open(editor); break;
    case CONTROL('A'): select_all(editor); break;
    case CONTROL('B'):
    case CONTROL('^'): toggle_mark(editor); break;
    case CONTROL('C'): clip_copy(editor); break;
    case CONTROL('X'): clip_cut(editor, after_cut); break;
    case CONTROL('V'):
    case CONTROL('U'): clip_paste(editor); break;
    case CONTROL('Z'): undo_or_ask(editor); break;
    case CONTROL('Y'): edit_redo(editor); break;
    case CONTROL('F'): prompt_open(editor, FINDING); break;
    case CONTROL('R'): prompt_open(editor, FINDING_LOST); break;
    case CONTROL('T'):
    case CONTROL('\\'): prompt_open(editor, REPLACING_WHAT); break;
    case CONTROL('G'):
    case CONTROL('_'): prompt_open(editor, ASKING_LINE); break;
    case CONTROL('W'): prompt_open(editor, ASKING_NAME); break;
    case CONTROL('L'): open_list(editor); break;
    case CONTROL('N'): search_step(editor, true); break;
    case CONTROL('P'): search_step(editor, false); break;
    case CONTROL(']'): seek_partner(editor); break;
    case CONTROL('E'): move_by_key(editor, (struct key){.code = END}); break;
    case CONTROL('O'): recovery_bring_back(editor); break;
    case RELOAD:       saving_reload(editor); break;
    case CONTROL('K'):
    case HELP:         editor->mode = READING_HELP; break;
    default:           move_by_key(editor, key);
    }
    /* clang-format on */
}

static void press(struct editor *editor, struct key key) {
    const bool after_cut = editor->cutting;
    editor->cutting = false;
    if (!prompts_for_pattern(editor->mode) || (key.code != TYPED && key.code != BACKSPACE))
        search_settle(editor);
    if (editor->menu.count && menu_press(editor, key))
        return;
    if (key.code == CONTROL('S') || key.code == CONTROL('Q'))
        (key.code == CONTROL('S') ? saving_save : saving_quit)(editor);
    else if (editor->mode == EDITING)
        press_in_text(editor, key, after_cut);
    else if (editor->mode == READING_HELP)
        editor->mode = EDITING;
    else if (editor->mode == ASKING_NAME && key.code == ENTER)
        saving_save_as(editor);
    else if (editor->mode < ASKING_TO_SAVE)
        prompt_press(editor, key);
    else
        saving_answer(editor, key);
}

/* Tells the user if the key has made the text private. A crash cannot look for a private key, so
 * that is done after each key that adds enough for the header of one. */
static void watch_privacy(struct editor *editor, size_t old_length) {
    enum { SHORTEST_HEADER = 27 };
    if (dynsa_text_length(editor->document.text) >= old_length + SHORTEST_HEADER)
        (void)dynsa_document_check_privacy(editor->history.document);
    history_tell_news(&editor->history,
                      editor->mode == EDITING ? &editor->message : &editor->pending);
}

void editor_press(struct editor *editor, struct key key) {
    const size_t length = dynsa_text_length(editor->document.text);
    if (editor->mode < ASKING_TO_SAVE)
        editor->message.text[0] = '\0';
    if (key.alt && prompt_press_alt(editor, key.bytes[0]))
        return;
    if (key.alt) /* so it was Esc, and then a key typed quickly */
        press(editor, (struct key){.code = ESCAPE});
    search_follow_mode(editor);
    press(editor, key);
    search_follow_mode(editor);
    watch_privacy(editor, length);
}
