#include "model/allocator.h"

struct allocator_state allocator_state;

/* Each block starts with its size, so that a wrong one at its release is seen. */
enum { HEADER = 16 };

static void *allocate(void *context, size_t size) {
    struct allocator_state *own = context;
    CHECK(size > 0);
    if (++own->allocations == own->fault || (own->fired && own->lasting)) {
        own->fired = true;
        own->failures++;
        return NULL;
    }
    char *block = malloc(HEADER + size);
    CHECK(block);
    memcpy(block, &size, sizeof size);
    own->bytes += size;
    own->peak = max_size(own->peak, own->bytes);
    return block + HEADER;
}

static void release(void *context, void *block, size_t size) {
    struct allocator_state *own = context;
    char *start = (char *)block - HEADER;
    CHECK(memcmp(start, &size, sizeof size) == 0);
    own->bytes -= size;
    free(start);
}

dynsa_options allocator_options(void) {
    return (dynsa_options){.size = sizeof(dynsa_options),
                           .allocator = {allocate, release, &allocator_state}};
}

void allocator_maybe_fail(struct script *script) {
    if (!one_in(script, 16))
        return;
    const size_t fault = allocator_state.allocations + 1 + choose_length(script, 40);
    const bool lasting = one_in(script, 2);
    if (allocator_state.swept)
        return;
    say("fail allocation %zu%s", fault - allocator_state.allocations,
        lasting ? " and the rest" : "");
    allocator_state.fault = fault;
    allocator_state.lasting = lasting;
}

dynsa_status allocator_check_status(const char *call, dynsa_status status) {
    CHECK(status != DYNSA_ERROR_MEMORY || allocator_state.fired);
    if (allocator_state.fired)
        allocator_state.failed_call = call;
    allocator_state.fired = false;
    return status;
}

bool allocator_refused(const char *file, int line, const char *call, dynsa_status status,
                       dynsa_status expected) {
    if (allocator_check_status(call, status) == DYNSA_ERROR_MEMORY)
        return true;
    check_equal(file, line, call, status, expected);
    return false;
}
