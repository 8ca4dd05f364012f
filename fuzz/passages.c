/* Passages against a model of their rules. */
#include "harness.h"

void play(struct script *script) {
    play_deleted(script);
}
