#include "model/ledger.h"

struct ledger ledger;

/* Each block starts with its size, so that a wrong one at its release is seen. */
enum { HEADER = 16 };

static void *allocate(void *context, size_t size) {
    struct ledger *own = context;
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
    struct ledger *own = context;
    char *start = (char *)block - HEADER;
    CHECK(memcmp(start, &size, sizeof size) == 0);
    own->bytes -= size;
    free(start);
}

dynsa_options ledger_options(void) {
    return (dynsa_options){.size = sizeof(dynsa_options),
                           .allocator = {allocate, release, &ledger}};
}

void ledger_maybe_fail(struct script *script) {
    if (!one_in(script, 16))
        return;
    const size_t fault = ledger.allocations + 1 + choose_length(script, 40);
    const bool lasting = one_in(script, 2);
    if (ledger.swept)
        return;
    say("fail allocation %zu%s", fault - ledger.allocations, lasting ? " and the rest" : "");
    ledger.fault = fault;
    ledger.lasting = lasting;
}

dynsa_status ledger_settle(const char *call, dynsa_status status) {
    CHECK(status != DYNSA_ERROR_MEMORY || ledger.fired);
    if (ledger.fired)
        ledger.struck = call;
    ledger.fired = false;
    return status;
}

bool ledger_refused(const char *file, int line, const char *call, dynsa_status status,
                    dynsa_status expected) {
    if (ledger_settle(call, status) == DYNSA_ERROR_MEMORY)
        return true;
    check_equal(file, line, call, status, expected);
    return false;
}
