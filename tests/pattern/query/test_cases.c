/* Cases that editors have got wrong. Each is tried by a scan and by the index. */
#include "suite.h"

#include "pattern/query/query.h"

struct example {
    const char *text, *pattern; /* '~' stands for NUL */
    unsigned flags;
    size_t ends[4]; /* the start and the end of each match */
};

static const struct example EXAMPLES[] = {
    {"ababa", "aba", 0, {0, 3}},
    {"ababa", "aba", DYNSA_OVERLAPPING, {0, 3, 2, 5}},
    {"a~b~c", "~c", 0, {3, 5}},
    {"a\r\nb", "a\nb", DYNSA_ANY_NEWLINE, {0, 4}},
    {"a\r\nb", "a\n\nb", DYNSA_ANY_NEWLINE, {0}},
    {"Maße Masse", "ß", DYNSA_IGNORE_CASE, {2, 4}},
    {"Maße Masse", "ß", DYNSA_FULL_FOLD, {2, 4, 8, 10}},
    {"Maße Masse", "s", DYNSA_FULL_FOLD, {8, 9, 9, 10}},
    {"ΟΔΟΣ οδος", "οδοσ", DYNSA_IGNORE_CASE, {0, 8, 9, 17}},
    {"İİ cat", "CAT", DYNSA_IGNORE_CASE, {5, 8}},
    {"\u1112\u1161\u11AB", "\uD55C", DYNSA_NORMALIZE, {0, 9}},
    {"ą a", "a", DYNSA_NORMALIZE, {3, 4}},
    {"a\u0328 a", "a", DYNSA_NORMALIZE, {4, 5}},
    {"café cafe", "cafe", DYNSA_IGNORE_ACCENTS, {0, 5, 6, 10}},
    {"が か", "か", DYNSA_IGNORE_ACCENTS, {4, 7}},
    {"≠ =", "=", DYNSA_IGNORE_ACCENTS, {4, 5}},
    {"\u03B1\u0345\u0301", "\u0391\u0301\u0345", DYNSA_NORMALIZE | DYNSA_FULL_FOLD, {0, 6}},
    {"кот котёл", "кот", DYNSA_WHOLE_WORD, {0, 6}},
    {"f() f(x) gf(", "f(", DYNSA_WHOLE_WORD, {0, 2, 4, 6}},
    {"\xFFz\xC3 Z", "z", DYNSA_IGNORE_CASE | DYNSA_NORMALIZE, {1, 2, 4, 5}},
    {"\xC3\xA9 \xC3 \xE3", "\xC3", DYNSA_IGNORE_CASE, {3, 4}},
    {"كَتَبَ", "كتب", DYNSA_LOOSE, {0, 12}},
    {"שָׁלוֹם", "שלום", DYNSA_LOOSE, {0, 14}},
    {"भारतीय", "भारत", DYNSA_LOOSE, {0, 12}},
    {"Đường", "duong", DYNSA_LOOSE | DYNSA_IGNORE_CASE, {0, 9}},
    {"ＡＢＣ", "ABC", DYNSA_LOOSE, {0, 9}},
    {"it’s", "it's", DYNSA_LOOSE, {0, 6}},
    {"10\u00A0kg", "10 kg", DYNSA_LOOSE, {0, 6}},
    {"co\u00ADop\u00AD", "coop", DYNSA_LOOSE, {0, 6}},
    {"\uFB01 fi", "f", DYNSA_LOOSE, {4, 5}},
    {"≠ =\u0338", "≠", DYNSA_LOOSE, {0, 3, 4, 7}},
    {"e\u0301 a\u200Db", "\u200D", DYNSA_LOOSE, {5, 8}},
    {"İzmir Izmir", "izmir", DYNSA_IGNORE_CASE | DYNSA_TURKIC, {0, 6}},
    {"I\u0307zmir Izmir", "izmir", DYNSA_LOOSE | DYNSA_IGNORE_CASE | DYNSA_TURKIC, {0, 7}},
    {"使用Python编程", "Python", DYNSA_WHOLE_WORD | DYNSA_UNSPACED_WORDS, {6, 12}},
    {"我住在北京市", "北京", DYNSA_WHOLE_WORD | DYNSA_UNSPACED_WORDS, {9, 15}},
    {"mi\u200Cro mi", "mi", DYNSA_WHOLE_WORD | DYNSA_UNSPACED_WORDS, {8, 10}},
};

