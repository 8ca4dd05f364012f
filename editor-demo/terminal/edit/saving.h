/* Saving and quitting, with the questions that they raise. */
#ifndef DYNSA_TERMINAL_EDIT_SAVING_H
#define DYNSA_TERMINAL_EDIT_SAVING_H

#include "terminal/edit/keys.h"
#include "terminal/edit/state.h"

void save(struct editor *editor);
void save_as_answered(struct editor *editor);
void quit(struct editor *editor);
void reload(struct editor *editor);
void question_press(struct editor *editor, struct key key);

/* True if there is a new warning to show. */
bool watch_disk(struct editor *editor);

#endif
