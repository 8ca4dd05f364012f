#include "harness.h"

#include "model/ledger.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    ledger = (struct ledger){0};
    play(&(struct script){bytes, length});
    return 0;
}
