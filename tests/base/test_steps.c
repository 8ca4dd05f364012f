/* Each counter of steps counts, at each place that feeds it. Other tests show that little work is
 * done by finding a counter low, which proves nothing if it has stopped. */
#include "folder.h"

#include "base/tuning.h"

enum { LENGTH = 200000 };

static size_t regex_count(const dynsa_text *text, const char *pattern) {
    dynsa_query *query = NULL;
    size_t count = 0;
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern), 0, NULL, &query));
    steps = (struct steps){0};
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    dynsa_query_free(query);
    return count;
}

TEST(scans_count_their_bytes) {
    const struct bytes bytes = repeated("caf\u00E9 ok! ", LENGTH / 10);
    dynsa_text *text = text_of((const char *)bytes.data);
    steps = (struct steps){0};
    assert_int_equal(count_of(text, " ok! ", 0), LENGTH / 10);
    assert_int_equal(steps.scanned, LENGTH - 4);
    assert_true(steps.compared >= LENGTH / 2 && steps.rope_nodes > 0);
    steps = (struct steps){0};
    assert_int_equal(count_of(text, "CAF\u00C9", DYNSA_IGNORE_CASE | DYNSA_NORMALIZE), LENGTH / 10);
    assert_true(steps.scanned == LENGTH && steps.decoded >= LENGTH / 10);
    steps = (struct steps){0};
    assert_int_equal(count_of(text, "CAF\u00C9", DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD),
                     LENGTH / 10);
    assert_true(steps.batched > LENGTH - 200 && steps.decoded < 200);
    assert_ok(dynsa_text_to_units(text, 1000, DYNSA_UNIT_UTF16, &(size_t){0}));
    assert_int_equal(steps.measured, 1000);

    assert_int_equal(regex_count(text, "absent\\d"), 0); /* by the prefilter alone */
    assert_true(steps.scanned >= LENGTH && steps.calls == 0);
    assert_int_equal(regex_count(text, "(.)\\1\\1"), 0); /* by PCRE2 alone */
    assert_true(steps.scanned >= LENGTH && steps.subject >= LENGTH && steps.tried >= LENGTH / 2);
    assert_true(steps.calls > 0);
    dynsa_text_free(text);
    free(bytes.data);
}

TEST(the_index_counts_its_work) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    memcpy(words.data + 1000, "<a rare phrase>", 15);
    steps = (struct steps){0};
    dynsa_text *text = indexed_with((dynsa_options){.index_stride = 4}, words);
    assert_true(steps.sorted >= LENGTH / 4 - KEY_BYTES && steps.inserted == KEY_BYTES - 1);
    steps = (struct steps){0};
    assert_int_equal(count_of(text, "<a rare phrase>", 0), 1);
    assert_true(steps.nodes > 0 && steps.keys > 0 && steps.symbols >= 12 && steps.checked > 0);

    edit_and_commit(text, 0, LENGTH / 2, "");
    catch_up(text);
    assert_true(steps.swept >= LENGTH / 4 - KEY_BYTES);
    dynsa_text_free(text);
    free(words.data);
}

TEST(history_diffs_and_saves_count_their_work) {
    dynsa_text *text = text_of("one two three four");
    steps = (struct steps){0};
    assert_ok(dynsa_text_update(text, 0, 18, "one 2 three 4", 13));
    assert_true(steps.diffed > 0);
    assert_ok(dynsa_text_commit(text, NULL));
    catch_up(text);
    steps = (struct steps){0};
    assert_int_equal(history_count_of(text, "two", 0), 1);
    assert_true(steps.scanned >= 18); /* the edit contexts */
    assert_ok(dynsa_text_save(text, "saved"));
    assert_true(steps.encoded > 0);
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(scans_count_their_bytes),
        IN_FOLDER(the_index_counts_its_work),
        IN_FOLDER(history_diffs_and_saves_count_their_work),
    };
    return RUN_TESTS(tests);
}
