/* The rules of history search in docs/matching.md, each by an example with its answer written out.
 */
#include "suite.h"

/* The edits of a script: "OFFSET REMOVED ADDED" replaces a range, where ADDED may be missing. The
 * words "commit", "undo", "redo" and "forget" are the calls of those names. */
static void run_step(dynsa_text *text, const char *step) {
    char *rest = NULL;
    const size_t offset = strtoul(step, &rest, 10);
    if (rest != step) {
        const size_t removed = strtoul(rest, &rest, 10);
        rest += *rest == ' ';
        assert_ok(dynsa_text_replace(text, offset, removed, rest, strlen(rest)));
    } else if (strcmp(step, "commit") == 0) {
        assert_ok(dynsa_text_commit(text, NULL));
    } else {
        assert_ok(*step == 'u'   ? dynsa_text_undo(text)
                  : *step == 'r' ? dynsa_text_redo(text)
                                 : dynsa_text_forget(text));
    }
}

struct example {
    const char *rule, *text, *script[8], *pattern;
    unsigned flags;
    const char *lost; /* "VERSION:OFFSET+LENGTH " for each match, in their order */
};

static void assert_lost(const struct example *example, const dynsa_text *text,
                        const dynsa_query *query) {
    dynsa_past_match matches[8];
    char listed[200] = "";
    size_t found = 0;
    size_t count = 0;
    assert_ok(dynsa_text_find_history(text, query, matches, COUNT_OF(matches), &found));
    for (size_t i = 0; i < found; i++)
        (void)snprintf(listed + strlen(listed), sizeof listed - strlen(listed), "%d:%zu+%zu ",
                       (int)matches[i].version, matches[i].offset, matches[i].length);
    if (strcmp(listed, example->lost) != 0)
        fail_msg("%s: found \"%s\", not \"%s\"", example->rule, listed, example->lost);
    assert_ok(dynsa_text_count_history(text, query, &count));
    assert_int_equal(count, found);
}

/* Before the steps have their deletion records, and after. */
static void check_examples(const struct example *examples, size_t count) {
    for (const struct example *example = examples; example < examples + count; example++) {
        dynsa_text *text = text_of(example->text);
        dynsa_query *query = NULL;
        assert_ok(example->flags & REGEX
                      ? dynsa_query_new_regex(NULL, example->pattern, strlen(example->pattern),
                                              example->flags & ~REGEX, NULL, &query)
                      : dynsa_query_new(NULL, example->pattern, strlen(example->pattern),
                                        example->flags, &query));
        for (const char *const *step = example->script; *step; step++)
            run_step(text, *step);
        assert_lost(example, text, query);
        catch_up(text);
        assert_int_equal(statistics_of(text).owed_steps, 0);
        assert_lost(example, text, query);
        dynsa_query_free(query);
        dynsa_text_free(text);
    }
}

TEST(an_occurrence_is_lost_if_the_step_breaks_it) {
    static const struct example EXAMPLES[] = {
        {"removing all of it", "a cat sat", {"2 3", "commit"}, "cat", 0, "0:2+3 "},
        {"removing its first byte", "a cat sat", {"1 2", "commit"}, "cat", 0, "0:2+3 "},
        {"removing its last byte", "a cat sat", {"4 3", "commit"}, "cat", 0, "0:2+3 "},
        {"inserting inside it", "a cat sat", {"3 0 o", "commit"}, "cat", 0, "0:2+3 "},
        {"inserting at its ends", "a cat sat", {"5 0 s", "2 0 s", "commit"}, "cat", 0, ""},
        {"removing beside it", "a cat sat", {"5 4", "0 2", "commit"}, "cat", 0, ""},
        {"two changes break it once", "a horse", {"5 1", "3 1", "commit"}, "horse", 0, "0:2+5 "},
        {"overlaps all count", "aaaa", {"1 2", "commit"}, "aa", 0, "0:0+2 0:1+2 0:2+2 "},
        {"a copy that stays is not lost", "cat cat", {"3 4", "commit"}, "cat", 0, "0:4+3 "},
        {"flags apply", "a CAT", {"2 1", "commit"}, "cat", DYNSA_IGNORE_CASE, "0:2+3 "},
        {"words are judged in the old version",
         "cat cats",
         {"0 8", "commit"},
         "cat",
         DYNSA_WHOLE_WORD,
         "0:0+3 "},
        {"ceasing to be a word is no loss",
         "cat",
         {"3 0 s", "commit"},
         "cat",
         DYNSA_WHOLE_WORD,
         ""},
    };
    check_examples(EXAMPLES, COUNT_OF(EXAMPLES));
}

TEST(a_step_counts_by_its_net_changes) {
    static const struct example EXAMPLES[] = {
        {"uncommitted edits are a step", "a cat", {"2 3"}, "cat", 0, "0:2+3 "},
        {"typed and erased in one step", "", {"0 0 cat", "0 3", "commit"}, "cat", 0, ""},
        {"erased and typed again", "cat", {"0 3", "0 0 cat", "commit"}, "cat", 0, "0:0+3 "},
        {"it only ever arose by a deletion",
         "",
         {"0 0 cart", "commit", "2 1", "commit", "0 3", "commit"},
         "cat",
         0,
         "2:0+3 "},
    };
    check_examples(EXAMPLES, COUNT_OF(EXAMPLES));
}

TEST(each_version_is_judged_by_its_step_towards_the_current_text) {
    static const struct example EXAMPLES[] = {
        {"the nearest version has it",
         "cat",
         {"0 0 a ", "commit", "2 3", "commit", "0 0 x", "commit"},
         "cat",
         0,
         "1:2+3 "},
        {"newest first, then by offset",
         "cat cat cat",
         {"4 3", "commit", "5 3", "0 3", "commit"},
         "cat",
         0,
         "1:0+3 1:5+3 0:4+3 "},
        {"undoing a deletion", "cat", {"0 3", "undo"}, "cat", 0, ""},
        {"undoing an insertion", "a ", {"2 0 cat", "undo"}, "cat", 0, "1:2+3 "},
        {"redoing it", "a ", {"2 0 cat", "undo", "redo"}, "cat", 0, ""},
        {"another branch", "a ", {"2 0 cat", "undo", "2 0 dog", "commit"}, "cat", 0, "1:2+3 "},
        {"forgetting", "cat", {"0 3", "forget"}, "cat", 0, ""},
    };
    check_examples(EXAMPLES, COUNT_OF(EXAMPLES));
}

TEST(a_regular_expression_has_the_matches_of_each_version_as_a_text) {
    static const struct example EXAMPLES[] = {
        {"they do not overlap", "aaaa", {"1 2", "commit"}, "aa", REGEX, "0:0+2 0:2+2 "},
        {"empty ones are left out", "abc", {"0 3", "commit"}, "b*", REGEX, "0:1+1 "},
        {"quotes pair from the start", "'a' x 'b'", {"4 1", "commit"}, "'[^']*'", REGEX, ""},
        {"a lookahead sees a change", "cat!", {"3 1", "commit"}, "cat(?=!)", REGEX, ""},
        {"an anchor sees a change", "cat", {"0 0 a ", "commit"}, "^cat", REGEX, ""},
    };
    check_examples(EXAMPLES, COUNT_OF(EXAMPLES));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_occurrence_is_lost_if_the_step_breaks_it),
        cmocka_unit_test(a_step_counts_by_its_net_changes),
        cmocka_unit_test(each_version_is_judged_by_its_step_towards_the_current_text),
        cmocka_unit_test(a_regular_expression_has_the_matches_of_each_version_as_a_text),
    };
    return RUN_TESTS(tests);
}
