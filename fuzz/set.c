/* The string set and the set of records. */
#include "harness.h"

void play(struct script *script) {
    play_set(script);
}
