/* What the deletion records spare a search of history. */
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
    assert_few_steps(scanned, 1000);
    dynsa_text_free(text);
    free(words.data);
}

TEST(flags_and_long_patterns_read_no_version_but_where_they_match) {
    static const char SENTENCE[] = "A Sentence That Is Much Longer Than The Context Of An Edit";
    const struct bytes words = random_words(MEGABYTE, suite_seed());
    memcpy(words.data + 1960, SENTENCE, sizeof SENTENCE - 1);
    dynsa_text *text = indexed_text(words.data, words.length);
    for (size_t at = 10; at < MEGABYTE; at += 500)
        edit_and_commit(text, at, 1, "#");
    catch_up(text);
    for (unsigned flags = 0; flags < 128; flags += 2) {
        steps = (struct steps){0};
        assert_int_equal(history_count_of(text, SENTENCE, flags & ~DYNSA_WHOLE_WORD), 1);
        assert_int_equal(history_count_of(text, "Of An Edit", flags & ~DYNSA_WHOLE_WORD), 1);
        assert_few_steps(rope_nodes, 200);
    }
    dynsa_text_free(text);
    free(words.data);
}

/* The log copies the short pieces that a step removes. Here they add up to one long range. */
TEST(the_logs_copies_of_short_pieces_get_no_keys) {
    enum { PIECE_BYTES = 100, REMOVED = 100000 };
    const struct bytes words = random_words(MEGABYTE, suite_seed());
    memcpy(words.data + REMOVED / 2 + 10, "<NEEDLE>", sizeof "<NEEDLE>");
    dynsa_text *text = indexed_text(words.data, words.length);
    for (size_t at = PIECE_BYTES; at < REMOVED; at += PIECE_BYTES)
        assert_int_equal(dynsa_text_replace(text, at, 1, "#", 1), DYNSA_OK);
    assert_int_equal(dynsa_text_commit(text, NULL), DYNSA_OK);
    catch_up(text);
    steps = (struct steps){0};
    edit_and_commit(text, 0, REMOVED, "");
    catch_up(text);
    assert_few_steps(sorted, 1000);
    assert_few_steps(inserted, 1000);
    assert_int_equal(history_count_of(text, "<NEEDLE>", 0), 1);
    dynsa_text_free(text);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(history_search_reads_only_the_seams_of_long_passages),
        cmocka_unit_test(flags_and_long_patterns_read_no_version_but_where_they_match),
        cmocka_unit_test(the_logs_copies_of_short_pieces_get_no_keys),
    };
    return RUN_TESTS(tests);
}
