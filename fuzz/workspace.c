/* Files that come, change and go, with saves and opens between. */
#include "harness.h"

void play(struct script *script) {
    play_workspace(script);
}
