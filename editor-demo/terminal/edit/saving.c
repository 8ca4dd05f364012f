#include "terminal/edit/saving.h"

#include "terminal/edit/changes.h"
#include "terminal/edit/columns.h"
#include "terminal/edit/motion.h"
#include "terminal/edit/prompts.h"
#include "terminal/edit/recovery.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* True if it asks the user to confirm a guessed encoding, before new letters are written in it. */
static bool asks_about_guess(struct editor *editor) {
    struct document *document = &editor->document;
    struct message problem;
    if (!document->encoding.guessed || document->encoding.confirmed ||
        !document_has_new_letters(document) ||
        !encoding_can_hold(document->text, &document->encoding, &document->originals, &(size_t){0},
                           &problem))
        return false;
    editor->mode = ASKING_ABOUT_GUESS;
    message_set(&editor->message, "%s is a guess (see --encoding). Save new letters in it?",
                document->encoding.name);
    return true;
}

static bool save_keeping_old(struct editor *editor, size_t *culprit, struct message *problem) {
    const char *path = buffer_string(&editor->answer);
    struct document *document = &editor->document;
    deleted_free(&editor->finder.lost);
    if (!history_save(editor->history.document, document, path, culprit, problem))
        return false;
    message_set(&editor->message, "Saved %s", document->path);
    recovery_note_save(editor);
    editor->recovered = DYNSA_NO_VERSION;
    (void)dynsa_document_saved(editor->history.document, document->path);
    return true;
}

static bool save_document(struct editor *editor, size_t *culprit, struct message *problem) {
    if (save_keeping_old(editor, culprit, problem))
        return true;
    if (problem->error != ENOMEM || !editor_shrink_index(editor))
        return false;
    return save_keeping_old(editor, culprit, problem);
}

/* The name to save under is in `answer` for as long as questions are asked. */
static void write_out(struct editor *editor) {
    struct message problem;
    size_t culprit = NOWHERE;
    if (asks_about_guess(editor))
        return;
    editor->mode = EDITING;
    editor->action = OTHER;
    if (save_document(editor, &culprit, &problem)) {
        editor->warned = false;
        editor->done = editor->quitting;
    } else if (culprit != NOWHERE) {
        move_to(editor, culprit);
        editor->mode = ASKING_FOR_UTF8;
        message_set(&editor->message, "%s. Save as UTF-8?", problem.text);
    } else {
        editor->quitting = false;
        /* If memory ran out, the text may still be at the version that holds the change from
         * outside. */
        move_to(editor, smaller(editor->cursor, dynsa_text_length(editor->document.text)));
        message_set(&editor->message, "Not saved: %s", problem.text);
    }
}

void saving_save_as(struct editor *editor) {
    struct document *document = &editor->document;
    const char *path = buffer_string(&editor->answer);
    if (!*path || strlen(path) != editor->answer.length || editor->answer.failed) {
        message_set(&editor->message, "That is no file name");
        return;
    }
    prompt_remember(editor);
    const bool own = document->path && strcmp(path, document->path) == 0;
    if (!disk_stamp(path).inode || (own && !document_changed_on_disk(document))) {
        write_out(editor);
        return;
    }
    editor->mode = ASKING_TO_OVERWRITE;
    message_set(&editor->message, own ? "The file has changed on disk. Overwrite it?"
                                      : "That file exists. Overwrite it?");
}

void saving_save(struct editor *editor) {
    const bool asked = editor->mode == ASKING_NAME;
    if (!asked)
        prompt_open(editor, ASKING_NAME);
    if (editor->answer.length && (asked || editor->document.path))
        saving_save_as(editor);
}

void saving_quit(struct editor *editor) {
    struct document *document = &editor->document;
    editor->quitting = true;
    editor->done = !document_is_unsaved(document);
    editor->mode = ASKING_TO_SAVE;
    message_set(&editor->message, "%s",
                editor->done || document_is_modified(document) ? "Save changes before quitting?"
                : disk_stamp(document->path).inode
                    ? "The file has changed on disk. Save this text before quitting?"
                    : "The file was removed. Save this text before quitting?");
}

static void reload_now(struct editor *editor) {
    const size_t line = line_around(editor->document.text, editor->cursor).number;
    struct message problem;
    editor->mode = EDITING;
    editor->quitting = false;
    if (document_reload(&editor->document, &problem)) {
        editor->warned = false;
        editor->recovered = DYNSA_NO_VERSION;
        (void)dynsa_document_saved(editor->history.document, editor->document.path);
        message_set(&editor->message, "Reloaded. Ctrl-Z goes back.");
        document_describe_encoding(&editor->document, &editor->message);
    } else {
        message_set(&editor->message, "Not reloaded: %s", problem.text);
    }
    move_to(editor, line_numbered(editor->document.text, line).start);
}

void saving_reload(struct editor *editor) {
    editor->mode = ASKING_TO_RELOAD;
    message_set(&editor->message, "Reload the file in place of your changes?");
    if (!document_is_modified(&editor->document))
        reload_now(editor);
}

static void agree(struct editor *editor) {
    struct document *document = &editor->document;
    editor->message.text[0] = '\0';
    if (editor->mode == ASKING_TO_SAVE) {
        saving_save(editor);
    } else if (editor->mode == ASKING_TO_RELOAD) {
        reload_now(editor);
    } else if (editor->mode == ASKING_TO_RECOVER) {
        recovery_bring_back_now(editor);
    } else if (editor->mode == ASKING_TO_UNDO) {
        editor->mode = EDITING;
        edit_undo(editor);
    } else if (editor->mode == ASKING_TO_DISCARD) {
        editor->mode = EDITING;
        recovery_discard(editor);
    } else {
        if (editor->mode == ASKING_FOR_UTF8)
            document->encoding = PLAIN_UTF8;
        document->encoding.confirmed |= editor->mode == ASKING_ABOUT_GUESS;
        write_out(editor);
    }
}

void saving_answer(struct editor *editor, struct key key) {
    const int letter = key.code == TYPED ? key.bytes[0] | 0x20 : 0;
    if (letter == 'y') {
        agree(editor);
    } else if (letter == 'n' || key.code == ESCAPE || key.code == CONTROL('C')) {
        editor->done = letter == 'n' && editor->mode == ASKING_TO_SAVE;
        message_set(&editor->message,
                    editor->mode >= ASKING_TO_RELOAD ? "Nothing done" : "Not saved");
        editor->mode = EDITING;
        editor->quitting = false;
    }
}

bool saving_watch_disk(struct editor *editor) {
    if (editor->warned || editor->mode != EDITING || !document_changed_on_disk(&editor->document))
        return false;
    message_set(&editor->message,
                disk_stamp(editor->document.path).inode
                    ? "The file has changed on disk. F5 reloads it, as one undo step."
                    : "The file was removed. Ctrl-S writes it again.");
    editor->warned = true;
    return true;
}
