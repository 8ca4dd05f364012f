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

static void check_loaded(const struct packed *tree) {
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

uint8_t *peek_stored(const struct blob_checker *checker, size_t from, size_t length) {
    const size_t mask = ((size_t)1 << checker->blob.block_bits) - 1;
    const size_t start = from & ~mask;
    const size_t size = min_size((from + length + mask) & ~mask, checker->blob.length) - start;
    uint8_t *bytes = take(size, 1);
    CHECK(checker_copy_blocks(checker, start, size, bytes));
    return memmove(bytes, bytes + (from - start), length);
}

/* Checks a copy of the tree, whose levels and sources are all in memory. */
static void check_stored(const struct packed *tree) {
    const size_t count = gram_source(&tree->grams, tree->grams.count - 1) + 1;
    struct packed copy = {0};
    memcpy(&copy, tree, offsetof(struct packed, checker)); /* a save may be writing its address */
    struct source *sources = take(count + 1, sizeof *sources);
    uint8_t **strings = take(count, sizeof *strings);
    uint8_t *levels = peek_stored(tree->checker, 0, tree->checker->blob.length);
    memcpy(sources, tree->grams.sources, (count + 1) * sizeof *sources);
    for (size_t i = 0; i < count; i++) {
        const struct blob_checker *checker = sources[i].checker;
        strings[i] = checker ? peek_stored(checker, 0, checker->blob.length) : NULL;
        if (checker)
            sources[i].bytes = strings[i] + (sources[i].bytes - checker->bytes);
    }
    for (unsigned level = 0; level <= tree->height; level++) {
        copy.levels[level].branches =
            levels + (tree->levels[level].branches - tree->checker->bytes);
        copy.levels[level].keys = levels + (tree->levels[level].keys - tree->checker->bytes);
    }
    copy.grams.sources = sources;
    check_loaded(&copy);
    for (size_t i = 0; i < count; i++)
        free(strings[i]);
    free((void *)strings);
    free(sources);
    free(levels);
}

void check_packed(const struct packed *tree) {
    if (tree->checker)
        check_stored(tree);
    else
        check_loaded(tree);
}
