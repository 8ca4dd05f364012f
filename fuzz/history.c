/* Long histories of small steps, with branches, limits and saves. */
#include "harness.h"

void play(struct script *script) {
    play_history(script);
}
