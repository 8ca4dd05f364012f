/* The tests of block.h in WebAssembly's SIMD. */
#ifndef DYNSA_PATTERN_SCAN_BLOCK_WASM_H
#define DYNSA_PATTERN_SCAN_BLOCK_WASM_H

#include "base/system/cpu.h"
#include "pattern/scan/block.h"

#ifdef HAVE_WASM_SIMD
#include <wasm_simd128.h>

enum { QUARTERS = FILTER_BLOCK / 16 };

/* The top bit of each of a block's lanes. */
SPECIALISED uint64_t mask_of_quarters(const v128_t lanes[QUARTERS]) {
    const uint32_t low = wasm_i8x16_bitmask(lanes[0]) | (uint32_t)wasm_i8x16_bitmask(lanes[1])
                                                            << 16;
    const uint32_t high = wasm_i8x16_bitmask(lanes[2]) | (uint32_t)wasm_i8x16_bitmask(lanes[3])
                                                             << 16;
    return low | (uint64_t)high << 32;
}

/* Gives a nonzero lane for each byte that is in the set that a probe's two tables describe. */
SPECIALISED v128_t set_members(const uint8_t *low, const uint8_t *high, v128_t bytes) {
    const v128_t fifteen = wasm_u8x16_splat(15);
    return wasm_v128_and(
        wasm_i8x16_swizzle(wasm_v128_load(low), wasm_v128_and(bytes, fifteen)),
        wasm_i8x16_swizzle(wasm_v128_load(high), wasm_v128_and(wasm_u16x8_shr(bytes, 4), fifteen)));
}

SPECIALISED v128_t probe_hits(const struct probe *probe, const uint8_t *starts,
                              enum probing probing) {
    const v128_t bytes = wasm_v128_load(starts + probe->offset);
    return probing == OF_BYTES ? wasm_i8x16_eq(bytes, wasm_u8x16_splat(probe->byte))
                               : set_members(probe->low, probe->high, bytes);
}

/* Gives a nonzero lane for each start that passes. */
SPECIALISED v128_t quarter_hits(const struct probe *probe, const uint8_t *starts,
                                enum probing probing) {
    const v128_t first = probe_hits(probe, starts, probing);
    const v128_t second = probe_hits(probe + 1, starts, probing);
    const v128_t third = probe_hits(probe + 2, starts, probing);
    return probing == OF_SETS ? wasm_u8x16_min(wasm_u8x16_min(first, second), third)
                              : wasm_v128_and(wasm_v128_and(first, second), third);
}

SPECIALISED uint64_t block_vector(const struct probe *probe, const uint8_t *block,
                                  enum probing probing) {
    v128_t hits[QUARTERS];
    v128_t any = wasm_u8x16_splat(0);
    for (size_t i = 0; i < QUARTERS; i++) {
        hits[i] = quarter_hits(probe, block + 16 * i, probing);
        any = wasm_v128_or(any, hits[i]);
    }
    if (!wasm_v128_any_true(any))
        return 0;
    for (size_t i = 0; i < QUARTERS; i++)
        hits[i] = wasm_i8x16_eq(hits[i], wasm_u8x16_splat(0));
    return ~mask_of_quarters(hits);
}

SPECIALISED uint64_t block_of_bytes_vector(const struct filter *filter, const uint8_t *block) {
    return block_vector(filter->probe, block, OF_BYTES);
}

SPECIALISED uint64_t block_of_sets_vector(const struct filter *filter, const uint8_t *block) {
    return block_vector(filter->probe, block, OF_SETS);
}

SPECIALISED uint64_t block_of_alternatives_vector(const struct filter *filter,
                                                  const uint8_t *block) {
    return block_vector(filter->probe, block, OF_ALTERNATIVES);
}

SPECIALISED v128_t masked_hits(const struct masked_probes *probes, size_t i,
                               const uint8_t *starts) {
    const v128_t bytes = wasm_v128_load(starts + probes->offset[i]);
    return wasm_i8x16_eq(wasm_v128_and(bytes, wasm_u8x16_splat(probes->mask[i])),
                         wasm_u8x16_splat(probes->value[i]));
}

SPECIALISED uint64_t block_of_masked_vector(struct masked_probes probes, const uint8_t *block) {
    v128_t hits[QUARTERS];
    for (size_t i = 0; i < QUARTERS; i++, block += 16)
        hits[i] = wasm_v128_and(
            wasm_v128_and(masked_hits(&probes, 0, block), masked_hits(&probes, 1, block)),
            masked_hits(&probes, 2, block));
    return mask_of_quarters(hits);
}

SPECIALISED struct neighbours block_of_neighbours_vector(const uint8_t *before,
                                                         const uint8_t *after) {
    v128_t word[QUARTERS];
    v128_t wide[QUARTERS];
    for (size_t i = 0; i < QUARTERS; i++) {
        const v128_t left = wasm_v128_load(before + 16 * i);
        const v128_t right = wasm_v128_load(after + 16 * i);
        word[i] = wasm_i8x16_gt(wasm_v128_or(set_members(WORD_BYTES_LOW, WORD_BYTES_HIGH, left),
                                             set_members(WORD_BYTES_LOW, WORD_BYTES_HIGH, right)),
                                wasm_u8x16_splat(0));
        wide[i] = wasm_v128_or(left, right);
    }
    return (struct neighbours){mask_of_quarters(word), mask_of_quarters(wide)};
}
#endif

#endif
