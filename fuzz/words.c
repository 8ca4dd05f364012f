/* Completion, and counts of whole words. */
#include "harness.h"

void play(struct script *script) {
    play_words(script);
}
