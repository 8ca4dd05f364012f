/* Replacing the matches that the finder counts with the answer of the prompt. */
#ifndef DYNSA_TERMINAL_EDIT_REPLACING_H
#define DYNSA_TERMINAL_EDIT_REPLACING_H

#include "terminal/edit/state.h"

/* The one at or after the cursor. It then moves to the next that the text had before. */
void replacing_one(struct editor *editor);
void replacing_all(struct editor *editor);

#endif
