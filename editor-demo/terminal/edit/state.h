/* The editor's state, which every other file of this folder changes. */
#ifndef DYNSA_TERMINAL_EDIT_STATE_H
#define DYNSA_TERMINAL_EDIT_STATE_H

#include "terminal/edit/field.h"
#include "terminal/edit/finder.h"

#define NOWHERE SIZE_MAX

enum mode {
    EDITING,
    READING_HELP,
    /* Prompts, which take text. */
    FINDING,
    FINDING_LOST,
    REPLACING_WHAT,
    REPLACING_WITH,
    ASKING_LINE,
    ASKING_NAME,
    /* Questions, which take a letter. */
    ASKING_TO_SAVE,
    ASKING_TO_OVERWRITE,
    ASKING_FOR_UTF8,
    ASKING_ABOUT_GUESS,
    ASKING_TO_RELOAD,
    ASKING_TO_RECOVER,
    ASKING_TO_UNDO,
    ASKING_TO_DISCARD
};

/* Edits of one kind in a row make one undo step. */
enum action { OTHER, TYPING_WORD, TYPING_BLANKS, ERASING };

/* A move to a match, which may have to wait for the count. */
struct jump {
    bool wanted, forward;
    bool stepping; /* the match becomes the origin */
    size_t from;
};

/* The completions of the word from `start` to the cursor. It is open while it has any. */
struct menu {
    size_t start, count, chosen;
    dynsa_completion words[8];
};

struct editor {
    struct document document;
    struct stored_history history;
    size_t cursor;
    size_t anchor; /* the selection's other end, or NOWHERE */
    bool marking;  /* moving extends the selection without Shift */
    size_t goal;   /* the column that moving up and down keeps to, or NOWHERE */
    enum action action;
    struct buffer clipboard;
    /* UNENDED_LINES were given a final line break. */
    enum { SOME_BYTES, WHOLE_LINES, UNENDED_LINES } clipped;
    bool cutting; /* the last key cut a line, and another cut adds to it */

    enum mode mode;
    struct menu menu; /* only while EDITING */
    struct finder finder;
    size_t origin; /* where the cursor was when a search began */
    struct jump jump;
    bool keeps_case;      /* a replacement takes the case of its match */
    bool in_all_files;    /* deleted text is looked for in every stored history */
    bool reads_version;   /* the version of a deleted passage takes the whole screen */
    bool listing;         /* the panel of matches is open */
    struct buffer answer; /* the answer to any prompt but that for the pattern */
    struct field field;   /* of the prompt that is open */
    /* Earlier answers by prompt; the first is shared by all patterns. */
    struct answers earlier[ASKING_NAME - REPLACING_WHAT + 1];
    struct message message;
    struct message pending; /* to be shown once no prompt is open */

    struct cut_save cut_save; /* its names are empty if there is none */
    char *recovery;           /* a file with unsaved work of an earlier run */
    dynsa_version recovered;  /* the version that Ctrl-O made, or DYNSA_NO_VERSION */
    bool warned;              /* of a change on disk */
    bool quitting, done;

    /* These are the view's. */
    size_t top_line, page_rows, preview_rows;
    size_t scroll; /* where the cursor's line is shown from */
};

/* Frees the index when memory has run out. True if that has freed any. */
static inline bool editor_shrink_index(struct editor *editor) {
    dynsa_statistics before;
    dynsa_statistics after;
    dynsa_text *text = editor->document.text;
    return dynsa_text_statistics(text, &before, sizeof before) == DYNSA_OK &&
           dynsa_text_shrink_index(text, before.index_memory / 4) == DYNSA_OK &&
           dynsa_text_statistics(text, &after, sizeof after) == DYNSA_OK &&
           after.memory < before.memory;
}

/* Shows an error, and tells whether there was none. */
static inline bool editor_check(struct editor *editor, dynsa_status status) {
    if (status == DYNSA_ERROR_LIMIT && editor->finder.error.message[0])
        return editor->mode == EDITING &&
               message_set(&editor->message, "Not finding: %s", editor->finder.error.message);
    if (status == DYNSA_ERROR_MEMORY && editor_shrink_index(editor))
        return message_set(&editor->message,
                           "Not done: out of memory. The index has given way, so try again.");
    return status == DYNSA_OK ||
           message_set(&editor->message, "Not done: %s", dynsa_status_text(status));
}

#endif
