/* Bulk loads against libdivsufsort. */
#include "suite.h"

#include "model/invariants.h"
#include "model/words.h"
#include "sbtree/array/array.h"

#include <divsufsort.h>

/* Wider symbols are spread over their whole range, in the order of the bytes. */
static void assert_sorted(struct bytes bytes, dynsa_alphabet alphabet) {
    const uint32_t spread = (uint32_t)(bits_below(8 * (unsigned)symbol_width(alphabet)) / 255);
    const struct naive_string word = {take(bytes.length, sizeof(uint32_t)), bytes.length};
    for (size_t i = 0; i < bytes.length; i++)
        word.symbols[i] = bytes.data[i] * spread;
    void *packed = word_pack(alphabet, word);
    saidx_t *order = take(bytes.length, sizeof *order);
    assert_int_equal(divsufsort(bytes.data, order, (saidx_t)bytes.length), 0);

    dynsa_array *array = NULL;
    dynsa_cursor cursor;
    steps.sorted = 0;
    assert_ok(dynsa_array_new(NULL, alphabet, &array));
    assert_ok(dynsa_array_insert(array, packed, bytes.length, NULL));
    assert_int_equal(steps.sorted, bytes.length);
    check_tree(&array->suffixes.tree);
    assert_ok(dynsa_array_walk(array, (dynsa_range){0, bytes.length}, &cursor));
    for (size_t rank = 0; rank < bytes.length; rank++) {
        dynsa_suffix suffix;
        assert_ok(dynsa_array_next(array, &cursor, &suffix, NULL));
        assert_int_equal(suffix.offset, order[rank]);
    }
    dynsa_array_free(array);
    free(order);
    free(packed);
    free(word.symbols);
}

static void assert_sorted_at_each_width(struct bytes bytes) {
    for (dynsa_alphabet alphabet = DYNSA_SYMBOLS_8; alphabet <= DYNSA_SYMBOLS_32; alphabet++)
        assert_sorted(bytes, alphabet);
    free(bytes.data);
}

TEST(random_strings_over_each_size_of_alphabet) {
    uint64_t state = suite_seed();
    for (size_t kinds = 1; kinds <= 256; kinds += 1 + kinds / 4) {
        const size_t length = 512 + random_below(&state, 3000);
        const struct bytes bytes = {take(length, 1), length};
        for (size_t i = 0; i < length; i++)
            bytes.data[i] = (uint8_t)random_below(&state, kinds);
        assert_sorted_at_each_width(bytes);
    }
}

TEST(words) {
    assert_sorted_at_each_width(random_words(TUNED(200000, 20000), suite_seed()));
}

TEST(periodic_strings) {
    assert_sorted_at_each_width(repeated("ab", 1500));
    assert_sorted_at_each_width(repeated("ba", 1500));
    assert_sorted_at_each_width(repeated("abaabc", 600));
}

TEST(a_fibonacci_word_which_takes_the_most_levels) {
    const struct bytes bytes = repeated("ab", 3000);
    for (size_t length = 2, before = 1; length < bytes.length;) {
        memcpy(bytes.data + length, bytes.data, min_size(before, bytes.length - length));
        length += before;
        before = length - before;
    }
    assert_sorted_at_each_width(bytes);
}

TEST(lcps_past_16_bits_stay_exact) {
    enum { HALF = 70000 };
    struct bytes bytes = random_words((size_t)2 * HALF, suite_seed());
    memcpy(bytes.data + HALF, bytes.data, HALF);
    dynsa_array *array = NULL;
    dynsa_string_id id = 0;
    assert_ok(dynsa_array_new(NULL, DYNSA_SYMBOLS_8, &array));
    assert_ok(dynsa_array_insert(array, bytes.data, bytes.length, &id));
    for (size_t offset = 0; offset < HALF - 100; offset += 97) {
        size_t rank = 0;
        size_t lcp = 0;
        assert_ok(dynsa_array_rank_of(array, (dynsa_suffix){id, offset}, &rank));
        assert_ok(dynsa_array_lcp_at(array, rank, &lcp));
        assert_int_equal(lcp, HALF - offset);
    }
    dynsa_array_free(array);
    free(bytes.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_strings_over_each_size_of_alphabet),
        cmocka_unit_test(words),
        cmocka_unit_test(periodic_strings),
        cmocka_unit_test(a_fibonacci_word_which_takes_the_most_levels),
        cmocka_unit_test(lcps_past_16_bits_stay_exact),
    };
    return RUN_TESTS(tests);
}
