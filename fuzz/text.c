/* Edits, the undo tree, an index that is not up to date and history search. */
#include "harness.h"

void play(struct script *script) {
    play_text(script);
}