enum { PADDING = 30000 };

static struct bytes unescape(const char *string) {
    const struct bytes bytes = {copy_of(string, strlen(string)), strlen(string)};
    for (size_t i = 0; i < bytes.length; i++)
        bytes.data[i] = bytes.data[i] == '~' ? 0 : bytes.data[i];
    return bytes;
}

static dynsa_text *padded_text(const char *string) {
    const struct bytes own = unescape(string);
    struct bytes all = repeated(" 0123456789.. \n", 2 * PADDING / 15);
    all.data = splice(all.data, 1, all.length, PADDING, 0, own.data, own.length);
    dynsa_text *text = indexed_text(all.data, all.length + own.length);
    free(all.data);
    free(own.data);
    return text;
}

static void assert_example(const struct example *example, const dynsa_text *text,
                           enum route route) {
    const struct bytes pattern = unescape(example->pattern);
    const size_t expected = (size_t)(example->ends[1] > 0) + (example->ends[3] > 0);
    dynsa_query *query = NULL;
    dynsa_match matches[3];
    size_t count = 0;
    assert_ok(dynsa_query_new(NULL, pattern.data, pattern.length, example->flags, &query));
    query->route = route;
    steps.scanned = 0;
    assert_ok(dynsa_text_find(text, query, 0, DYNSA_END, matches, 3, &count));
    assert_true(route == BY_INDEX ? steps.scanned < 100 : steps.scanned > PADDING);
    assert_int_equal(count, expected);
    for (size_t i = 0; i < expected; i++) {
        assert_int_equal(matches[i].offset - PADDING, example->ends[2 * i]);
        assert_int_equal(matches[i].offset + matches[i].length - PADDING, example->ends[2 * i + 1]);
    }
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    assert_int_equal(count, expected);
    dynsa_query_free(query);
    free(pattern.data);
}

TEST(each_example_has_its_matches) {
    for (size_t i = 0; i < COUNT_OF(EXAMPLES); i++) {
        dynsa_text *text = padded_text(EXAMPLES[i].text);
        assert_example(&EXAMPLES[i], text, BY_SCAN);
        assert_example(&EXAMPLES[i], text, BY_INDEX);
        dynsa_text_free(text);
    }
}

static void assert_count(const dynsa_text *text, const char *pattern, unsigned flags, size_t from,
                         size_t expected) {
    dynsa_query *query = query_of(pattern, flags);
    for (query->route = CHEAPEST; query->route <= BY_SCAN; query->route++) {
        size_t count = 0;
        assert_ok(dynsa_text_count(text, query, from, DYNSA_END, &count));
        assert_int_equal(count, expected);
    }
    dynsa_query_free(query);
}

static dynsa_text *indexed_repeats(const char *unit, size_t times) {
    const struct bytes bytes = repeated(unit, times);
    dynsa_text *text = indexed_text(bytes.data, bytes.length);
    free(bytes.data);
    return text;
}

TEST(a_dropped_overlap_is_not_found_from_a_later_offset) {
    dynsa_text *text = padded_text("ababa");
    assert_count(text, "aba", 0, PADDING + 1, 0);
    dynsa_text_free(text);
}

TEST(a_partial_match_goes_on_after_a_repetition_is_skipped) {
    dynsa_text *text = padded_text("aaaaba aaaaaaaaaaaba");
    assert_count(text, "aaaba", 0, 0, 2);
    assert_ok(dynsa_text_replace(text, PADDING, 1, "a", 1));
    assert_count(text, "aaaba", 0, 0, 2);
    dynsa_text_free(text);
}

TEST(counts_have_no_cap) {
    dynsa_text *text = indexed_repeats("ab ", 25000);
    assert_count(text, "ab", 0, 0, 25000);
    dynsa_text_free(text);
}

