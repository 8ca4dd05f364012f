/* A host's own words, against a reading of the text character by character. */
#include "suite.h"

static const dynsa_word_range RANGES[] = {{0, '\r', 1},  {'$', '$', 1},       {'-', '-', 1},
                                          {'_', '_', 0}, {0x3040, 0x309F, 3}, {0x4E00, 0x9FFF, 2}};

/* What texts are made of, with the kinds that those ranges give. */
static const struct letter {
    const char *bytes;
    unsigned kind;
    bool is_mark;
} LETTERS[] = {{"a", 1, false},      {"a", 1, false},      {"b", 1, false},
               {"$", 1, false},      {"-", 1, false},      {"\u00E9", 1, false},
               {"\u5B57", 2, false}, {"\u304B", 3, false}, {"\u0301", 1, true},
               {"\u3099", 3, true},  {"_", 0, false},      {" ", 0, false},
               {"\n", 0, false}};

enum { LETTER_COUNT = 6000, MOST_WORDS = LETTER_COUNT };

struct sample {
    const struct letter *letters[LETTER_COUNT];
    size_t offsets[LETTER_COUNT + 1];
    char bytes[3 * LETTER_COUNT];
};

static void make_sample(struct sample *sample, uint64_t *state) {
    sample->offsets[0] = 0;
    for (size_t i = 0; i < LETTER_COUNT; i++) {
        const struct letter *letter = sample->letters[i] =
            &LETTERS[random_below(state, COUNT_OF(LETTERS))];
        memcpy(sample->bytes + sample->offsets[i], letter->bytes, strlen(letter->bytes));
        sample->offsets[i + 1] = sample->offsets[i] + strlen(letter->bytes);
    }
}

static bool is_inside_word(const struct sample *sample, size_t index) {
    if (!index || index == LETTER_COUNT)
        return false;
    const struct letter *before = sample->letters[index - 1];
    const struct letter *after = sample->letters[index];
    return before->kind && after->kind &&
           (before->kind == after->kind || (before->is_mark && before->kind != 1) ||
            after->is_mark);
}

/* The occurrences of some bytes that neither start nor end inside a word, without overlaps. */
static size_t naive_count(const struct sample *sample, const char *bytes, size_t length) {
    size_t count = 0;
    for (size_t from = 0, to = 0; from < LETTER_COUNT; from++) {
        for (to = from; to < LETTER_COUNT && sample->offsets[to] < sample->offsets[from] + length;)
            to++;
        if (sample->offsets[to] != sample->offsets[from] + length ||
            memcmp(sample->bytes + sample->offsets[from], bytes, length) != 0 ||
            is_inside_word(sample, from) || is_inside_word(sample, to))
            continue;
        count++;
        from = to - 1;
    }
    return count;
}

static size_t naive_word_count(const struct sample *sample) {
    size_t count = 0;
    for (size_t i = 0; i < LETTER_COUNT; i++)
        count += sample->letters[i]->kind && !is_inside_word(sample, i);
    return count;
}

static size_t whole_count(const dynsa_text *text, const dynsa_words *words, const char *bytes,
                          size_t length, bool as_regex) {
    const dynsa_options options = {.words = words};
    char quoted[256];
    dynsa_query *query = NULL;
    size_t count = 0;
    (void)snprintf(quoted, sizeof quoted, "\\Q%.*s", (int)length, bytes);
    assert_ok(as_regex ? dynsa_query_new_regex(&options, quoted, strlen(quoted), DYNSA_WHOLE_WORD,
                                               NULL, &query)
                       : dynsa_query_new(&options, bytes, length, DYNSA_WHOLE_WORD, &query));
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    dynsa_query_free(query);
    return count;
}

