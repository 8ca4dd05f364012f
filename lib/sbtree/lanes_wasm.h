/* The tests of lanes.h in WebAssembly's SIMD. */
#ifndef DYNSA_SBTREE_LANES_WASM_H
#define DYNSA_SBTREE_LANES_WASM_H

#include "base/system/cpu.h"
#include "sbtree/lanes.h"

#ifdef HAVE_WASM_SIMD
#include <wasm_simd128.h>

static inline uint64_t lanes_below_vector(const uint8_t *lcps, uint8_t depth) {
    uint64_t mask = 0;
    for (unsigned slot = 0; slot < FANOUT; slot += 16) {
        const v128_t below = wasm_u8x16_lt(wasm_v128_load(lcps + slot), wasm_u8x16_splat(depth));
        mask |= (uint64_t)wasm_i8x16_bitmask(below) << slot;
    }
    return mask;
}

/* A swizzle gives 0 for an index of 16 or more, so each depth reads one half of the head. */
static inline uint64_t lanes_agree_vector(const uint8_t *lcps, const uint8_t *symbols,
                                          const uint8_t *head, uint8_t seen) {
    const v128_t front = wasm_v128_load(head);
    const v128_t back = wasm_v128_load(head + 16);
    uint64_t mask = 0;
    for (unsigned slot = 0; slot < FANOUT; slot += 16) {
        const v128_t depths = wasm_v128_load(lcps + slot);
        const v128_t wanted =
            wasm_v128_or(wasm_i8x16_swizzle(front, depths),
                         wasm_i8x16_swizzle(back, wasm_v128_xor(depths, wasm_u8x16_splat(16))));
        const v128_t agree = wasm_v128_or(wasm_i8x16_eq(wanted, wasm_v128_load(symbols + slot)),
                                          wasm_u8x16_ge(depths, wasm_u8x16_splat(seen)));
        mask |= (uint64_t)wasm_i8x16_bitmask(agree) << slot;
    }
    return mask;
}
#endif

#endif