TEST(typing_in_a_huge_line_costs_a_few_steps) {
    dynsa_text *text = indexed_repeats("{\"k\":1},", 1000000);
    assert_count(text, "k", 0, 0, 1000000);
    for (size_t i = 1; i <= 100; i++) {
        steps = (struct steps){0};
        assert_ok(dynsa_text_replace(text, 4000000 + i, 0, "k", 1));
        assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
        assert_int_equal(count_of(text, "k", 0), 1000000 + i);
        assert_in_range(steps.scanned + steps.nodes + steps.rope_nodes, 1, 1000);
    }
    dynsa_text_free(text);
}

static void assert_previous_costs_what_next_does(const dynsa_text *text) {
    const size_t near_end = dynsa_text_length(text) - 1001;
    dynsa_query *query = query_of("x", 0);
    dynsa_match match;
    size_t found = 0;
    steps = (struct steps){0};
    assert_ok(dynsa_text_find(text, query, near_end, DYNSA_END, &match, 1, &found));
    assert_int_equal(match.offset, near_end + 1);
    assert_ok(dynsa_text_find_last(text, query, 0, near_end, &match));
    assert_int_equal(match.offset, near_end - 1);
    assert_in_range(steps.scanned + steps.nodes, 1, 1000);
    dynsa_query_free(query);
}

TEST(previous_near_the_end_costs_what_next_does) {
    const struct bytes bytes = repeated("x\n", 25000000);
    dynsa_text *text = text_of((const char *)bytes.data);
    assert_previous_costs_what_next_does(text);
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_previous_costs_what_next_does(text);
    assert_count(text, "x", 0, 0, 25000000);
    dynsa_text_free(text);
    free(bytes.data);
}

TEST(a_whole_word_follows_edits_beside_it) {
    dynsa_text *text = padded_text("cat");
    assert_count(text, "cat", DYNSA_WHOLE_WORD, 0, 1);
    assert_ok(dynsa_text_replace(text, PADDING + 3, 0, "s", 1));
    assert_count(text, "cat", DYNSA_WHOLE_WORD, 0, 0);
    assert_ok(dynsa_text_undo(text));
    assert_count(text, "cat", DYNSA_WHOLE_WORD, 0, 1);
    dynsa_text_free(text);
}

TEST(replace_all_does_not_match_what_it_has_put_in) {
    for (enum route route = BY_INDEX; route <= BY_SCAN; route++) {
        dynsa_text *text = indexed_repeats("a,", 200000);
        dynsa_query *query = query_of(",", 0);
        query->route = route;
        assert_ok(dynsa_text_replace_all(text, query, 0, DYNSA_END, ",,", 2, NULL));
        assert_int_equal(dynsa_text_length(text), 600000);
        assert_count(text, "a,,", 0, 0, 200000);
        assert_ok(dynsa_text_undo(text));
        assert_int_equal(dynsa_text_length(text), 400000);
        assert_int_equal(dynsa_text_undo(text), DYNSA_NOT_FOUND);
        dynsa_query_free(query);
        dynsa_text_free(text);
    }
}

TEST(history_has_a_word_that_was_never_typed_whole) {
    dynsa_text *text = padded_text("");
    const size_t edits[][3] = {{PADDING, 0, 4}, {PADDING + 2, 1, 0}, {0, 2 * PADDING + 3, 0}};
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        assert_ok(dynsa_text_replace(text, edits[i][0], edits[i][1], "cart", edits[i][2]));
        assert_ok(dynsa_text_commit(text, NULL));
    }
    assert_int_equal(history_count_of(text, "cat", 0), 1);
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    steps.scanned = 0;
    assert_int_equal(history_count_of(text, "cat", 0), 1);
    assert_in_range(steps.scanned, 1, 1000);
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_example_has_its_matches),
        cmocka_unit_test(a_dropped_overlap_is_not_found_from_a_later_offset),
        cmocka_unit_test(a_partial_match_goes_on_after_a_repetition_is_skipped),
        cmocka_unit_test(counts_have_no_cap),
        cmocka_unit_test(typing_in_a_huge_line_costs_a_few_steps),
        cmocka_unit_test(previous_near_the_end_costs_what_next_does),
        cmocka_unit_test(a_whole_word_follows_edits_beside_it),
        cmocka_unit_test(replace_all_does_not_match_what_it_has_put_in),
        cmocka_unit_test(history_has_a_word_that_was_never_typed_whole),
    };
    return RUN_TESTS(tests);
}
