/* Running the editor on a terminal. */
#ifndef EDITOR_TERMINAL_H
#define EDITOR_TERMINAL_H

#include "edit/editor.h"

/* Returns the exit status, with the terminal restored. */
int terminal_run(struct editor *editor);

#endif
