/* The prompts: find, find in history, replace, go to line and save as. */
#ifndef EDITOR_PROMPTS_H
#define EDITOR_PROMPTS_H

#include "edit/keys.h"
#include "edit/state.h"

void prompt_open(struct editor *editor, enum mode mode);

/* Takes any key but the Enter that ends a file name, which is for saving.h. */
void prompt_press(struct editor *editor, struct key key);

/* False if the key has another meaning. */
bool prompt_toggle(struct editor *editor, char key);

static inline bool prompts_for_pattern(enum mode mode) {
    return mode >= FINDING && mode <= REPLACING_WHAT;
}

#endif
