/* The prompts: find, find in history, replace, go to line and save as. */
#ifndef DYNSA_TERMINAL_EDIT_PROMPTS_H
#define DYNSA_TERMINAL_EDIT_PROMPTS_H

#include "terminal/edit/keys.h"
#include "terminal/edit/state.h"

void prompt_open(struct editor *editor, enum mode mode);

/* Puts the answer of the open prompt among the earlier ones. */
void prompt_remember(struct editor *editor);

/* Moves the cursor to "LINE", "LINE,COLUMN" or "LINE:COLUMN". False if the place has another form.
 */
bool prompt_go_to_place(struct editor *editor, const char *place);

/* Takes any key but the Enter that ends a file name, which is for saving.h. */
void prompt_press(struct editor *editor, struct key key);

/* Takes a key that came with Alt. False if it means nothing here. */
bool prompt_press_alt(struct editor *editor, char key);

static inline bool prompts_for_pattern(enum mode mode) {
    return mode >= FINDING && mode <= REPLACING_WHAT;
}

#endif
