/* Moving the cursor and selecting. */
#ifndef DYNSA_TERMINAL_EDIT_MOTION_H
#define DYNSA_TERMINAL_EDIT_MOTION_H

#include "terminal/edit/keys.h"
#include "terminal/edit/state.h"

void move_to(struct editor *editor, size_t offset);
void move_by_key(struct editor *editor, struct key key);

/* From a bracket at or before the cursor. False if there is none, or it has no partner near. */
bool move_to_partner(struct editor *editor);

/* Where a key that moves the cursor sideways would take it. */
size_t offset_beside(const struct editor *editor, bool forward, bool by_word);

/* Empty, at the cursor, if there is none. */
dynsa_match selection_of(const struct editor *editor);

#endif
