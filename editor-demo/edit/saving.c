#include "edit/saving.h"

#include "edit/changes.h"
#include "edit/motion.h"
#include "edit/prompts.h"
#include "edit/recovery.h"

#include <stdlib.h>
#include <string.h>

/* The name to save under is in `answer` for as long as questions are asked. */
static void write_out(struct editor *editor) {
    struct message problem;
    size_t culprit = NOWHERE;
    const dynsa_version before = editor->document.saved;
    editor->mode = EDITING;
    editor->action = OTHER;
    if (document_save(&editor->document, buffer_string(&editor->answer), &culprit, &problem)) {
        tell(&editor->message, "Saved %s", editor->document.path);
        settle_recovery(editor);
        editor->recovered = DYNSA_NO_VERSION;
        (void)archive_move(&editor->archive, &editor->document, before, &editor->message);
        editor->warned = false;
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
    } else if (letter == 'y' && editor->mode == ASKING_TO_DISCARD) {
        editor->mode = EDITING;
        discard_recovered(editor);
    } else if (letter == 'y') {
        if (editor->mode == ASKING_FOR_UTF8)
            editor->document.encoding = PLAIN_UTF8;
        write_out(editor);
    } else if (letter == 'n' || key.code == ESCAPE || key.code == CONTROL('C')) {
        editor->done = letter == 'n' && editor->mode == ASKING_TO_SAVE;
        tell(&editor->message, editor->mode == ASKING_TO_DISCARD ? "Not discarded" : "Not saved");
        editor->mode = EDITING;
        editor->quitting = false;
    }
}

bool watch_disk(struct editor *editor) {
    if (editor->warned || editor->mode != EDITING || !document_changed_on_disk(&editor->document))
        return false;
    tell(&editor->message, "The file has changed on disk");
    editor->warned = true;
    return true;
}
