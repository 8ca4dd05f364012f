/* Edits, the undo tree, a part-paid index and history search. */
#include "harness.h"

void play(struct script *script) {
    play_text(script);
}
