#include "model/invariants.h"

/* Keys rise by their bytes and then their numbers, so a row as long as the grams has each once. */
static void check_row(const struct packed *tree, unsigned level) {
    const struct grams *grams = &tree->grams;
    for (uint32_t slot = 0, before = 0; slot < tree->levels[level].slots; slot++) {
        const uint32_t key = packed_key(tree, level, slot);
        CHECK(key < grams->count);
        const uint8_t *own = gram_bytes(grams, key);
        const uint8_t *last = gram_bytes(grams, before);
        const size_t lcp = slot ? common_prefix(own, last, grams->length) : 0;
        const uint8_t *branch = packed_branch(tree, level, slot);
        CHECK(!slot || (lcp < grams->length ? last[lcp] < own[lcp] : before < key));
        CHECK(branch[0] == lcp && branch[FANOUT] == (lcp < grams->length ? own[lcp] : 0));
        if (level) {
            const uint32_t end = min_u32((slot + 1) * FANOUT, tree->levels[level - 1].slots);
            CHECK(key == packed_key(tree, level - 1, end - 1));
        }
        before = key;
    }
}

void check_packed(const struct packed *tree) {
    CHECK(tree->levels[0].slots == tree->grams.count && tree->levels[tree->height].slots <= FANOUT);
    for (unsigned level = 0; level <= tree->height; level++) {
        CHECK(!level ||
              tree->levels[level].slots == divide_up(tree->levels[level - 1].slots, FANOUT));
        check_row(tree, level);
    }
    uint32_t marked = 0;
    for (uint32_t slot = 0; packed_is_markable(tree) && slot < tree->grams.count; slot++) {
        CHECK(slot % 61 || marks_between(&tree->marks, 0, slot) == marked);
        marked += (uint32_t)(tree->marks.bits[slot / 64] >> slot % 64 & 1);
    }
    CHECK_EQUAL(tree->marks.total, marked);
}
