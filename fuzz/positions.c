/* Offsets in other units, among edits that cut and join characters. */
#include "harness.h"

void play(struct script *script) {
    play_positions(script);
}
