/* Any bytes as text and pattern, with any flags. */
#include "harness.h"

void play(struct script *script) {
    play_query(script);
}
