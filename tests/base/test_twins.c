/* Vector code and its portable twin both do what a plain loop does. */
#include "suite.h"

#include "base/checksum/checksum.h"
#include "buffer/unicode/unicode.h"
#include "buffer/unicode/utf8.h"
#include "pattern/grams/grams.h"
#include "pattern/scan/block_avx2.h"
#include "pattern/scan/block_avx512.h"
#include "pattern/scan/block_neon.h"
#include "pattern/scan/block_wasm.h"
#include "pattern/scan/sieve.h"
#include "sbtree/lanes_avx2.h"
#include "sbtree/lanes_neon.h"
#include "sbtree/lanes_wasm.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { ROUNDS = 20000 };

#ifdef HAVE_VECTOR
/* The pointer is volatile so that the vector code is not inlined into a function without it. */
#define TWIN(name) \
    ((__typeof__(&name##_portable) volatile){cpu_has_vector() ? name##_vector : name##_portable})
#else
#define TWIN(name) name##_portable
#endif

#ifdef HAVE_AVX512
#define WIDE_TWIN(name, otherwise) \
    ((__typeof__(&(otherwise)) volatile){cpu_has_avx512() ? name##_avx512 : (otherwise)})
#else
#define WIDE_TWIN(name, otherwise) otherwise
#endif

/* Bytes from a narrow range, so that tests succeed often. */
static void fill(uint8_t *bytes, size_t count, size_t first, size_t kinds, uint64_t *state) {
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)(first + random_below(state, kinds));
}

TEST(node_tests_agree) {
    uint64_t state = suite_seed();
    for (size_t round = 0; round < ROUNDS; round++) {
        struct node node;
        uint8_t head[HEAD];
        const uint8_t depth = (uint8_t)random_next(&state);
        const uint8_t seen = (uint8_t)random_below(&state, HEAD + 1);
        fill(node.lcp, LANES, 0, round % 2 ? 40 : 256, &state);
        fill(node.symbol, LANES, round, 3, &state);
        fill(head, HEAD, round, 3, &state);
        uint64_t below = 0;
        uint64_t agree = 0;
        for (unsigned slot = 0; slot < FANOUT; slot++) {
            below |= node.lcp[slot] < depth ? bit(slot) : 0;
            agree |=
                node.lcp[slot] >= seen || head[node.lcp[slot]] == node.symbol[slot] ? bit(slot) : 0;
        }
        assert_int_equal(lanes_below_portable(node.lcp, depth) & bits_below(FANOUT), below);
        assert_int_equal(TWIN(lanes_below)(node.lcp, depth) & bits_below(FANOUT), below);
        assert_int_equal(
            lanes_agree_portable(node.lcp, node.symbol, head, seen) & bits_below(FANOUT), agree);
        assert_int_equal(TWIN(lanes_agree)(node.lcp, node.symbol, head, seen) & bits_below(FANOUT),
                         agree);
    }
}

TEST(filter_tests_agree) {
    uint64_t state = suite_seed();
    for (size_t round = 0; round < ROUNDS; round++) {
        uint8_t block[FILTER_BLOCK + PROBES];
        uint8_t pattern[PROBES];
        struct byte_set sets[PROBES] = {{{0}}};
        fill(block, sizeof block, round, 3, &state);
        fill(pattern, PROBES, round, 2, &state);
        for (size_t i = 0; i < PROBES; i++)
            byte_set_add(&sets[i], pattern[i]);
        uint64_t expected = 0;
        for (unsigned at = 0; at < FILTER_BLOCK; at++)
            expected |= memcmp(block + at, pattern, PROBES) == 0 ? bit(at) : 0;
        struct filter filter;
        filter_of_bytes(&filter, pattern, PROBES);
        assert_int_equal(block_of_bytes_portable(&filter, block), expected);
        assert_int_equal(TWIN(block_of_bytes)(&filter, block), expected);
        assert_int_equal(WIDE_TWIN(block_of_bytes, block_of_bytes_portable)(&filter, block),
                         expected);
        filter_of_sets(&filter, sets, PROBES);
        assert_int_equal(block_of_sets_portable(&filter, block), expected);
        assert_int_equal(TWIN(block_of_sets)(&filter, block), expected);
        struct byte_classes alternatives[2] = {{PROBES, {sets[0], sets[1], sets[2]}},
                                               {PROBES, {sets[2], sets[0], sets[1]}}};
        const uint8_t other[PROBES] = {pattern[2], pattern[0], pattern[1]};
        for (unsigned at = 0; at < FILTER_BLOCK; at++)
            expected |= memcmp(block + at, other, PROBES) == 0 ? bit(at) : 0;
        filter_of_alternatives(&filter, alternatives, 2);
        assert_int_equal(block_of_sets_portable(&filter, block), expected);
        assert_int_equal(TWIN(block_of_alternatives)(&filter, block), expected);
        assert_int_equal(WIDE_TWIN(block_of_alternatives, block_of_sets_portable)(&filter, block),
                         expected);
        struct candidates listed = {0, 0};
        assert_int_equal(filter_list(&filter, block, FILTER_BLOCK, &listed), expected != 0);
        assert_int_equal(listed.mask, expected);
    }
}

TEST(checksums_agree) {
    uint64_t random = 1;
    uint8_t bytes[5000];
    fill(bytes, sizeof bytes, 0, 256, &random);
    for (size_t length = 0; length < sizeof bytes; length++)
        assert_int_equal(checksum(bytes + 1, length, 0), (uint32_t)XXH3_64bits(bytes + 1, length));
}

TEST(tests_of_short_patterns_agree) {
    uint64_t state = suite_seed();
    for (size_t round = 0; round < ROUNDS; round++) {
        uint8_t block[2 * FILTER_BLOCK];
        struct masked_probes probes;
        fill(block, sizeof block, round, round % 2 ? 3 : 256, &state);
        fill(probes.offset, PROBES, 0, FILTER_BLOCK, &state);
        fill(probes.mask, PROBES, 0xFD, 3, &state);
        for (size_t i = 0; i < PROBES; i++)
            probes.value[i] = block[i] & probes.mask[i];
        uint64_t passing = UINT64_MAX;
        struct neighbours beside = {0, 0};
        for (unsigned at = 0; at < FILTER_BLOCK; at++) {
            for (size_t i = 0; i < PROBES; i++)
                if ((block[at + probes.offset[i]] & probes.mask[i]) != probes.value[i])
                    passing &= ~bit(at);
            for (unsigned i = at; i < at + 6; i += 5) {
                beside.word |= block[i] < 0x80 && unicode_is_word(block[i]) ? bit(at) : 0;
                beside.wide |= block[i] >= 0x80 ? bit(at) : 0;
            }
        }
        assert_int_equal(block_of_masked_portable(probes, block), passing);
        assert_int_equal(TWIN(block_of_masked)(probes, block), passing);
        assert_int_equal(WIDE_TWIN(block_of_masked, block_of_masked_portable)(probes, block),
                         passing);
        const struct neighbours found[] = {block_of_neighbours_portable(block, block + 5),
                                           TWIN(block_of_neighbours)(block, block + 5)};
        for (size_t i = 0; i < COUNT_OF(found); i++)
            assert_true(found[i].word == beside.word && found[i].wide == beside.wide);
    }
}

TEST(the_shortcut_for_letters_knows_only_word_characters) {
    size_t known = 0;
    for (uint32_t number = 0; number < 1 << 24; number++) {
        const uint8_t bytes[] = {(uint8_t)(number >> 16), (uint8_t)(number >> 8), (uint8_t)number};
        if (!words_common_letter(bytes))
            continue;
        struct reader reader = reader_of_bytes(bytes, sizeof bytes);
        const struct character letter = utf8_read(&reader, 0);
        assert_true(letter.length == words_common_letter(bytes) && unicode_is_word(letter.code));
        known++;
    }
    assert_true(known > 20000);
}

TEST(sieves_agree) {
    uint64_t state = suite_seed();
    size_t passing = 0;
    for (size_t round = 0; round < ROUNDS / 10; round++) {
        uint8_t bytes[2 * SIEVE_READS];
        struct sieve sieve = {.length = 7, .edits = round % 4, .bytes = 30};
        struct sieved found[2];
        fill(bytes, sizeof bytes, 0, round % 3 ? 6 : 256, &state);
        for (size_t i = 0; i < sieve.length; i++)
            sieve.usual[i] = (struct masked_byte){0x1F, bytes[200 + i] & 0x1F};
        sieve_next(&sieve, bytes, 0, SIEVE_READS, &found[0]);
        sieve_next_portable(&sieve, bytes, 0, SIEVE_READS, &found[1]);
        assert_memory_equal(&found[0], &found[1], sizeof *found);
        passing += found->lanes[0] != 0;
        const struct windows windows = {{bytes + 190, bytes, bytes + 150, bytes + 300}};
        const unsigned kept = sieve_windows(&sieve, &windows, round % 64);
        assert_int_equal(kept, sieve_windows_portable(&sieve, &windows, round % 64));
        assert_true(kept & 1 || round % 3 == 0); /* that window has the characters themselves */
    }
    assert_in_range(passing, 1, ROUNDS / 10 - 1);
}

static void add_gram_to_sum(void *context, uint32_t gram, bool is_gram) {
    *(uint64_t *)context += is_gram ? (uint64_t)gram * gram + 1 : 0;
}

TEST(a_block_has_the_grams_of_its_bytes) {
    uint64_t state = suite_seed();
    struct gram_stream streams[2] = {{0}};
    uint64_t sums[2] = {0};
    for (size_t round = 0; round < ROUNDS; round++) {
        uint8_t bytes[GRAM_BLOCK];
        const size_t least = round % 3 ? 0 : ' ' + round % 2;
        for (size_t i = 0; i < GRAM_BLOCK; i++) {
            bytes[i] = (uint8_t)(least + random_below(&state, 0x80 - least));
            gram_stream_add(&streams[0], bytes[i], add_gram_to_sum, &sums[0]);
        }
        gram_stream_add_block(&streams[1], bytes, add_gram_to_sum, &sums[1]);
        assert_int_equal(sums[0], sums[1]);
        assert_int_equal(streams[0].window, streams[1].window);
        assert_int_equal(streams[0].length, streams[1].length);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(node_tests_agree),
        cmocka_unit_test(filter_tests_agree),
        cmocka_unit_test(checksums_agree),
        cmocka_unit_test(tests_of_short_patterns_agree),
        cmocka_unit_test(the_shortcut_for_letters_knows_only_word_characters),
        cmocka_unit_test(sieves_agree),
        cmocka_unit_test(a_block_has_the_grams_of_its_bytes),
    };
    return RUN_TESTS(tests);
}
