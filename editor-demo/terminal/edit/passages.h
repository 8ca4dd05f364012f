/* What the user does with the current deleted passage. */
#ifndef DYNSA_TERMINAL_EDIT_PASSAGES_H
#define DYNSA_TERMINAL_EDIT_PASSAGES_H

#include "terminal/edit/keys.h"
#include "terminal/edit/state.h"

/* Takes a key while there is such a passage. False if the key is for the prompt. */
bool passages_press(struct editor *editor, struct key key);

#endif
