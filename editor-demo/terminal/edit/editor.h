/* What keys do to the editor. Nothing in this folder knows of a terminal.
 *
 * Each file calls only those after it: editor, saving, recovery, prompts, replacing, searching,
 * blocks, changes, motion, state. */
#ifndef DYNSA_TERMINAL_EDIT_EDITOR_H
#define DYNSA_TERMINAL_EDIT_EDITOR_H

#include "terminal/edit/keys.h"
#include "terminal/edit/state.h"

/* Opens a file with its history. Close the editor whether or not it opens; a failure
 * is in its message. */
bool editor_open(struct editor *editor, const char *path, const char *encoding,
                 struct history_policy policy);
void editor_close(struct editor *editor);
void editor_press(struct editor *editor, struct key key);

/* Stores work and watches the file. True if there is a message. */
bool editor_poll(struct editor *editor);

#endif
