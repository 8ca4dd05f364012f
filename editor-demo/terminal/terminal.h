/* Running the editor on a terminal. */
#ifndef DYNSA_TERMINAL_TERMINAL_H
#define DYNSA_TERMINAL_TERMINAL_H

#include "terminal/edit/editor.h"

/* Returns the exit status, with the terminal restored. */
int terminal_run(struct editor *editor);

#endif
