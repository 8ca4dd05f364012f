/* Moving the cursor and selecting. */
#ifndef DYNSA_TERMINAL_EDIT_MOTION_H
#define DYNSA_TERMINAL_EDIT_MOTION_H

#include "terminal/edit/keys.h"
#include "terminal/edit/state.h"

void move_to(struct editor *editor, size_t offset);
void move_by_key(struct editor *editor, struct key key);

/* Moves to the partner of the bracket at or before the cursor. False if there is none, or it has no
 * partner near. */
bool move_to_partner(struct editor *editor);

/* Where a key that moves the cursor sideways would take it. */
size_t offset_beside(const struct editor *editor, bool forward, bool by_word);

/* The selected range. With no selection, it is empty and at the cursor. */
dynsa_match selection_of(const struct editor *editor);

#endif
