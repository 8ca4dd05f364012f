/* Regular expressions: cases that tools have got wrong, bad patterns, and who answers. */
#include "suite.h"

#include "model/allocator.h"
#include "model/compare.h"
#include "model/oracle.h"
#include "pattern/query/query.h"

struct example {
    const char *pattern, *text;
    const char *matches; /* as "start,end" */
    unsigned flags;
};

static const struct example EXAMPLES[] = {
    {"(\\d+:){2}\\d+", "at 12:30:59", "3,11", 0},
    {"x(.*z)", "x-z", "0,3", 0},
    {"<([a-f]+>)", "<b>", "0,3", 0},
    {"size +=", "size   =", "0,8", 0},
    {"ab[cd]{2}e", "abdce", "0,5", 0},
    {"(?i:o.k|ok)", "O-K", "0,3", 0},
    {"\\d\\d55", "9.15555", "2,6", 0},
    {".cdd|d", "acdd", "0,4", 0},
    {"(?:(?i)on)|Off", "ON off Off", "0,2 7,10", 0},
    {"\\Qa+b\\E", "a+b aab", "0,3", 0},
    {"cats{0}", "cat", "0,3", 0},
    {"to(ma)?to", "toto tomato", "0,4 5,11", 0},
    {"[α-γ]{2}", "xβγ", "1,5", 0},
    {"q|$", "aq\nb", "1,2 2,2 4,4", 0},
    {"end$", "end\r\nend", "0,3 5,8", 0},
    {"a\\s+b", "a \n\n b", "0,6", 0},
    {"(?<=\\$)\\w+", "$pay pay", "1,4", 0},
    {"a.c", "a\377c abc", "4,7", 0},
    {"(?=a)b?a", "a", "0,1", 0},
    {"(a|)a*a", "a", "0,1", 0},
    {".*a", "\377a", "1,2", 0},
    {"aW|a", "a\377 and a long way on", "0,1 3,4 7,8 15,16", 0},
    {"b*\\nc", "\r\nc", "1,3", 0},
    {"a\\Kb", "ab b", "1,2", 0},
    {"maß", "MAẞ Mass", "0,5", DYNSA_IGNORE_CASE},
    {"k", "\u212A", "0,3", DYNSA_IGNORE_CASE},
    {"ca(t|tch)", "catch scat cat", "0,5 11,14", DYNSA_WHOLE_WORD},
    {"f\\(", "f(x) gf(", "0,2", DYNSA_WHOLE_WORD},
    {"(?x) a b # comment", "ab abc", "0,2", DYNSA_WHOLE_WORD},
    {"a\\nb", "a\r\nb a\rb a\nb", "0,4 5,8 9,12", DYNSA_ANY_NEWLINE},
    {"a\\n\\nb", "a\r\nb", "", DYNSA_ANY_NEWLINE},
    {"a[\\n]b", "a\r\nb a\nb", "5,8", DYNSA_ANY_NEWLINE},
    {"(?<=a|\\n)b", "\rb\r\nb", "1,2 4,5", DYNSA_ANY_NEWLINE},
};

enum { PADDING = 30000 };

static dynsa_query *regex_of(const char *pattern, unsigned flags) {
    dynsa_query *query = NULL;
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern), flags, NULL, &query));
    return query;
}

static void assert_matches(const dynsa_text *text, const dynsa_query *query, const char *expected) {
    dynsa_match matches[8];
    char listed[200] = "";
    size_t count = 0;
    assert_ok(dynsa_text_find(text, query, PADDING, DYNSA_END, matches, COUNT_OF(matches), &count));
    for (size_t i = 0, at = 0; i < count; i++)
        at += (size_t)sprintf(listed + at, "%s%zu,%zu", i ? " " : "", matches[i].offset - PADDING,
                              matches[i].offset + matches[i].length - PADDING);
    assert_string_equal(listed, expected);
}

