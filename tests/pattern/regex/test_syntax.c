/* Syntax that depends on the version of PCRE2, and syntax that no version has yet. */
#include "suite.h"

#include "model/oracle.h"
#include "pattern/query/query.h"
#include "pattern/regex/engine.h"
#include "pattern/regex/lexer.h"

enum { PADDING = 30000 };

/* As a flag beside the library's. */
#define APART 0x40000000U

static void assert_count(const char *pattern, unsigned flags, const char *subject,
                         size_t expected) {
    struct bytes all = repeated("~;~;~;~;~\n", PADDING / 10);
    all.data = splice(all.data, 1, PADDING, PADDING, 0, subject, strlen(subject));
    dynsa_text *text = indexed_text(all.data, PADDING + strlen(subject));
    dynsa_query *query = NULL;
    assert_ok(flags & APART
                  ? dynsa_query_new_line_regex(NULL, pattern, strlen(pattern), flags & ~APART,
                                               DYNSA_LINES_APART, NULL, &query)
                  : dynsa_query_new_regex(NULL, pattern, strlen(pattern), flags, NULL, &query));
    for (query->route = BY_INDEX; query->route <= BY_SCAN; query->route++) {
        size_t count = 0;
        assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
        assert_int_equal(count, expected);
    }
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(all.data);
}

TEST(the_syntax_of_pcre2_10_47_gives_its_answers) {
    if (!oracle_knows_newer_syntax()) {
        assert_null(getenv("NEWER_PCRE2")); /* the run that is there for this test */
        skip();
    }
    assert_count("\\N{ U+41 }BC", 0, "ABC", 1);
    assert_count("(?ir)foo[^\\x{80}-\\x{10ffff}]bar", 0, "fookbar", 1);
    assert_count("(?as)foo.bar", APART, "foo\nbar", 0);
    assert_count("foo(?[ ![a] ])bar", APART, "foo\nbar", 0);
    assert_count("(?ax) foo \n bar", DYNSA_ANY_NEWLINE, "foobar", 1);
    assert_count("\U00010428", DYNSA_IGNORE_CASE, "\U00010400",
                 1); /* its Unicode may be newer than ours */
    assert_count("foo(?[ [a-z] - [aeiou] ])bar", DYNSA_WHOLE_WORD, "fooxbar fooabar", 1);
    assert_count("(?i)foo(?[ \\pL & ![a-z] ])+\\nb", DYNSA_ANY_NEWLINE, "fooé北\r\nb fooK\nb", 1);
    assert_count("foo(?[ ![a] ])bar", DYNSA_WHOLE_WORD | APART, "foo\nbar foo\tbar", 1);
    assert_count("foo(?[ [a] & [b] ])?", DYNSA_WHOLE_WORD, "foo fooa", 1);
    assert_count("(CHAN|LINE)[ab]{0,2}", 0, "LINE", 1);
    assert_count("(?aW)foo\\Wbar", 0, "fooébar", 1);
    assert_count("(fo(o))(?1(2))\\2bar", DYNSA_WHOLE_WORD, "foofooobar", 1);
    assert_count("(?<=fo{1,3})bar", 0, "fooobar foooobar", 1);
}

TEST(what_would_crash_a_newer_pcre2_beside_an_invalid_byte_is_avoided) {
    assert_count("foo\\X{0,3}+bar", 0, "fooé\377bar foo123bar", 1);
    if (!oracle_knows_newer_syntax())
        return;
    static const char INTERPRETED[] = "(?*a)(?<=\\w{1,3})";
    dynsa_pattern_error error;
    dynsa_query *query = NULL;
    assert_int_equal(
        dynsa_query_new_regex(NULL, INTERPRETED, strlen(INTERPRETED), 0, &error, &query),
        DYNSA_ERROR_PATTERN);
    assert_non_null(strstr(error.message, "JIT"));
}

TEST(braces_are_a_repeat_or_plain_text_as_the_running_pcre2_has_it) {
    const bool loose = engine_version() >= PCRE2_10_43;
    assert_count("food{,2}bar", 0, "foobar", loose);
    assert_count("food{,2}bar", 0, "food{,2}bar", !loose);
    assert_count("(?s)foo.{ 2 }bar", APART, "foo--bar", loose);
    assert_count("(?s)foo.{U+41}", APART, "foo-{UU41}", 1);
}

static enum lexeme_kind last_kind(const char *pattern) {
    struct lexer lexer = lexer_of((const uint8_t *)pattern, strlen(pattern), false, 1047);
    enum lexeme_kind kind = CHARACTER;
    while (kind != PATTERN_END && kind != UNKNOWN)
        kind = lexer_next(&lexer).kind;
    return kind;
}

/* PCRE2 refuses these today, so only the lexer can be asked. */
TEST(syntax_of_a_later_pcre2_is_not_taken_for_something_else) {
    static const char *const LATER[] = {"a\\yb",      "[a\\q{]}]", "(?z)a",      "(?aX:a)",
                                        "(?~a)",      "(?P!a)",    "\\N{SPACE}", "\\x{4_1}",
                                        "(?[ \\y ])", "(?[ [a] )", "(?<=a))",    "((?&n)"};
    for (size_t i = 0; i < COUNT_OF(LATER); i++)
        assert_int_equal(last_kind(LATER[i]), UNKNOWN);
    assert_int_equal(last_kind("(?aWi-r:\\N{ U+41 }\\N{2}(?[ ([a]) - [)] ])(?1(1,'n')))"),
                     PATTERN_END);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_syntax_of_pcre2_10_47_gives_its_answers),
        cmocka_unit_test(what_would_crash_a_newer_pcre2_beside_an_invalid_byte_is_avoided),
        cmocka_unit_test(braces_are_a_repeat_or_plain_text_as_the_running_pcre2_has_it),
        cmocka_unit_test(syntax_of_a_later_pcre2_is_not_taken_for_something_else),
    };
    return RUN_TESTS(tests);
}
