/* What a pattern means to dynsa-grep. The right answers are ripgrep's, but these tests need no rg.
 */
#include "grep/comparing.h"

#include <unistd.h>

struct example {
    const char *arguments, *text, *expected;
};

/* Searches a folder that has the text: with no index, and then by one. */
static void assert_examples(const struct example *examples, size_t count) {
    assert_succeeds("mkdir tree");
    assert_int_equal(chdir("tree"), 0);
    for (const struct example *example = examples; example < examples + count; example++) {
        write_file("file", example->text, strlen(example->text));
        (void)run(GREP "--remove-index");
        for (size_t indexed = 0; indexed < 2; indexed++) {
            if (indexed)
                index_until_trusted();
            const int status = run("PATH= " GREP "-I %s .", example->arguments);
            if (status != !*example->expected || strcmp(output, example->expected) != 0)
                fail_msg("%s gives %d, and prints:\n%s", example->arguments, status, output);
        }
    }
}

TEST(words_classes_and_case_are_those_of_ripgrep) {
    static const struct example EXAMPLES[] = {
        {"'\\<total\\>'", "total = 1\nsubtotal\n", "total = 1\n"},
        {"'\\bमेरा\\b'", "मेरा नाम\n", "मेरा नाम\n"},
        {"-o '\\w+'", "मेरा नाम\n", "मेरा\nनाम\n"},
        {"'[^[:print:]]'", "naïve\nplain\n", "naïve\n"},
        {"'[[:alpha:]]'", "αβγ\n", ""},
        {"'\\p{Han}'", "かな、です。\n", ""},
        {"'[a-c[x-z]]'", "x\n", "x\n"},
        {"-e '[a-z--a]' -e '[a-z&&x]'", "a\n", ""},
        {"-i '\\p{Lu}'", "abc\n", "abc\n"},
        {"-o 'a|\\n'", "ab\n", "a\n"},
        {"-o '(a*|b)*'", "ab\n", "ab\n"},
        {"-c '(?-u:\\xE9)'", "caf\xE9\ncafé\n", "1\n"},
        {"-U -m1 'a\\nb'", "a\nb\na\nb\na\nb\n", "a\nb\n"},
        {"-e '(a)t' -e '(f)oo' -o -r '$2'", "foo\n", "f\n"},
        {"-C1 -A2 c", "a\nb\nc\nd\ne\nf\n", "b\nc\nd\ne\n"}};
    assert_examples(EXAMPLES, COUNT_OF(EXAMPLES));
}

TEST(lookaround_and_backreferences_work_and_p_gives_the_meaning_of_pcre2) {
    static const struct example EXAMPLES[] = {
        {"-o '(?<=x )\\<\\w+'", "x मेरा\n", "मेरा\n"},
        {"-o -e '(a)\\1' -e '(b)\\1'", "ab aa bb\n", "aa\nbb\n"},
        {"-o '(?<word>\\w)(?=!)' -r '<$word>'", "ab!\n", "<b>\n"},
        {"-o 'a\\Kb'", "ab\n", "b\n"},
        {"-P '\\<a'", "<a\na\n", "<a\n"},
        {"-P '[[:alpha:]]'", "αβγ\n", "αβγ\n"},
        {"-P 'a*+a'", "aaa\n", ""}};
    assert_examples(EXAMPLES, COUNT_OF(EXAMPLES));
}

TEST(no_pattern_of_ripgrep_takes_too_long) {
    assert_succeeds("mkdir tree; cd tree; { echo 'x y;'; printf 'words %.0s' $(seq 30); echo '!;'; "
                    "echo 'a b;'; } >prose;"
                    "{ printf 'function(){return x}%.0s' $(seq 5000); echo; echo 'function return "
                    "1'; } >minified");
    assert_int_equal(chdir("tree"), 0);
    for (size_t indexed = 0; indexed < 2; indexed++) {
        assert_prints(GREP "-n '^(\\w+\\s?)+;'", "prose:1:x y;\nprose:3:a b;\n");
        assert_prints(GREP "-o '^(\\w+\\s?)+;' -r '$1'", "prose:y\nprose:b\n");
        assert_prints(GREP "-n 'function.*return.*\\d'", "minified:2:function return 1\n");
        index_until_trusted();
    }
}

TEST(more_patterns_than_pcre2_can_hold_are_searched) {
    assert_prints("seq -f 'name%g;' 9000 >patterns; printf 'name9001;\\nname8999;\\n' >file;" GREP
                  "-if patterns file",
                  "name8999;\n");
    assert_int_equal(run(GREP "'((a{1000}){1000}){1000}' file"), 2);
    assert_contains(output, "the pattern is too large");
}

TEST(a_match_long_before_a_nul_is_printed_with_a_warning) {
    assert_succeeds("mkdir tree; cd tree; { echo ERROR; seq 30000; printf '\\0'; } >log");
    assert_int_equal(chdir("tree"), 0);
    for (size_t indexed = 0; indexed < 2; indexed++) {
        assert_prints(GREP "ERROR", "log:ERROR\nlog: WARNING: stopped searching binary file after "
                                    "match (found \"\\0\" byte around offset 168900)\n");
        index_until_trusted();
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(words_classes_and_case_are_those_of_ripgrep),
        FIXTURE(lookaround_and_backreferences_work_and_p_gives_the_meaning_of_pcre2),
        FIXTURE(no_pattern_of_ripgrep_takes_too_long),
        FIXTURE(more_patterns_than_pcre2_can_hold_are_searched),
        FIXTURE(a_match_long_before_a_nul_is_printed_with_a_warning),
    };
    return RUN_TESTS(tests);
}
