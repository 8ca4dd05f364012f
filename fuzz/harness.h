/* Each harness is a file of this folder that defines `play`. */
#ifndef FUZZ_HARNESS_H
#define FUZZ_HARNESS_H

#include "model/play.h"

void play(struct script *script);

/* libFuzzer calls this, and so does replay.c. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

#endif
