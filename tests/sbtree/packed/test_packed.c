/* Packed trees against a sorted list of their grams. */
#include "suite.h"

#include "model/allocator.h"
#include "model/invariants.h"
#include "sbtree/packed/build.h"

enum { LONG = TUNED(600000, 3000), SOURCES = 5, STRANDS_WANTED = 3 };

enum { SIGN_BITS = 3 };

struct fixture {
    struct bytes bytes;
    struct source sources[SOURCES + 1];
    uint32_t *source_index;
    struct memory memory;
    struct packed tree;
    size_t limit;        /* of memory, or 0 for none */
    bool is_overwritten; /* its bytes change after each stage */
};

/* Cuts the bytes into sources, with a byte between each two that belongs to no gram. */
static void lay_out(struct fixture *fixture, uint32_t stride, uint32_t sources) {
    const uint32_t length = KEY_BYTES - stride + 1;
    const size_t share = fixture->bytes.length / sources;
    const uint32_t each = (uint32_t)((share - length - 1) / stride + 1);
    for (uint32_t i = 0; i <= sources; i++)
        fixture->sources[i] = (struct source){fixture->bytes.data + i * share, i * each, NULL};
    const uint32_t count = sources * each;
    fixture->source_index = take((count >> SIGN_BITS) + 1, sizeof *fixture->source_index);
    for (uint32_t i = 0; i <= (count - 1) >> SIGN_BITS; i++)
        fixture->source_index[i] = (i << SIGN_BITS) / each;
    fixture->tree =
        (struct packed){.grams = {fixture->sources, sources > 1 ? fixture->source_index : NULL,
                                  count, stride, length, SIGN_BITS}};
}

/* The strands take their steps in a random order. Returns the most memory that was held. */
static size_t build_tree(struct fixture *fixture, uint64_t *state) {
    struct build build;
    size_t peak = 0;
    fixture->memory = memory_open(allocator_options().allocator);
    fixture->memory.limit = fixture->limit ? fixture->limit : SIZE_MAX;
    steps.merged = 0;
    build_begin(&build, &fixture->memory, &fixture->tree, STRANDS_WANTED);
    while (build.stage != BUILD_FINISHING) {
        assert_true(build_advance(&build));
        peak = max_size(peak, fixture->memory.used);
        for (uint64_t going = bits_below(build_strands(&build)); going;) {
            const unsigned strand = (unsigned)random_below(state, build_strands(&build));
            if (going & bit(strand) && !build_step(&build, strand))
                going ^= bit(strand);
        }
        for (size_t at = 0; fixture->is_overwritten && at < fixture->bytes.length; at += 3)
            fixture->bytes.data[at] = (uint8_t)random_next(state);
    }
    build_end(&build);
    assert_int_equal(fixture->memory.used, packed_bytes(fixture->tree.grams.count));
    return peak;
}

static void tear_down(struct fixture *fixture) {
    packed_close(&fixture->tree, &fixture->memory);
    assert_int_equal(allocator_state.bytes, 0);
    free(fixture->source_index);
}

static void assert_search_agrees(const struct packed *tree, struct symbols prefix) {
    dynsa_range expected = {0, 0};
    for (uint32_t gram = 0; gram < tree->grams.count; gram++) {
        const int order = memcmp(gram_bytes(&tree->grams, gram), prefix.data, prefix.length);
        expected.first += order < 0;
        expected.count += order == 0;
    }
    struct prefix_search search = {.tree.packed = tree, .prefix = prefix};
    steps.keys = 0;
    tree_prefix_ranges(&search, 1, ALL_KEYS);
    assert_int_equal(search.range.first, expected.first);
    assert_int_equal(search.range.count, expected.count);
    assert_in_range(steps.keys, prefix.length && expected.count, tree->height + 1);
    const struct nearest nearest = tree_nearest(search.tree, prefix, (struct nearest){0});
    assert_int_equal(nearest.kind >= LEAF_KEY, expected.count > 0);
}

