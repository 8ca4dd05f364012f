/* Regular expressions whose tries read far: what they cost, and when they are given up.
 *
 * The library's clocks are replaced by one that counts steps, so no result depends on the machine.
 */
#include "suite.h"

#include "base/system/system.h"
#include "model/compare.h"
#include "model/oracle.h"
#include "pattern/query/query.h"

/* What the clock charges, in nanoseconds: for a byte of a window, and for a start. */
static uint64_t byte_time, start_time;
static uint64_t failing_clocks; /* a bit for each */

int64_t __wrap_system_time(enum system_clock clock);  /* NOLINT */
int64_t __wrap_system_time(enum system_clock clock) { /* NOLINT */
    if (failing_clocks >> clock & 1)
        return 0;
    return 1000000 + (int64_t)((steps.subject * byte_time + steps.tried * start_time) / 1000);
}

static int set_usual_times(void **state) {
    (void)state;
    byte_time = 4;
    start_time = 0;
    failing_clocks = 0;
    return 0;
}

static struct bytes joined(const char *before, const char *unit, size_t times, const char *after) {
    struct bytes all = repeated(unit, times);
    all.data = splice(all.data, 1, all.length, all.length, 0, after, strlen(after));
    all.length += strlen(after);
    all.data = splice(all.data, 1, all.length, 0, 0, before, strlen(before));
    all.length += strlen(before);
    return all;
}

static dynsa_query *regex_of(const char *pattern, unsigned flags) {
    dynsa_query *query = NULL;
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern), flags, NULL, &query));
    return query;
}

static dynsa_status count_in_slices(dynsa_text *text, const dynsa_query *query, size_t *count) {
    dynsa_search *search = NULL;
    dynsa_status status = dynsa_search_new(text, query, &search);
    while (status == DYNSA_OK || status == DYNSA_PENDING)
        if ((status = dynsa_search_advance(search, 1000)) == DYNSA_OK)
            break;
    if (status == DYNSA_OK)
        status = dynsa_search_count(search, 0, DYNSA_END, count);
    dynsa_search_free(search);
    return status;
}

struct example {
    const char *pattern;
    const char *before, *unit; /* the text is `before`, 300 KB of the unit, and `after` */
    const char *after;
    size_t count;
    size_t passes; /* over the text that a count may give to PCRE2; 0 if it needs none */
    unsigned flags;
};

static const struct example EXAMPLES[] = {
    /* What a match must have is not there. */
    {".*TODO", "", "var a=1;", "", 0, 0, 0},
    {"\\S+@\\S+", "", "QUJD+/9z", "", 0, 0, 0},
    {"(?s).*?kmalloc", "", "int a;\n", "", 0, 0, 0},
    {"(\\w+\\s?)+;", "", "word ", "!", 0, 0, 0},
    /* PCRE2 skips the starts of a run. */
    {".*TODO", "TODO", "var a=1;", "", 1, 3, 0},
    {".*TODO", "", "var a=1;", "TODO", 1, 3, 0},
    {".*TODO", "\377", "var é=1;", "TODO;", 1, 3, 0},
    {".*TODO", "", "a TODOS;", "", 0, 3, DYNSA_WHOLE_WORD},
    {"\\S+@\\S+\\.com", "a@b.com ", "QUJD+/9z", "@.com", 1, 3, 0},
    {"\\w+(?=\\()", "", "abcdefgh", ";(", 0, 3, 0},
    {".*user\\d+,", "", "\"user1\":2,", "", 0, 3, 0},
    {"(?s).*?kmalloc", "", "int a;\n", "kmalloc;", 1, 3, 0},
    {"(?s).*\\.gif", "a.gif\n", "short\n", "", 1, 3, 0},
    {"[^@]+@[^@]+\\.com", "", "no mail\n", "@.com", 0, 3, 0},
    {"function.*\\d;;\\w", "", "function(){1;;}", "", 0, 3, 0},
    {"(var|function).*\\d;;\\w", "", "function(){1;;}", "", 0, 3, 0},
    {".*(?:a|bc)+;;\\w", "", "function(){a;;}", "", 0, 12, 0},
    /* That it does is only learnt by trying. */
    {".*\\n.*x", "", "var a=1;", "x\r\n", 0, 40, DYNSA_ANY_NEWLINE},
    {"word.*;(?:,\\d+)*\\w", "", "word ", ";!\n;x", 0, 60, 0},
};

static void assert_answer(const struct example *example, dynsa_status status, size_t count,
                          size_t most_bytes) {
    if (status != DYNSA_OK || count != example->count || steps.subject > most_bytes + 1000)
        fail_msg("%s: %s, %zu matches, %zu bytes", example->pattern, dynsa_status_text(status),
                 count, (size_t)steps.subject);
    steps = (struct steps){0};
}

