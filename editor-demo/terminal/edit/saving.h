/* Saving and quitting, with the questions that they raise. */
#ifndef DYNSA_TERMINAL_EDIT_SAVING_H
#define DYNSA_TERMINAL_EDIT_SAVING_H

#include "terminal/edit/keys.h"
#include "terminal/edit/state.h"

void saving_save(struct editor *editor);
void saving_save_as(struct editor *editor);
void saving_quit(struct editor *editor);
void saving_reload(struct editor *editor);
void saving_answer(struct editor *editor, struct key key);

/* True if there is a new warning to show. */
bool saving_watch_disk(struct editor *editor);

#endif