static void assert_searches_agree(const struct packed *tree, uint64_t *state) {
    const struct grams *grams = &tree->grams;
    CHECK(grams->count);
    for (uint32_t key = 0; key < grams->count; key += 1 + grams->count / 2048) {
        struct prefix_search own = {.tree.packed = tree,
                                    .prefix = {gram_bytes(grams, key), grams->length}};
        tree_prefix_ranges(&own, 1, ALL_KEYS);
        assert_int_equal(packed_key(tree, 0, packed_find(tree, own.range, key)), key);
    }
    for (size_t round = 0; round < TUNED(4, 30); round++) {
        const uint32_t key = (uint32_t)random_below(state, grams->count);
        uint8_t bytes[KEY_BYTES];
        memcpy(bytes, gram_bytes(grams, key), grams->length);
        bytes[random_below(state, grams->length)] ^= (uint8_t)random_below(state, 4);
        assert_search_agrees(
            tree, (struct symbols){bytes, 1 + (uint32_t)random_below(state, grams->length)});
    }
}

/* With no limit on memory, so that it may induce. Returns how many grams were merged. */
static uint64_t assert_builds_freely(struct bytes bytes, uint64_t *state) {
    struct fixture fixture = {.bytes = bytes};
    lay_out(&fixture, 1, 1);
    const size_t peak = build_tree(&fixture, state);
    const uint64_t merged = steps.merged;
    const size_t usual = build_bytes(fixture.tree.grams.count, STRANDS_WANTED);
    assert_in_range(peak, packed_bytes(fixture.tree.grams.count),
                    TUNED(usual + usual / 10, 2 * usual));
    assert_true(merged == 0 || merged == fixture.tree.grams.count);
    check_packed(&fixture.tree);
    assert_searches_agree(&fixture.tree, state);
    tear_down(&fixture);
    return merged;
}

static void assert_builds(struct bytes bytes) {
    uint64_t state = suite_seed();
    for (uint32_t stride = 1; stride <= min_u32(DYNSA_STRIDE_LIMIT, KEY_BYTES - 1); stride++) {
        struct fixture fixture = {.bytes = bytes};
        lay_out(&fixture, stride, stride % 2 || bytes.length < 400 ? 1 : SOURCES);
        fixture.limit = TUNED(1, 2) * build_bytes(fixture.tree.grams.count, STRANDS_WANTED);
        const size_t peak = build_tree(&fixture, &state);
        assert_in_range(peak, packed_bytes(fixture.tree.grams.count), fixture.limit);
        check_packed(&fixture.tree);
        assert_searches_agree(&fixture.tree, &state);
        tear_down(&fixture);
    }
    (void)assert_builds_freely(bytes, &state);
    free(bytes.data);
}

TEST(words_of_many_lengths_are_sorted_at_every_stride) {
    for (size_t length = KEY_BYTES + 1; length < LONG; length += 2 * length)
        assert_builds(random_words(length, suite_seed()));
}

TEST(random_bytes_are_sorted) {
    uint64_t state = suite_seed();
    for (size_t kinds = 2; kinds <= 256; kinds *= 128) {
        const struct bytes bytes = {take(LONG / 8, 1), LONG / 8};
        for (size_t i = 0; i < bytes.length; i++)
            bytes.data[i] = (uint8_t)random_below(&state, kinds);
        assert_builds(bytes);
    }
}

TEST(repetitive_strings_need_no_more_memory_than_others) {
    assert_builds(repeated("a", LONG));
    assert_builds(repeated("{\"k\":1},", LONG / 32));
    const struct bytes twice = random_words(LONG / 4, suite_seed());
    memcpy(twice.data + LONG / 8, twice.data, LONG / 8);
    assert_builds(twice);
}

/* Each length gives the last gram another remainder, and each period repeats grams in other lists.
 */
