/* The menu of completions for the word before the cursor. */
#ifndef DYNSA_TERMINAL_EDIT_COMPLETING_H
#define DYNSA_TERMINAL_EDIT_COMPLETING_H

#include "terminal/edit/keys.h"
#include "terminal/edit/state.h"

void menu_open(struct editor *editor);

/* Gives a key to the open menu. False if the key has closed it, and is still to be handled. */
bool menu_press(struct editor *editor, struct key key);

#endif
