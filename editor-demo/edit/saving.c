#include "edit/saving.h"

#include "edit/changes.h"
#include "edit/motion.h"
#include "edit/prompts.h"

#include <stdlib.h>
#include <string.h>

/* The name to save under is in `answer` for as long as questions are asked. */
static void write_out(struct editor *editor) {
    struct message problem;
    size_t culprit = NOWHERE;
    editor->mode = EDITING;
    editor->action = OTHER;
    if (document_save(&editor->document, buffer_string(&editor->answer), &culprit, &problem)) {
        tell(&editor->message, "Saved %s", editor->document.path);
        if (editor->recovered)
            disk_remove(editor->recovery);
        editor->recovered = editor->warned = false;
        editor->done = editor->quitting;
    } else if (culprit != NOWHERE) {
        move_to(editor, culprit);
        editor->mode = ASKING_FOR_UTF8;
        tell(&editor->message, "%s. Save as UTF-8?", problem.text);
    } else {
        editor->quitting = false;
        tell(&editor->message, "Not saved: %s", problem.text);
    }
}

void save_as_answered(struct editor *editor) {
    const struct document *document = &editor->document;
    const char *path = buffer_string(&editor->answer);
    if (!*path || strlen(path) != editor->answer.length || editor->answer.failed) {
        tell(&editor->message, "That is no file name");
        return;
    }
    const bool own = document->path && strcmp(path, document->path) == 0;
    if (!disk_stamp(path).inode || (own && !document_changed_on_disk(document))) {
        write_out(editor);
        return;
    }
    editor->mode = ASKING_TO_OVERWRITE;
    tell(&editor->message,
         own ? "The file has changed on disk. Overwrite it?" : "That file exists. Overwrite it?");
}

void save(struct editor *editor) {
    if (editor->mode != ASKING_NAME)
        prompt_open(editor, ASKING_NAME);
    if (editor->answer.length)
        save_as_answered(editor);
}

void quit(struct editor *editor) {
    editor->quitting = true;
    editor->done = !document_is_modified(&editor->document);
    editor->mode = ASKING_TO_SAVE;
    tell(&editor->message, "Save changes before quitting?");
}

void question_press(struct editor *editor, struct key key) {
    const int letter = key.code == TYPED ? key.bytes[0] | 0x20 : 0;
    if (letter == 'y' && editor->mode == ASKING_TO_SAVE) {
        editor->message.text[0] = '\0';
        save(editor);
    } else if (letter == 'y') {
        if (editor->mode == ASKING_FOR_UTF8)
            editor->document.encoding = PLAIN_UTF8;
        write_out(editor);
    } else if (letter == 'n' || key.code == ESCAPE || key.code == CONTROL('C')) {
        editor->done = letter == 'n' && editor->mode == ASKING_TO_SAVE;
        editor->mode = EDITING;
        editor->quitting = false;
        tell(&editor->message, "Not saved");
    }
}

void recover(struct editor *editor) {
    const dynsa_match all = {0, dynsa_text_length(editor->document.text)};
    struct buffer bytes = {0};
    if (!editor->recovery || !disk_stamp(editor->recovery).inode) {
        tell(&editor->message, "There is no unsaved work to recover");
    } else if (disk_read(editor->recovery, true, &bytes, &editor->message) &&
               edit_replace(editor, all, bytes.bytes, bytes.length, OTHER)) {
        move_to(editor, 0);
        editor->recovered = true;
        tell(&editor->message, "Recovered. Ctrl-S keeps it, and Ctrl-Z goes back.");
    }
    buffer_free(&bytes);
}

bool watch_disk(struct editor *editor) {
    if (editor->warned || editor->mode != EDITING || !document_changed_on_disk(&editor->document))
        return false;
    tell(&editor->message, "The file has changed on disk");
    editor->warned = true;
    return true;
}

void rescue(struct editor *editor) {
    const struct document *document = &editor->document;
    struct buffer bytes = {0};
    editor->message.text[0] = '\0';
    if (!document_is_modified(document))
        return;
    buffer_add_text(&bytes, document->text, 0, dynsa_text_length(document->text));
    char *kept = bytes.failed ? NULL : disk_keep_recovery(document_name(document), &bytes);
    if (kept)
        tell(&editor->message, "unsaved work is in %s", kept);
    else
        tell(&editor->message, "unsaved work could not be kept");
    free(kept);
    buffer_free(&bytes);
}