TEST(what_pcre2_reads_a_few_times_is_read_a_few_times) {
    for (const struct example *example = EXAMPLES; example < EXAMPLES + COUNT_OF(EXAMPLES);
         example++) {
        const struct bytes all =
            joined(example->before, example->unit, 300000 / strlen(example->unit), example->after);
        dynsa_text *text = indexed_text(all.data, all.length);
        dynsa_query *query = regex_of(example->pattern, example->flags);
        size_t count = SIZE_MAX;
        steps = (struct steps){0};
        for (query->route = CHEAPEST; query->route <= BY_SCAN; query->route++) {
            const dynsa_status status = dynsa_text_count(text, query, 0, DYNSA_END, &count);
            assert_answer(example, status, count, example->passes * all.length);
        }
        const dynsa_status status = count_in_slices(text, query, &count);
        assert_answer(example, status, count,
                      3 * example->passes * all.length); /* its windows grow more slowly */
        dynsa_query_free(query);
        dynsa_text_free(text);
        free(all.data);
    }
}

TEST(classes_that_are_kept_within_a_line_are_still_skipped_through) {
    static const char *const CLASSES[] = {"[\\s\\S]", "[\\w\\W]", "[\\w\\s=;]", "[^ ]",
                                          "[^-]",     "[^]]",     "(?s)."};
    const struct bytes line = joined("", "a=1;", 75000, "x;;");
    for (size_t i = 0; i < COUNT_OF(CLASSES); i++) {
        char pattern[32];
        dynsa_query *query = NULL;
        dynsa_text *text = NULL;
        size_t count = 1;
        (void)snprintf(pattern, sizeof pattern, "%s*\\d;;", CLASSES[i]);
        assert_ok(dynsa_query_new_line_regex(NULL, pattern, strlen(pattern), 0, DYNSA_LINES_APART,
                                             NULL, &query));
        assert_ok(dynsa_text_new(NULL, line.data, line.length, &text));
        query->regex->prefilter.count = 0;
        steps = (struct steps){0};
        assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
        assert_true(!count && query->regex->linear);
        assert_in_range(steps.subject, line.length, 2 * line.length);
        dynsa_query_free(query);
        dynsa_text_free(text);
    }
    free(line.data);
}

