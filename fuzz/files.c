/* An index of files, with changes, saves and searches. saved.c reads damaged ones. */
#include "harness.h"

void play(struct script *script) {
    play_files(script);
}
