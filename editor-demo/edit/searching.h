/* What the user does with the search: moving to matches, and replacing them. */
#ifndef EDITOR_SEARCHING_H
#define EDITOR_SEARCHING_H

#include "edit/state.h"

/* After the pattern or its flags have changed. */
void search_again(struct editor *editor);

/* Counts for about this long, and makes the jump that waits, if it can. False if there is more to
 * do. */
bool search_go_on(struct editor *editor, uint64_t microseconds);

/* Before a key that goes by the cursor: a jump gets a last moment, and is then given up. */
void search_settle(struct editor *editor);

void step_to_match(struct editor *editor, bool forward);
void replace_one(struct editor *editor);
void replace_all(struct editor *editor);

#endif