TEST(a_minified_file_does_not_fail_the_count_of_a_workspace) {
    const struct bytes line = joined("TODO", "var a=1;", 40000, "");
    dynsa_workspace *workspace = NULL;
    dynsa_query *query = regex_of(".*TODO", 0);
    assert_ok(dynsa_workspace_new(NULL, &workspace));
    assert_ok(dynsa_workspace_put(workspace, "a.min.js", line.data, line.length));
    assert_ok(dynsa_workspace_put(workspace, "b.c", "x; // TODO\n", 11));
    for (size_t indexed = 0; indexed < 2; indexed++) {
        size_t count = 0;
        steps = (struct steps){0};
        assert_ok(dynsa_workspace_count(workspace, query, &count));
        assert_int_equal(count, 2);
        assert_in_range(steps.subject, line.length, 3 * line.length);
        assert_ok(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    }
    dynsa_query_free(query);
    dynsa_workspace_free(workspace);
    free(line.data);
}

/* No shortcut helps this pattern: each try reads to the end of its run of letters. */
#define QUADRATIC "(?=a)a*+\\s"

TEST(a_slice_ends_with_the_try_that_uses_up_its_budget) {
    const struct bytes line = joined("", "a", 1000000, "! a ");
    dynsa_text *text = NULL;
    dynsa_search *search = NULL;
    dynsa_query *query = regex_of(QUADRATIC, 0);
    size_t slices = 0;
    byte_time = 0;
    start_time = 1000000;
    assert_ok(dynsa_text_new(NULL, line.data, line.length, &text));
    assert_ok(dynsa_search_new(text, query, &search));
    for (dynsa_status status = DYNSA_PENDING; status != DYNSA_ERROR_LIMIT; slices++) {
        const uint64_t before = steps.tried;
        assert_int_equal(status, DYNSA_PENDING);
        status = dynsa_search_advance(search, 1000);
        assert_in_range(steps.tried - before, 1, 2);
    }
    assert_in_range(slices, 200, 1000);
    dynsa_search_free(search);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(line.data);
}

/* Counts after so many bytes that cost nothing, in a run whose tries take so long in all. */
static dynsa_status count_after(size_t cheap_bytes, uint64_t milliseconds) {
    enum { RUN = 20000 };
    struct bytes all = repeated("-", cheap_bytes);
    const struct bytes run = joined("", "a", RUN, "! a ");
    all.data = splice(all.data, 1, all.length, all.length, 0, run.data, run.length);
    dynsa_text *text = NULL;
    dynsa_query *query = regex_of("(?=a)a*+(?!!)", 0);
    size_t count = 0;
    byte_time = 0;
    start_time = milliseconds * 1000000 / RUN;
    assert_ok(dynsa_text_new(NULL, all.data, all.length + run.length, &text));
    const dynsa_status status = dynsa_text_count(text, query, 0, DYNSA_END, &count);
    assert_true(status != DYNSA_OK || count == 1);
    assert_int_equal(count_in_slices(text, query, &count), status);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(all.data);
    free(run.data);
    return status;
}

TEST(time_that_was_not_needed_earlier_in_the_text_is_saved_up_to_a_cap) {
    assert_ok(count_after(0, 300));
    assert_int_equal(count_after(0, 1500), DYNSA_ERROR_LIMIT);
    assert_ok(count_after(1000000, 1500));
    assert_int_equal(count_after(10000000, 9000), DYNSA_ERROR_LIMIT);
}

static void compare_on_long_lines(struct script *script) {
    struct bytes words = random_words(11000, choose(script, 1000));
    for (size_t at = 0; at < words.length; at++)
        if (words.data[at] == '\n' && at % 97)
            words.data[at] = (uint8_t) " ,-"[at % 3];
    dynsa_text *text = indexed_text(words.data, words.length);
    for (size_t round = 0; round < 4 && script->left; round++) {
        static const char *const STARTS[] = {"",     ".*",    ".*?",  "(?s).*",
                                             "\\S+", "[^,]+", "(.+)", "e.*"};
        const char *start = STARTS[choose(script, COUNT_OF(STARTS))];
        struct bytes pattern = choose_regex(script, words);
        pattern.data = splice(pattern.data, 1, pattern.length, 0, 0, start, strlen(start));
        pattern.length += strlen(start);
        compare_finding(script, text, words, pattern, REGEX);
        free(pattern.data);
    }
    dynsa_text_free(text);
    free(words.data);
}

/* The referee takes DYNSA_ERROR_LIMIT for a wrong answer wherever its model has finished. */
TEST(patterns_of_the_grammar_are_not_refused_on_long_lines) {
    play_random(compare_on_long_lines, suite_rounds(40));
    assert_true(regexes_compared.all > suite_rounds(30));
}

static void assert_runs_away(const char *pattern, struct bytes bytes) {
    dynsa_text *text = text_of((const char *)bytes.data);
    dynsa_query *query = regex_of(pattern, 0);
    size_t count = 0;
    assert_int_equal(dynsa_text_count(text, query, 0, DYNSA_END, &count), DYNSA_ERROR_LIMIT);
    assert_int_equal(count_in_slices(text, query, &count), DYNSA_ERROR_LIMIT);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(bytes.data);
}

TEST(a_runaway_is_stopped_whichever_clocks_fail) {
    const uint64_t failing[] = {bit(THREAD_CLOCK), bit(STEADY_CLOCK), UINT64_MAX};
    byte_time = 0;
    start_time = 1000000;
    for (size_t i = 0; i < COUNT_OF(failing); i++) {
        failing_clocks = failing[i];
        steps = (struct steps){0};
        assert_runs_away(QUADRATIC, joined("", "a", 1000000, "! a "));
        assert_in_range(steps.tried, 1, 50000);
    }
    assert_runs_away("(a+)+\\s", joined("", "a", 60, "! a "));
}

TEST(with_no_clock_a_budget_allows_one_step_and_the_work_still_ends) {
    const struct bytes words = random_words(300000, suite_seed());
    dynsa_text *text = NULL;
    dynsa_query *query = regex_of("\\w+\\n", 0);
    size_t counts[2] = {0, 1};
    size_t calls = 1;
    failing_clocks = UINT64_MAX;
    assert_ok(dynsa_text_new(&(dynsa_options){.flags = DYNSA_NO_THREADS}, words.data, words.length,
                             &text));
    while (dynsa_text_index(text, 60000000) == DYNSA_PENDING)
        calls++;
    assert_true(calls > 10 && statistics_of(text).indexed_bytes == words.length);
    assert_ok(count_in_slices(text, query, &counts[0]));
    failing_clocks = 0;
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &counts[1]));
    assert_int_equal(counts[0], counts[1]);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(what_pcre2_reads_a_few_times_is_read_a_few_times, set_usual_times),
        cmocka_unit_test_setup(classes_that_are_kept_within_a_line_are_still_skipped_through,
                               set_usual_times),
        cmocka_unit_test_setup(a_minified_file_does_not_fail_the_count_of_a_workspace,
                               set_usual_times),
        cmocka_unit_test(a_slice_ends_with_the_try_that_uses_up_its_budget),
        cmocka_unit_test(time_that_was_not_needed_earlier_in_the_text_is_saved_up_to_a_cap),
        cmocka_unit_test_setup(patterns_of_the_grammar_are_not_refused_on_long_lines,
                               set_usual_times),
        cmocka_unit_test(a_runaway_is_stopped_whichever_clocks_fail),
        cmocka_unit_test_setup(with_no_clock_a_budget_allows_one_step_and_the_work_still_ends,
                               set_usual_times),
    };
    return RUN_TESTS(tests);
}
