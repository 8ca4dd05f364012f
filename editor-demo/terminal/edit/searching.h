/* What the user does with the search: counting, and moving to matches. */
#ifndef DYNSA_TERMINAL_EDIT_SEARCHING_H
#define DYNSA_TERMINAL_EDIT_SEARCHING_H

#include "terminal/edit/state.h"

/* Starts the search anew, after the pattern or its flags have changed. */
void search_again(struct editor *editor);

/* Counts for about this long, and makes the pending jump once its match is known. False if there is
 * more to do. */
bool search_go_on(struct editor *editor, uint64_t microseconds);

/* Call this before a key that depends on the cursor. A pending jump gets a short time to finish,
 * and is then cancelled. */
void search_settle(struct editor *editor);

/* Call this after each key, since each prompt counts something else. */
void search_follow_mode(struct editor *editor);

/* Moves to the nearest match, now or once it is known. With `stepping`, that becomes the origin. */
void search_jump_from(struct editor *editor, size_t from, bool forward, bool stepping);
void search_step(struct editor *editor, bool forward);

#endif