TEST(induction_sorts_words_periods_and_runs) {
    enum { LENGTH = TUNED(300000, 2000) };
    static const size_t PERIODS[GRAM_LISTS] = {LENGTH,        LENGTH / 2,    LENGTH / 7,
                                               LENGTH / 30,   LENGTH / 100,  TUNED(64, 24),
                                               TUNED(67, 29), TUNED(250, 50)};
    uint64_t state = suite_seed();
    for (size_t i = 0; i < GRAM_LISTS; i++) {
        const struct bytes bytes = random_words(LENGTH + i, state);
        for (size_t at = PERIODS[i]; at < bytes.length; at++)
            bytes.data[at] = bytes.data[at - PERIODS[i]];
        memset(bytes.data + i * LENGTH / 8, i % 2 ? 0xFF : 0, LENGTH / 16);
        assert_int_equal(assert_builds_freely(bytes, &state), bytes.length - KEY_BYTES);
        free(bytes.data);
    }
}

/* The order then means nothing, but the build stays within its memory, and lists each gram once. */
TEST(a_stored_source_may_change_during_the_build) {
    uint64_t state = suite_seed();
    struct fixture fixture = {.bytes = random_words(LONG / 2, state), .is_overwritten = true};
    lay_out(&fixture, 1, 1);
    struct blob_checker *checker = fixture.sources[0].checker = take(1, sizeof *checker);
    (void)build_tree(&fixture, &state);
    bool *listed = take(fixture.bytes.length, sizeof *listed);
    for (uint32_t slot = 0; slot < fixture.tree.grams.count; slot++) {
        const uint32_t key = packed_key(&fixture.tree, 0, slot);
        CHECK(key < fixture.tree.grams.count && !listed[key]);
        listed[key] = true;
    }
    tear_down(&fixture);
    free(listed);
    free(checker);
    free(fixture.bytes.data);
}

static void assert_marks_agree(const struct packed *tree, const bool *marked, uint64_t *state) {
    const uint32_t count = tree->grams.count;
    const uint32_t from = (uint32_t)random_below(state, count);
    dynsa_range slots = {from, random_below(state, count - from + 1)};
    const size_t end = from + slots.count;
    const size_t live = packed_count_live(tree, slots);
    uint32_t *keys = take(count, sizeof *keys);
    assert_int_equal(packed_list(tree, &slots, true, keys, count), live);
    size_t listed = 0;
    for (uint32_t slot = from; slot < end; slot++)
        if (!marked[packed_key(tree, 0, slot)])
            CHECK_EQUAL(keys[listed++], packed_key(tree, 0, slot));
    assert_int_equal(listed, live);
    free(keys);
}

TEST(sweeps_delete_and_undelete) {
    uint64_t state = suite_seed();
    struct fixture fixture = {.bytes = random_words(LONG / 8, state)};
    lay_out(&fixture, 1, 1);
    (void)build_tree(&fixture, &state);
    const uint32_t count = fixture.tree.grams.count;
    CHECK(count > 0);
    bool *marked = take(count, sizeof *marked);
    for (size_t round = 0; round < 40; round++) {
        const bool live = round % 3 == 2;
        const uint32_t first = round % 5 ? (uint32_t)random_below(&state, count) : 0;
        const struct key_set set = {take(count / 64 + 1, sizeof(uint64_t)), first, count - first};
        for (uint32_t i = 0; i < set.count; i++) {
            if (round % 2 && random_below(&state, 100))
                continue;
            set.bits[i / 64] |= bit(i % 64);
            marked[first + i] = !live;
        }
        packed_sweep(&fixture.tree, (dynsa_range){0, count}, set, live);
        assert_marks_agree(&fixture.tree, marked, &state);
        free(set.bits);
    }
    check_packed(&fixture.tree);
    tear_down(&fixture);
    free(marked);
    free(fixture.bytes.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_of_many_lengths_are_sorted_at_every_stride),
        cmocka_unit_test(random_bytes_are_sorted),
        cmocka_unit_test(repetitive_strings_need_no_more_memory_than_others),
        cmocka_unit_test(induction_sorts_words_periods_and_runs),
        cmocka_unit_test(a_stored_source_may_change_during_the_build),
        cmocka_unit_test(sweeps_delete_and_undelete),
    };
    return RUN_TESTS(tests);
}
