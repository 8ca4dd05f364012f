/* Any bytes as a regular expression, against PCRE2 on the flat text. */
#include "harness.h"

void play(struct script *script) {
    play_raw_regex(script);
}
