#include "terminal/edit/recovery.h"

#include "terminal/edit/changes.h"
#include "terminal/edit/motion.h"

#include <stdlib.h>
#include <string.h>

/* What a cut save has left is offered before any other work. */
static bool has_cut_save(const struct editor *editor) {
    return *editor->cut_save.old.path;
}

/* Whether the file has changed since the work that is offered was kept. */
static bool is_outdated(const struct editor *editor) {
    const dynsa_document_info info = history_info(&editor->history);
    if (has_cut_save(editor))
        return false;
    if (info.work != DYNSA_NO_VERSION)
        return info.work_is_outdated;
    const struct stamp kept = editor->recovery ? disk_stamp(editor->recovery) : (struct stamp){0};
    return kept.inode && editor->document.stamp.changed >= kept.changed;
}

bool recovery_offer(struct editor *editor) {
    const dynsa_document_info info = history_info(&editor->history);
    if (has_cut_save(editor))
        message_set(&editor->message, "A save was cut short, so this file may be half old. Ctrl-O "
                                      "recovers both whole versions.");
    else if (is_outdated(editor))
        message_set(&editor->message,
                    "Unsaved work was kept, but the file has changed since. Ctrl-O recovers it.");
    else if (info.work != DYNSA_NO_VERSION)
        message_set(&editor->message,
                    "Unsaved work was kept when an editor ended. Ctrl-O recovers it.");
    else if (editor->recovery)
        message_set(&editor->message, "Unsaved work was kept. Ctrl-O recovers it from %s",
                    editor->recovery);
    else if (info.removed != DYNSA_NO_VERSION)
        message_set(&editor->message, "A file of this name was removed. Ctrl-O brings it back.");
    else
        return false;
    return true;
}

/* Whether the current version is the recovered one, or descends from it. */
static bool has_recovered_work(const struct editor *editor) {
    dynsa_version version = dynsa_text_version(editor->document.text, NULL);
    while (version != DYNSA_NO_VERSION && version > editor->recovered)
        version = text_version_info(editor->document.text, version).parent;
    return version != DYNSA_NO_VERSION && version == editor->recovered;
}

static void stop_offering(struct editor *editor) {
    editor->recovered = DYNSA_NO_VERSION;
    if (has_cut_save(editor)) {
        disk_remove(editor->cut_save.intended.path);
        disk_remove(editor->cut_save.old.path);
        (void)disk_find_cut_save(editor->document.path, &editor->cut_save);
    } else if (history_info(&editor->history).work != DYNSA_NO_VERSION) {
        dynsa_document_drop_work(editor->history.document);
    } else if (editor->recovery) {
        disk_remove(editor->recovery);
        free(editor->recovery);
        editor->recovery = disk_find_recovery(document_name(&editor->document));
    }
}

/* The old version is one undo step, and the intended one the next. Saving either ends the offer. */
static bool bring_back_cut_save(struct editor *editor) {
    struct document *document = &editor->document;
    if (!document_take_file(document, editor->cut_save.old.path, &editor->message))
        return false;
    const dynsa_version old = document->originals.version;
    if (!document_take_file(document, editor->cut_save.intended.path, &editor->message))
        return false;
    editor->recovered = old;
    return true;
}

static bool bring_back(struct editor *editor) {
    const dynsa_document_info info = history_info(&editor->history);
    dynsa_text *text = editor->document.text;
    if (has_cut_save(editor))
        return bring_back_cut_save(editor);
    const dynsa_version stored =
        info.work != DYNSA_NO_VERSION || editor->recovery ? info.work : info.removed;
    if (stored != DYNSA_NO_VERSION)
        return editor_check(editor, text_take_version(text, text, stored, &editor->recovered));
    if (!editor->recovery || !disk_stamp(editor->recovery).inode)
        return message_set(&editor->message, "There is no unsaved work to recover");
    struct buffer bytes = {0};
    const bool back = disk_read(editor->recovery, true, &bytes, &editor->message) &&
                      editor_check(editor, text_take_bytes(text, &bytes, &editor->recovered));
    buffer_free(&bytes);
    return back;
}

void recovery_bring_back_now(struct editor *editor) {
    editor->mode = EDITING;
    const bool back = bring_back(editor);
    move_to(editor, back ? 0 : smaller(editor->cursor, dynsa_text_length(editor->document.text)));
    if (back && has_cut_save(editor))
        message_set(&editor->message, "This is what was being saved. Ctrl-Z gives the file from "
                                      "before that save. Ctrl-S keeps either.");
    else if (back)
        message_set(&editor->message,
                    "Recovered. Ctrl-S keeps it, Ctrl-Z goes back, Ctrl-O discards it.");
}

void recovery_bring_back(struct editor *editor) {
    if (has_recovered_work(editor)) {
        editor->mode = ASKING_TO_DISCARD;
        message_set(&editor->message, "Discard the recovered work, and the changes since?");
    } else if (is_outdated(editor)) {
        editor->mode = ASKING_TO_RECOVER;
        message_set(&editor->message,
                    "The file has changed since that work. Recover it in place of that change?");
    } else {
        recovery_bring_back_now(editor);
    }
}

void recovery_discard(struct editor *editor) {
    edit_check_out(editor, editor->document.saved);
    stop_offering(editor);
    if (!recovery_offer(editor))
        message_set(&editor->message, "Discarded");
}

void recovery_note_save(struct editor *editor) {
    if (has_recovered_work(editor))
        stop_offering(editor);
}

/* Of a private file, only a text that was modified is kept. */
static bool keep_recovery_file(const struct document *document, bool is_private,
                               struct pathname *out) {
    if (is_private)
        return document_is_modified(document) && document->path &&
               disk_keep_private_recovery(document->path, document->text, out);
    return disk_keep_recovery(document_name(document), document->text, out);
}

/* A text that cannot be judged counts as private. */
void recovery_keep_work(struct editor *editor) {
    struct document *document = &editor->document;
    struct pathname kept;
    finder_stop(&editor->finder);
    const bool is_private = dynsa_document_check_privacy(editor->history.document) != DYNSA_OK ||
                            history_info(&editor->history).private_reason;
    const bool is_stored = history_close(&editor->history, false);
    editor->message.text[0] = '\0';
    if (is_stored && document_is_modified(document))
        message_set(&editor->message, "unsaved work is kept: open %s again, and press Ctrl-O",
                    document->path ? document->path : "the editor here");
    else if (is_stored || !document_is_unsaved(document))
        return;
    else if (keep_recovery_file(document, is_private, &kept))
        message_set(&editor->message, "unsaved work is in %s", kept.path);
    else if (document_is_modified(document) || !is_private)
        message_set(&editor->message, "unsaved work could not be kept");
}

bool recovery_keep_after_crash(const struct editor *editor) {
    const struct document *document = &editor->document;
    const struct stamp now = disk_stamp(document_name(document));
    struct pathname name;
    if (!document_is_modified(document) &&
        (!document->stamp.inode || stamps_are_equal(now, document->stamp)))
        return false;
    const dynsa_document_info info = history_info(&editor->history);
    if (info.crash_path && disk_keep_text(info.crash_path, document->text))
        return true;
    return keep_recovery_file(document, info.private_reason != DYNSA_NOT_PRIVATE, &name);
}
