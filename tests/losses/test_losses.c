/* What the record of losses spares a search of history. */
#include "suite.h"

enum { MEGABYTE = 1 << 20 };

TEST(history_search_reads_only_the_seams_of_long_passages) {
    const struct bytes words = random_words(MEGABYTE, suite_seed());
    memcpy(words.data + 500000, "<NEEDLE>", sizeof "<NEEDLE>");
    dynsa_text *text = indexed_text(words.data, words.length);
    edit_and_commit(text, 1000, 900000, "");
    catch_up(text);
    steps = (struct steps){0};
    assert_int_equal(history_count_of(text, "NEEDLE", 0), 1);
    assert_int_equal(history_count_of(text, "<needle>", DYNSA_IGNORE_CASE), 1);
    assert_in_range(steps.scanned, 0, 1000);
    dynsa_text_free(text);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(history_search_reads_only_the_seams_of_long_passages),
    };
    return RUN_TESTS(tests);
}
