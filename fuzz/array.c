/* The array, in every alphabet and with marks. */
#include "harness.h"

void play(struct script *script) {
    play_array(script);
}
