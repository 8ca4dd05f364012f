/* The set of numbers against an array of flags. */
#include "suite.h"

#include "sbtree/sort/number_set.h"

TEST(numbers_come_back_in_order_whatever_the_memory_held) {
    static const uint32_t ENDS[] = {1, 63, 64, 65, 4096, 4097, 262145};
    uint64_t state = suite_seed();
    for (size_t i = 0; i < COUNT_OF(ENDS); i++) {
        uint64_t *words = take(number_set_words(ENDS[i]), sizeof *words);
        bool *present = take(ENDS[i], sizeof *present);
        memset(words, 0xA5, number_set_words(ENDS[i]) * sizeof *words);
        const struct number_set set = number_set_in(words, ENDS[i]);
        for (size_t count = 1; count <= ENDS[i]; count *= 7) {
            for (size_t added = 0; added < count; added++) {
                const uint32_t number =
                    added ? (uint32_t)random_below(&state, ENDS[i]) : ENDS[i] - 1;
                number_set_add(&set, number);
                present[number] = true;
            }
            for (uint32_t number = 0; number < ENDS[i]; present[number++] = false)
                if (present[number])
                    CHECK_EQUAL(number_set_take_least(&set), number);
            assert_true(number_set_is_empty(&set));
        }
        free(present);
        free(words);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_come_back_in_order_whatever_the_memory_held),
    };
    return RUN_TESTS(tests);
}
