#include "harness.h"

#include "model/allocator.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    allocator_state = (struct allocator_state){0};
    play(&(struct script){bytes, length});
    return 0;
}
