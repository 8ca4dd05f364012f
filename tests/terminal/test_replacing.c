/* Replacing in the real editor gives what other editors give. */
#include "pane.h"

static const struct {
    const char *before, *keys, *count, *after;
} ALL_AT_ONCE[] = {
    {"a,b\n", "C-t M-e , Enter '\\n'", "1", "a\nb\n"},
    {"a,b\r\n", "C-t M-e , Enter '\\n\\t\\\\'", "1", "a\r\n\t\\b\r\n"},
    {"a,b\n", "C-t , Enter '\\n'", "1", "a\\nb\n"},
    {"a,b\r\n", "C-t , Enter M-Enter", "1", "a\r\nb\r\n"},
    {"a\r\nb", "C-t a C-o Enter C-o C-o", "1", "\r\n\r\nb"},
    {"foo_bar\n", "C-t M-e '(\\w+)_(\\w+)' Enter '\\U$1\\E\\u\\2'", "1", "FOOBar\n"},
    {"cat Cat CAT\n", "C-t M-i cat Enter M-k dog", "3", "dog Dog DOG\n"},
    {"a,b\r\n", "C-t M-e '([^,\\n]+),([^,\\n]+)' Enter '$2,$1'", "1", "b,a\r\n"},
    {"a\r\nb\r\n", "C-t M-e '\\r' Enter", "2", "a\nb\n"},
    {"a\nb\n", "C-t M-e '(.*)' Enter '<$1>'", "2", "<a>\n<b>\n"},
    {"a\nb\n", "C-t M-e '$' Enter '!'", "2", "a!\nb!\n"},
    {"a\nb\nc\n", "S-Down S-End C-t M-e '$' Enter '!'", "2", "a!\nb!\nc\n"},
    {"a\nb\nc\n", "S-Down S-Down C-t M-e '^' Enter '>'", "2", ">a\n>b\nc\n"},
    {"concat cat\n", "Right Right Right S-End C-t M-w cat Enter dog", "1", "concat dog\n"},
    {"self.x = x\n", "End S-Left S-Left S-Left S-Left S-Left C-t M-e '(?<!\\.)x' Enter y", "1",
     "self.x = y\n"},
    {"ab cd ef\n", "Right S-Right S-Right S-Right S-Right S-Right S-Right C-t M-e '\\w+' Enter x",
     "1", "ab x ef\n"},
    {"aaaaa\n", "C-f M-o aa C-t b", "2", "bba\n"}};

TEST(all_that_is_counted_is_replaced_in_one_step) {
    for (size_t i = 0; i < COUNT_OF(ALL_AT_ONCE); i++) {
        char words[32];
        assert_succeeds("rm -rf .local");
        start(ALL_AT_ONCE[i].before);
        press(ALL_AT_ONCE[i].keys);
        see("With");
        (void)snprintf(words, sizeof words, " of %s (", ALL_AT_ONCE[i].count);
        see(words);
        press("C-a");
        (void)snprintf(words, sizeof words, "Replaced %s\n", ALL_AT_ONCE[i].count);
        see(words);
        save_and_expect(ALL_AT_ONCE[i].after);
        press("C-z");
        see("[modified]");
        save_and_expect(ALL_AT_ONCE[i].before);
        sandbox_hang_up();
    }
}

TEST(one_at_a_time_takes_the_matches_that_the_text_had) {
    start("abc\ndef\n");
    press("C-t M-e '^' . Enter Enter Enter C-c");
    save_and_expect("bc\nef\n");
    start("aaa aaa");
    press("C-Right C-Right S-Left S-Left C-t a Enter bb Enter Enter Enter");
    see("0 of 0");
    press("C-c");
    see("4 of 4");
    save_and_expect("aaa abbbb");
}

TEST(one_at_a_time_stays_inside_a_selection_that_grows) {
    start("cat cat cats");
    press("S-End S-Left C-t M-w cat Enter tiger Enter Enter");
    see("0 of 0");
    press("C-c");
    save_and_expect("tiger tiger cats");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(all_that_is_counted_is_replaced_in_one_step),
        FIXTURE(one_at_a_time_takes_the_matches_that_the_text_had),
        FIXTURE(one_at_a_time_stays_inside_a_selection_that_grows),
    };
    return RUN_TESTS(tests);
}
