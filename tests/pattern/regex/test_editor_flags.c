/* The flags that make a regular expression match as people expect of an editor. */
#include "suite.h"

#include "model/oracle.h"

static void assert_replaces(const char *before, const char *pattern, unsigned flags,
                            const char *with, const char *after) {
    dynsa_text *text = text_of(before);
    dynsa_query *query = NULL;
    size_t counts[2];
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern), flags, NULL, &query));
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &counts[0]));
    assert_ok(dynsa_text_substitute_all(text, query, 0, DYNSA_END, with, strlen(with), &counts[1]));
    assert_text(text, after);
    assert_int_equal(counts[0], counts[1]);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(empty_matches_can_be_those_of_sed) {
    assert_replaces("a\nb\n", "(.*)", DYNSA_FEWER_EMPTY, "<$1>", "<a>\n<b>\n");
    assert_replaces("a\n\nb", "(.*)", DYNSA_FEWER_EMPTY, "<$1>", "<a>\n<>\n<b>");
    assert_replaces("a\r\nb\r\n", "$", DYNSA_FEWER_EMPTY, "!", "a!\r\nb!\r\n");
    assert_replaces("baaac", "a*", DYNSA_FEWER_EMPTY, "x", "xbxcx");
    assert_replaces("", "^", DYNSA_FEWER_EMPTY, "x", "x");
    assert_replaces("a\n", "(.*)", 0, "<$1>", "<a><>\n<>");
}

TEST(a_crlf_can_be_kept_whole) {
    assert_replaces("a,b\r\n", "([^,\\n]+),([^,\\n]+)", DYNSA_WHOLE_BREAKS, "$2,$1", "b,a\r\n");
    assert_replaces("a \r\nb", "\\s+$", DYNSA_WHOLE_BREAKS, "", "a\r\nb");
    assert_replaces("a\r\nb,", "[^,]{1,5000}", DYNSA_WHOLE_BREAKS, "x", "x,");
    assert_replaces("a,b\r\nc", "[,\\n]", DYNSA_WHOLE_BREAKS, ";", "a;b;c");
    assert_replaces("a\r\nb", "([^\\n]*)(\\s+)", DYNSA_WHOLE_BREAKS, "$2$1", "\r\nab");
    assert_replaces("a\r\nb\r\n", "\\r$", DYNSA_WHOLE_BREAKS, "", "a\nb\n");
    assert_replaces("a,b\r\n", "([^,\\n]+),([^,\\n]+)", DYNSA_ANY_NEWLINE, "$2,$1", "b\r,a\n");
}

static size_t widened(const char *with_lf, size_t offset) {
    size_t breaks = 0;
    for (size_t i = 0; i < offset; i++)
        breaks += with_lf[i] == '\n';
    return offset + breaks;
}

static void compare_with_lf(char *with_lf, const char *with_crlf, char *pattern) {
    const struct matches all =
        oracle_matches((struct bytes){(uint8_t *)with_lf, strlen(with_lf)},
                       (struct bytes){(uint8_t *)pattern, strlen(pattern)}, DYNSA_FEWER_EMPTY);
    dynsa_text *text = text_of(with_crlf);
    dynsa_query *query = NULL;
    dynsa_match found[100];
    size_t count = 0;
    say_bytes("text", with_crlf, strlen(with_crlf));
    say_bytes("pattern", pattern, strlen(pattern));
    assert_false(all.unknown);
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern),
                                    DYNSA_WHOLE_BREAKS | DYNSA_FEWER_EMPTY, NULL, &query));
    assert_ok(dynsa_text_find(text, query, 0, DYNSA_END, found, COUNT_OF(found), &count));
    assert_int_equal(count, all.count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(found[i].offset, widened(with_lf, all.at[i].offset));
        assert_int_equal(found[i].offset + found[i].length,
                         widened(with_lf, all.at[i].offset + all.at[i].length));
    }
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(all.at);
}

/* Two open repeats in a row can still share a CRLF, so a pattern gets one at most. */
TEST(a_text_with_crlf_then_has_the_matches_of_the_same_with_lf) {
    static const char *const SINGLE[] = {
        "a",       ",",      ".",      ".*",  "\\n", "\\s",       "\\W",  "[^,\\n]+",
        "[,\\n]+", "[^a]",   "(?s:.)", "^",   "$",   "\\b",       "\\s?", "[^\\n]*",
        "\\s{2}",  "\\p{L}", "\\P{L}", "\\N", "\\h", "[\\p{Ll}é]"};
    static const char *const OPEN[] = {"\\s+", "\\s*", "[^,]+", "(?s:.*?)", ""};
    uint64_t state = suite_seed();
    for (size_t round = 0; round < 3000; round++) {
        char with_lf[16] = "";
        char with_crlf[32] = "";
        for (size_t i = 0, at = 0; i < 12; i++) {
            with_lf[i] = "a, \n\n"[random_below(&state, 5)];
            if (with_lf[i] == '\n')
                with_crlf[at++] = '\r';
            with_crlf[at++] = with_lf[i];
        }
        const char *parts[3];
        const size_t open = random_below(&state, COUNT_OF(parts));
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            parts[i] = i == open ? OPEN[random_below(&state, COUNT_OF(OPEN))]
                                 : SINGLE[random_below(&state, COUNT_OF(SINGLE))];
        char pattern[64];
        (void)snprintf(pattern, sizeof pattern, "%s%s%s", parts[0], parts[1], parts[2]);
        compare_with_lf(with_lf, with_crlf, pattern);
    }
}

TEST(the_search_can_step_past_an_empty_match) {
    assert_replaces("a\nb\n", "(.*)", DYNSA_STEP_PAST_EMPTY, "<$1>", "<a>\n<b>\n<>");
    assert_replaces("aé", ".*?", DYNSA_STEP_PAST_EMPTY, "-", "-a-é-");
    assert_replaces("baaac", "a*", DYNSA_STEP_PAST_EMPTY, "x", "xbxcx");
    assert_replaces("a\r\n", "|\\s", DYNSA_STEP_PAST_EMPTY, "-", "-a-\r\n-");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(empty_matches_can_be_those_of_sed),
        cmocka_unit_test(a_crlf_can_be_kept_whole),
        cmocka_unit_test(a_text_with_crlf_then_has_the_matches_of_the_same_with_lf),
        cmocka_unit_test(the_search_can_step_past_an_empty_match),
    };
    return RUN_TESTS(tests);
}
