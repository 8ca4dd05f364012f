#include "terminal/edit/passages.h"

#include "common/passages.h"
#include "terminal/edit/changes.h"
#include "terminal/edit/motion.h"

#include <inttypes.h>

/* Reads the current passage. False, after a message, if it cannot be read. The caller frees the
 * buffer. */
static bool read_passage(struct editor *editor, struct buffer *out) {
    const struct deletion *found = &editor->finder.lost.current;
    if (!found->text)
        return message_set(&editor->message, "That file has changed. Search again.");
    return editor_check(editor, passage_read(found->text, found->passage, out));
}

static bool is_of_this_file(struct editor *editor) {
    return (!editor->finder.lost.current.row.path && editor->finder.lost.current.text) ||
           message_set(&editor->message,
                       "That is a version of another file. Tab inserts the passage here.");
}

static void restore_in_other_file(struct editor *editor) {
    const struct deleted_row row = editor->finder.lost.current.row;
    struct pathname path;
    struct message problem;
    (void)pathname_print(&path, "%s", row.path);
    deleted_free(&editor->finder.lost);
    editor->mode = EDITING;
    if (history_restore_elsewhere(&editor->history, path.path, row.id, &problem))
        message_set(&editor->message, "Restored and saved in %s", path.path);
    else
        message_set(&editor->message, "Not restored: %s", problem.text);
}

static void restore_passage(struct editor *editor) {
    const dynsa_passage_info info = editor->finder.lost.current.info;
    struct buffer bytes = {0};
    if (editor->finder.lost.current.row.path) {
        restore_in_other_file(editor);
    } else if (read_passage(editor, &bytes)) {
        editor->mode = EDITING;
        if (edit_replace(editor, (dynsa_match){info.offset, info.length}, bytes.bytes, bytes.length,
                         OTHER)) {
            move_to(editor, info.offset);
            message_set(&editor->message, "Restored. Ctrl-Z takes it back.");
        }
    }
    buffer_free(&bytes);
}

/* A passage from another file gets this file's line breaks. */
static void insert_passage(struct editor *editor) {
    struct buffer bytes = {0};
    editor->mode = EDITING;
    const bool is_read = read_passage(editor, &bytes);
    if (is_read && editor->finder.lost.current.row.path)
        edit_paste(editor, bytes.bytes, bytes.length);
    else if (is_read)
        edit_replace(editor, selection_of(editor), bytes.bytes, bytes.length, OTHER);
    buffer_free(&bytes);
}

static void copy_passage(struct editor *editor) {
    struct buffer bytes = {0};
    if (!read_passage(editor, &bytes)) {
        buffer_free(&bytes);
        return;
    }
    buffer_free(&editor->clipboard);
    editor->clipboard = bytes;
    editor->clipped = SOME_BYTES;
    editor->mode = EDITING;
    message_set(&editor->message, "Copied. Ctrl-V pastes it.");
}

static void go_to_version(struct editor *editor) {
    const dynsa_past_match lost = editor->finder.lost.current.line;
    dynsa_text *text = editor->document.text;
    dynsa_version from = 0;
    if (!is_of_this_file(editor))
        return;
    editor->mode = EDITING;
    editor->action = OTHER;
    if (!editor_check(editor, dynsa_text_commit(text, &from)))
        return;
    const bool made = editor_check(editor, text_take_changes(text, text, from, lost.version, NULL));
    move_to(editor, smaller(made ? lost.offset : editor->cursor, dynsa_text_length(text)));
    if (made)
        message_set(&editor->message,
                    "The text is now that of version %" PRIu64 ". Ctrl-Z goes back.", lost.version);
}

/* While the version takes the whole screen, other keys do nothing. */
static void press_in_version(struct editor *editor, struct key key) {
    if (key.code == UP || key.code == DOWN)
        editor->finder.preview.rows_moved += key.code == UP ? -1 : 1;
    else if (key.code == ESCAPE || key.code == CONTROL('C'))
        editor->reads_version = false;
}

bool passages_press(struct editor *editor, struct key key) {
    const ptrdiff_t page = (ptrdiff_t)editor->preview_rows;
    /* clang-format off */
    switch (key.code) {
    case CONTROL('Y'): restore_passage(editor); break;
    case TAB:          insert_passage(editor); break;
    case CONTROL('X'): copy_passage(editor); break;
    case CONTROL('G'): go_to_version(editor); break;
    case CONTROL('L'): editor->reads_version = !editor->reads_version; break;
    case PAGE_UP:      editor->finder.preview.rows_moved -= page; break;
    case PAGE_DOWN:    editor->finder.preview.rows_moved += page; break;
    default:
        if (!editor->reads_version)
            return false;
        press_in_version(editor, key);
    }
    /* clang-format on */
    return true;
}
