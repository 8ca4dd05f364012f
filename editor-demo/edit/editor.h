/* What keys do to the editor. Nothing in this folder knows of a terminal.
 *
 * Each file calls only those after it: editor, saving, prompts, changes, motion, state. */
#ifndef EDITOR_EDITOR_H
#define EDITOR_EDITOR_H

#include "edit/keys.h"
#include "edit/state.h"

/* Close the editor whether or not it opens; a failure is in its message. */
bool editor_open(struct editor *editor, const char *path, const char *encoding);
void editor_close(struct editor *editor);
void editor_press(struct editor *editor, struct key key);

#endif
