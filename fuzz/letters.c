/* The first letters of a search, at every stride. */
#include "harness.h"

void play(struct script *script) {
    play_letters(script);
}