TEST(examples_hold_scanned_and_indexed_with_and_without_the_jit) {
    for (const struct example *example = EXAMPLES; example < EXAMPLES + COUNT_OF(EXAMPLES);
         example++) {
        struct bytes all = repeated("~;~;~;~;~\n", PADDING / 10);
        all.data = splice(all.data, 1, PADDING, PADDING, 0, example->text, strlen(example->text));
        dynsa_text *text = indexed_text(all.data, PADDING + strlen(example->text));
        dynsa_query *query = regex_of(example->pattern, example->flags);
        for (size_t way = 0; way < 4; way++) {
            query->route = way % 2 ? BY_INDEX : BY_SCAN;
            query->regex->jit &= way < 2;
            assert_matches(text, query, example->matches);
        }
        dynsa_query_free(query);
        dynsa_text_free(text);
        free(all.data);
    }
}

TEST(the_index_answers_where_a_pattern_has_something_rare) {
    static const char *const PATTERNS[] = {
        "[A-Z]+_RESUME", "ERR_SYS|PM_RES|LINK_RST", "\\wAh\\b",
        "\\p{Greek}",    "^static \\w+_probe\\(",   "(?i)COPYRIGHT.*19\\d\\d",
        "https?://\\S+", "lock\\(.*\\n.*unlock",    "\\t+$"};
    static const char RARE[] =
        "\nPM_RESUME mAh λ http://x copyright 1999 lock(\nunlock\t\nstatic a_probe(\n";
    struct bytes all = random_words(2000000, suite_seed());
    memcpy(all.data + 1000000, RARE, sizeof RARE - 1);
    for (size_t stride = 1; stride <= 2; stride++) {
        dynsa_text *text = indexed_with(
            (dynsa_options){.size = sizeof(dynsa_options), .index_stride = stride}, all);
        for (size_t i = 0; i < (stride == 1 ? COUNT_OF(PATTERNS) : 2); i++) {
            dynsa_query *query = regex_of(PATTERNS[i], 0);
            size_t count = 0;
            steps.scanned = 0;
            assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
            assert_int_equal(count, 1);
            assert_few_steps(scanned, all.length / 100);
            dynsa_query_free(query);
        }
        dynsa_text_free(text);
    }
    free(all.data);
}

static void assert_refused(struct bytes pattern, dynsa_status status, size_t offset,
                           const char *words) {
    dynsa_pattern_error error;
    dynsa_query *query = NULL;
    assert_int_equal(dynsa_query_new_regex(NULL, pattern.data, pattern.length, 0, NULL, &query),
                     status);
    assert_int_equal(
        dynsa_query_new_regex(NULL, pattern.data, pattern.length, DYNSA_WHOLE_WORD, &error, &query),
        status);
    assert_null(query);
    assert_int_equal(error.offset, offset);
    assert_non_null(strstr(error.message, words));
    free(pattern.data);
}

TEST(a_bad_pattern_gets_its_offset_and_a_message) {
    assert_refused(repeated("ab(c", 1), DYNSA_ERROR_PATTERN, 4, "parenthesis");
    const size_t past = oracle_knows_newer_syntax(); /* PCRE2 10.47 points past the fault */
    assert_refused(repeated("a)(b", 1), DYNSA_ERROR_PATTERN, 1 + past, "parenthesis");
    assert_refused(repeated("a\377", 1), DYNSA_ERROR_PATTERN, 1, "UTF-8");
    assert_refused(repeated("ab\\G", 1), DYNSA_ERROR_PATTERN, 2, "not supported");
    assert_refused(repeated("a(*SKIP)", 1), DYNSA_ERROR_PATTERN, 1, "not supported");
    assert_refused(repeated("(", 5000), DYNSA_ERROR_PATTERN, DYNSA_NESTING_LIMIT + 1, "nested");
    assert_refused(repeated("a", DYNSA_REGEX_LIMIT + 1), DYNSA_ERROR_LIMIT, DYNSA_REGEX_LIMIT,
                   "too long");
    dynsa_query *query = NULL;
    assert_int_equal(dynsa_query_new_regex(NULL, "a", 1, DYNSA_OVERLAPPING, NULL, &query),
                     DYNSA_ERROR_ARGUMENT);
}

