/* Replacing the matches that the finder counts with the answer of the prompt. */
#ifndef EDITOR_REPLACING_H
#define EDITOR_REPLACING_H

#include "edit/state.h"

/* The one at or after the cursor. It then moves to the next that the text had before. */
void replace_one(struct editor *editor);
void replace_all(struct editor *editor);

#endif
