/* Replacing the matches that the finder counts with the answer of the prompt. */
#ifndef DYNSA_TERMINAL_EDIT_REPLACING_H
#define DYNSA_TERMINAL_EDIT_REPLACING_H

#include "terminal/edit/state.h"

/* Replaces the match at or after the cursor, and moves to the next match outside the
 * replacement. */
void replacing_one(struct editor *editor);
void replacing_all(struct editor *editor);

#endif
