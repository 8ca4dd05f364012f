#include "sbtree/packed/levels.h"

static void put_branch(const struct packed *tree, unsigned level, uint32_t slot, uint8_t lcp,
                       uint8_t symbol) {
    uint8_t *branch = packed_branch(tree, level, slot);
    branch[0] = lcp;
    branch[FANOUT] = symbol;
}

/* Leaves the bits around the key as they are. */
static void put_key(const struct packed *tree, unsigned level, uint32_t slot, uint32_t key) {
    const uint64_t start = (uint64_t)slot * tree->width;
    uint8_t *byte = tree->levels[level].keys + start / 8;
    uint64_t mask = bits_below(tree->width) << start % 8;
    for (uint64_t bits = (uint64_t)key << start % 8; mask; mask >>= 8, bits >>= 8, byte++)
        *byte = (uint8_t)((*byte & ~mask) | bits);
}

/* Writes the keys' bits. The first byte may be shared with the key before: with `joined` that key
 * is written already and the byte is completed, and otherwise the byte is left to levels_join. */
static void put_keys(const struct packed *tree, uint32_t slot, const uint32_t *keys, uint32_t count,
                     bool joined) {
    const unsigned width = tree->width;
    const uint64_t start = (uint64_t)slot * width;
    uint8_t *out = tree->levels[0].keys + start / 8;
    unsigned held = (unsigned)(start % 8);
    uint64_t bits = joined && held ? *out : 0;
    if (!joined && held) {
        bits = *keys++ >> (8 - held);
        held = width - (8 - held);
        count--;
        out++;
    }
    for (const uint32_t *end = keys + count; keys < end; keys++) {
        bits |= (uint64_t)*keys << held;
        held += width;
        if (held >= 32) {
            for (unsigned i = 0; i < 4; i++)
                out[i] = (uint8_t)(bits >> 8 * i);
            out += 4;
            bits >>= 32;
            held -= 32;
        }
    }
    for (unsigned i = 0; i < held; i += 8)
        *out++ = (uint8_t)(bits >> i);
}

void levels_put_run(const struct packed *tree, uint32_t first, struct sorted_grams sorted,
                    bool joined) {
    ASSERT(sorted.count > 0 && first + sorted.count <= tree->grams.count);
    put_keys(tree, first, sorted.numbers, sorted.count, joined);
    for (uint32_t at = !joined, count = 0; at < sorted.count; at += count) {
        uint8_t *branch = packed_branch(tree, 0, first + at);
        count = min_u32(sorted.count - at, FANOUT - (first + at) % FANOUT);
        memcpy(branch, sorted.lcps + at, count);
        memcpy(branch + FANOUT, sorted.symbols + at, count);
    }
}

void levels_join(const struct packed *tree, uint32_t slot, uint32_t key) {
    const struct grams *grams = &tree->grams;
    const uint8_t *own = gram_bytes(grams, key);
    const size_t lcp =
        slot ? common_prefix(own, gram_bytes(grams, packed_key(tree, 0, slot - 1)), grams->length)
             : 0;
    put_key(tree, 0, slot, key);
    put_branch(tree, 0, slot, (uint8_t)lcp, lcp < grams->length ? own[lcp] : 0);
}

/* Compilers make vector code of this if the count is a constant. */
SPECIALISED unsigned last_shallowest(const uint8_t *lcps, unsigned count) {
    int16_t least = INT16_MAX;
    for (int16_t slot = 0; slot < (int16_t)count; slot++) {
        const int16_t own = (int16_t)(lcps[slot] << 8 | (0xFF - slot));
        least = (int16_t)(own < least ? own : least);
    }
    return 0xFFU - (least & 0xFF);
}

/* A parent's slot takes the child's last key, and the last of its branches with the least LCP. */
void levels_sum_up(const struct packed *tree, unsigned level, uint32_t from, uint32_t to) {
    ASSERT(level >= 1 && level <= tree->height);
    for (uint32_t node = from; node < to; node++) {
        const uint32_t first = node * FANOUT;
        const unsigned count = min_u32(tree->levels[level - 1].slots - first, FANOUT);
        const uint8_t *lcps = packed_branch(tree, level - 1, first);
        const unsigned shallowest =
            count == FANOUT ? last_shallowest(lcps, FANOUT) : last_shallowest(lcps, count);
        put_branch(tree, level, node, lcps[shallowest], lcps[FANOUT + shallowest]);
        put_key(tree, level, node, packed_key(tree, level - 1, first + count - 1));
    }
}

/* The whole numbers that lie between two offsets of an aligned array. */
static struct gram_list area_between(uint8_t *array, uint64_t from, uint64_t to) {
    const size_t end = (size_t)to / sizeof(uint32_t);
    const size_t first = min_size(divide_up((size_t)from, sizeof(uint32_t)), end);
    return (struct gram_list){(uint32_t *)(void *)array + first, (uint32_t)(end - first)};
}

void levels_lend(const struct packed *tree, uint32_t slots, struct gram_list areas[SPARE_AREAS]) {
    const struct packed_level *leaves = &tree->levels[0];
    const uint64_t node_bytes = (uint64_t)2 * FANOUT;
    areas[0] = area_between(leaves->branches, divide_up(slots, FANOUT) * node_bytes,
                            (leaves->slots - 1) / FANOUT * node_bytes);
    areas[1] = area_between(leaves->keys, (uint64_t)slots * tree->width / 8 + 1,
                            (uint64_t)leaves->slots * tree->width / 8);
}

void levels_clear_ends(const struct packed *tree) {
    for (unsigned level = 0; level <= tree->height; level++) {
        const struct packed_level *nodes = &tree->levels[level];
        uint8_t *last_node = packed_branch(tree, level, (nodes->slots - 1) / FANOUT * FANOUT);
        memset(last_node, 0, (size_t)(nodes->keys - last_node));
        const size_t used = (size_t)((uint64_t)nodes->slots * tree->width / 8);
        memset(nodes->keys + used, 0, packed_keys_bytes(nodes->slots, tree->width) - used);
    }
}
