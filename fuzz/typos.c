/* Approximate queries, against a table of distances at each start. */
#include "harness.h"

void play(struct script *script) {
    play_typos(script);
}
