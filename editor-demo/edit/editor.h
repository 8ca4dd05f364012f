/* The editor's state, and what keys do to it. Nothing in this folder knows of a terminal. */
#ifndef EDITOR_EDITOR_H
#define EDITOR_EDITOR_H

#include "edit/finder.h"
#include "edit/keys.h"
#include "file/document.h"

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
    ASKING_FOR_UTF8
};

/* Edits of one kind in a row make one undo step. */
enum action { OTHER, TYPING_WORD, TYPING_BLANKS, ERASING };

struct editor {
    struct document document;
    size_t cursor;
    size_t anchor; /* the selection's other end, or NOWHERE */
    bool marking;  /* moving extends the selection without Shift */
    size_t goal;   /* the column that moving up and down keeps to, or NOWHERE */
    enum action action;
    struct buffer clipboard;

    enum mode mode;
    struct finder finder;
    size_t origin;        /* where the cursor was when a search began */
    bool listing;         /* the panel of matches is open */
    struct buffer answer; /* to a prompt that is not for the pattern */
    struct message message;

    char *recovery; /* a file with unsaved work of an earlier run */
    bool recovered;
    bool warned; /* of a change on disk */
    bool quitting, done;

    /* These are the view's. */
    size_t top_line, page_rows;
    size_t scroll; /* where the cursor's line is shown from */
};

/* editor.c. Close the editor whether or not it opens; a failure is in its message. */
bool editor_open(struct editor *editor, const char *path, const char *encoding);
void editor_close(struct editor *editor);
void editor_press(struct editor *editor, struct key key);

/* Shows an error, and tells whether there was none. */
bool editor_check(struct editor *editor, dynsa_status status);

/* motion.c */
void move_to(struct editor *editor, size_t offset);
void move_by_key(struct editor *editor, struct key key);

/* Where a key that moves the cursor sideways would take it. */
size_t offset_beside(const struct editor *editor, bool forward, bool by_word);

/* Empty, at the cursor, if there is none. */
dynsa_match selection_of(const struct editor *editor);

/* changes.c */
bool edit_replace(struct editor *editor, dynsa_match range, const char *bytes, size_t length,
                  enum action action);
void edit_type(struct editor *editor, const char *bytes, size_t length);
void edit_paste(struct editor *editor, const char *bytes, size_t length);
void edit_erase(struct editor *editor, bool forward, bool by_word);
void edit_copy(struct editor *editor, bool cut);
void edit_undo(struct editor *editor);
void edit_redo(struct editor *editor);
void edit_check_out(struct editor *editor, dynsa_version version);

/* Adds bytes with each line break turned into the document's. */
void add_with_newlines(struct buffer *out, const struct document *document, const char *bytes,
                       size_t length);

/* prompts.c */
void prompt_open(struct editor *editor, enum mode mode);
void prompt_press(struct editor *editor, struct key key);
void step_to_match(struct editor *editor, bool forward);

/* False if the key has another meaning. */
bool prompt_toggle(struct editor *editor, char key);

static inline bool prompts_for_pattern(enum mode mode) {
    return mode >= FINDING && mode <= REPLACING_WHAT;
}

/* saving.c */
void save(struct editor *editor);
void save_as_answered(struct editor *editor);
void quit(struct editor *editor);
void question_press(struct editor *editor, struct key key);
void recover(struct editor *editor);

/* True if there is a new warning to show. */
bool watch_disk(struct editor *editor);

/* For a sudden end: keeps unsaved work, and leaves a message if there was any. */
void rescue(struct editor *editor);

#endif
