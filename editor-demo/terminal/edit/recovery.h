/* Unsaved work: keeping it when the editor ends suddenly, and restoring it from the store or a
 * recovery file. */
#ifndef DYNSA_TERMINAL_EDIT_RECOVERY_H
#define DYNSA_TERMINAL_EDIT_RECOVERY_H

#include "terminal/edit/state.h"

/* Leaves a message if there is unsaved work from an earlier run. */
bool recovery_offer(struct editor *editor);

/* Restores the newest work as one undo step. If it is restored already, asks whether to discard it.
 * It also asks first if the file has changed since. */
void recovery_bring_back(struct editor *editor);
void recovery_bring_back_now(struct editor *editor);
void recovery_discard(struct editor *editor);

/* After a save: if the file now has the recovered work, it is offered no more. */
void recovery_note_save(struct editor *editor);

/* For a sudden end: keeps unsaved work, and leaves a message if there was any. */
void recovery_keep_work(struct editor *editor);

/* Keeps unsaved work from a signal handler: it only reads the text, and allocates nothing. True if
 * it kept some.
 */
bool recovery_keep_after_crash(const struct editor *editor);

#endif