static void assert_words_agree(const dynsa_text *text, const dynsa_words *words,
                               const struct sample *sample, uint64_t *state) {
    dynsa_completion *all = take(MOST_WORDS, sizeof *all);
    size_t found = 0;
    size_t total = 0;
    assert_ok(dynsa_text_complete(text, "", 0, 0, all, MOST_WORDS, &found));
    for (size_t i = 0; i < found; i++) {
        total += all[i].count;
        if (i % 16 == 0)
            assert_int_equal(all[i].count, naive_count(sample, all[i].word, all[i].length));
    }
    assert_int_equal(total, naive_word_count(sample));
    free(all);
    for (size_t round = 0; round < 60; round++) {
        const size_t from = random_below(state, LETTER_COUNT - 3);
        const char *bytes = sample->bytes + sample->offsets[from];
        const size_t length =
            sample->offsets[from + 1 + random_below(state, 3)] - sample->offsets[from];
        assert_int_equal(whole_count(text, words, bytes, length, round % 2),
                         naive_count(sample, bytes, length));
    }
}

TEST(completions_and_whole_words_follow_the_rule) {
    struct sample *sample = take(1, sizeof *sample);
    uint64_t state = suite_seed();
    dynsa_words *words = NULL;
    dynsa_text *text = NULL;
    assert_ok(dynsa_words_new(NULL, RANGES, COUNT_OF(RANGES), &words));
    make_sample(sample, &state);
    assert_ok(dynsa_text_new(&(dynsa_options){.flags = DYNSA_INDEX_WORDS}, sample->bytes,
                             sample->offsets[LETTER_COUNT], &text));
    catch_up(text);
    assert_ok(dynsa_text_set_words(text, words));
    assert_words_agree(text, words, sample, &state);
    catch_up(text);
    assert_words_agree(text, words, sample, &state);

    dynsa_completion best;
    size_t found = 0;
    steps = (struct steps){0};
    assert_ok(dynsa_text_complete(text, "a-", 2, 0, &best, 1, &found));
    assert_int_equal(found, 1);
    assert_few_steps(scanned, 0);
    dynsa_text_free(text);
    dynsa_words_free(words);
    free(sample);
}

TEST(a_workspace_completes_by_its_rule) {
    dynsa_words *words = NULL;
    dynsa_workspace *workspace = NULL;
    dynsa_completion out[2];
    size_t found = 0;
    assert_ok(dynsa_words_new(NULL, RANGES, COUNT_OF(RANGES), &words));
    assert_ok(dynsa_workspace_new(&(dynsa_options){.flags = DYNSA_INDEX_WORDS, .words = words},
                                  &workspace));
    assert_ok(dynsa_workspace_put(workspace, "a", "nav-item", 8));
    assert_ok(dynsa_workspace_put(workspace, "b", "nav-item_x", 10));
    for (size_t indexed = 0; indexed < 2; indexed++) {
        assert_ok(dynsa_workspace_complete(workspace, "nav", 3, 0, out, 2, &found));
        assert_true(found == 1 && out->count == 2);
        assert_string_equal(out->word, "nav-item");
        assert_ok(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    }
    dynsa_workspace_free(workspace);
    dynsa_words_free(words);
}

TEST(ranges_out_of_order_are_refused) {
    static const dynsa_word_range BAD[][2] = {
        {{5, 4, 1}, {7, 8, 1}}, {{1, 5, 1}, {5, 8, 1}}, {{1, 2, 1}, {3, 0x110000, 1}}};
    dynsa_words *words = NULL;
    for (size_t i = 0; i < COUNT_OF(BAD); i++)
        assert_int_equal(dynsa_words_new(NULL, BAD[i], 2, &words), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_words_new(NULL, NULL, 1, &words), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_words_new(NULL, RANGES, DYNSA_WORD_RANGE_LIMIT + 1, &words),
                     DYNSA_ERROR_LIMIT);
    assert_int_equal(dynsa_text_set_words(NULL, NULL), DYNSA_ERROR_ARGUMENT);
    assert_null(words);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(completions_and_whole_words_follow_the_rule),
        cmocka_unit_test(a_workspace_completes_by_its_rule),
        cmocka_unit_test(ranges_out_of_order_are_refused),
    };
    return RUN_TESTS(tests);
}
