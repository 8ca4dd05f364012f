#include "sbtree/array/parameters.h"

#include "sbtree/sort/symbols.h"

/* `uses` is an open hash table of 2^bits slots, each 0 or one past a parameter's last use. */
static void encode(const uint32_t *string, uint32_t length, uint32_t *uses, unsigned bits,
                   uint32_t *out) {
    for (uint32_t i = 0; i < length; i++) {
        out[i] = string[i];
        if (string[i] < PARAMETER)
            continue;
        size_t slot = (size_t)(string[i] * UINT64_C(0x9E3779B97F4A7C15) >> (64 - bits));
        while (uses[slot] && string[uses[slot] - 1] != string[i])
            slot = (slot + 1) & (size_t)bits_below(bits);
        out[i] = PARAMETER + (uses[slot] ? i + 1 - uses[slot] : 0);
        uses[slot] = i + 1;
    }
}

bool parameters_encode(struct memory *memory, const uint32_t *string, uint32_t length,
                       uint32_t *out) {
    if (length <= SHORT_PARAMETERIZED) {
        uint32_t uses[2 * SHORT_PARAMETERIZED] = {0};
        encode(string, length, uses, highest_bit(COUNT_OF(uses)), out);
        return true;
    }
    const unsigned bits = highest_bit(length) + 2;
    const size_t half = (size_t)1 << (bits - 1); /* the whole might not fit a size_t */
    uint32_t *uses = memory_alloc_zeroed(memory, half, 2 * sizeof *uses);
    if (!uses)
        return false;
    encode(string, length, uses, bits, out);
    memory_free(memory, uses, half, 2 * sizeof *uses);
    return true;
}