static void assert_runs_away(const char *pattern, const char *unit, size_t times, const char *end) {
    struct bytes line = repeated(unit, times);
    line.data = splice(line.data, 1, line.length, line.length, 0, end, strlen(end));
    dynsa_text *text = NULL;
    dynsa_search *search = NULL;
    dynsa_query *query = regex_of(pattern, 0);
    size_t count = 7;
    assert_ok(dynsa_text_new(NULL, line.data, line.length + strlen(end), &text));
    assert_int_equal(dynsa_text_substitute_all(text, query, 0, DYNSA_END, "", 0, &count),
                     DYNSA_ERROR_LIMIT);
    assert_int_equal(dynsa_text_length(text), line.length + strlen(end));
    assert_ok(dynsa_search_new(text, query, &search));
    assert_int_equal(dynsa_search_advance(search, DYNSA_UNTIL_DONE), DYNSA_ERROR_LIMIT);
    assert_int_equal(dynsa_search_count(search, 0, DYNSA_END, &count), DYNSA_ERROR_LIMIT);
    assert_int_equal(count, 7);
    edit_and_commit(text, 0, dynsa_text_length(text), "b");
    assert_ok(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
    dynsa_search_free(search);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(line.data);
}

TEST(a_pattern_that_runs_away_ends_in_an_error) {
    assert_runs_away("(a+)+$", "a", 5000, "!");
    assert_runs_away("(\\w+\\s?)+;(?<!d ;)", "word ", 20000, ";");
    assert_runs_away("(?*(a|a?)){40}b", "a", 100, "b");
}

TEST(no_search_copies_the_text) {
    const dynsa_options options = allocator_options();
    const struct bytes words = random_words(4000000, suite_seed());
    dynsa_text *text = NULL;
    dynsa_query *query = regex_of("[^q]{3}\\s+\\w+ing\\s", 0);
    assert_ok(dynsa_text_new(&options, words.data, words.length, &text));
    for (size_t at = 0; at < words.length; at += 3000)
        assert_ok(dynsa_text_replace(text, at, 1, "x", 1));
    size_t count = 0;
    const size_t before = allocator_state.peak = allocator_state.bytes;
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    assert_in_range(allocator_state.peak - before, 1, 100000);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

static void compare_on_words(struct script *script) {
    struct bytes words = random_words(12000, choose(script, 1000));
    dynsa_text *text = indexed_text(words.data, words.length);
    for (size_t round = 0; round < 20 && script->left; round++) {
        const size_t at = choose(script, words.length);
        words.data[at] = '\n';
        edit_and_commit(text, at, 1, "\n");
        catch_up(text);
        const struct bytes pattern = choose_regex(script, words);
        compare_finding(script, text, words, pattern, REGEX);
        free(pattern.data);
    }
    dynsa_text_free(text);
    free(words.data);
}

TEST(the_index_answers_a_good_share_of_the_patterns_of_the_grammar) {
    play_random(compare_on_words, 25);
    print_message("The index answered %zu of %zu.\n", regexes_compared.by_index,
                  regexes_compared.all);
    assert_true(regexes_compared.all > 100 && regexes_compared.by_index > regexes_compared.all / 3);
}

TEST(an_atomic_group_keeps_to_its_first_branch) {
    static const char PATTERN[] = "a\\pL(?>a\\N{2,}a||x)a";
    dynsa_text *text = text_of("aaaa aaa aaa aaaa");
    dynsa_query *query = NULL;
    dynsa_match match;
    size_t found = 0;
    assert_ok(dynsa_query_new_regex(NULL, PATTERN, strlen(PATTERN), 0, NULL, &query));
    assert_ok(dynsa_text_find(text, query, 0, DYNSA_END, &match, 1, &found));
    assert_true(found == 1 && match.offset == 13);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(examples_hold_scanned_and_indexed_with_and_without_the_jit),
        cmocka_unit_test(the_index_answers_where_a_pattern_has_something_rare),
        cmocka_unit_test(a_bad_pattern_gets_its_offset_and_a_message),
        cmocka_unit_test(a_pattern_that_runs_away_ends_in_an_error),
        cmocka_unit_test(no_search_copies_the_text),
        cmocka_unit_test(the_index_answers_a_good_share_of_the_patterns_of_the_grammar),
        cmocka_unit_test(an_atomic_group_keeps_to_its_first_branch),
    };
    return RUN_TESTS(tests);
}
