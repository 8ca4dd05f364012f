/* The dynsa command, on histories that the editor has left. */
#include "pane.h"

#define DYNSA "\"$BUILT/dynsa\" "
#define ID_OF(words) "$(" DYNSA "search " words " | head -n 1 | cut -d ' ' -f 1)"

static const char CODE[] = "top\n\ndef total(items):\n    return Decimal(0)\n\nend\n";

static void delete_function(const char *path) {
    write_file(path, CODE, strlen(CODE));
    start_after("", path);
    quit_by("Down Down C-x C-x C-s C-q");
}

static void assert_refused(const char *arguments, const char *cause) {
    assert_int_equal(run(DYNSA "%s", arguments), 2);
    assert_contains(output, cause);
}

TEST(search_takes_words_in_any_order_and_case) {
    assert_int_equal(run(DYNSA "search total"), 1);
    assert_succeeds("mkdir sub");
    delete_function("sub/code");
    assert_prints(DYNSA "search decimal total | sed \"s|^[0-9a-f]\\{16\\}  20.*:..  $PWD/||\"",
                  "sub/code:3\ndef total(items):\n    return Decimal(0)\n");
    assert_prints(DYNSA "search -c; " DYNSA "search -cE 'tot\\w+' --in sub --since 1h", "1\n1\n");
    assert_prints(
        DYNSA
        "search --json | python3 -c 'import json, sys, datetime; own = json.load(sys.stdin);"
        "datetime.datetime.fromisoformat(own[\"time\"]); print(own[\"line\"], own[\"text\"][:3])'",
        "3 def\n");
    static const char *const MISSES[] = {"Total", "total end", "--in other", "--until 1h",
                                         "--since 2999-01-01"};
    for (size_t i = 0; i < COUNT_OF(MISSES); i++)
        assert_int_equal(run(DYNSA "search %s", MISSES[i]), 1);
}

TEST(a_passage_is_shown_compared_and_restored_by_its_id) {
    delete_function("code");
    assert_succeeds("sed -i '1i new' code; sed -i 's/$/\\r/' code; chmod 755 code; echo " ID_OF(
        "total") " >id");
    assert_prints(DYNSA "show $(cat id)", "def total(items):\r\n    return Decimal(0)\r\n");
    assert_prints(DYNSA "diff $(cat id) | grep -c '^-[d ]'", "2\n");
    assert_succeeds(DYNSA "restore $(cat id); test -x code");
    assert_file(
        "code",
        BYTES("new\r\ntop\r\n\r\ndef total(items):\r\n    return Decimal(0)\r\n\r\nend\r\n"));
    assert_refused("restore $(cat id)", "no deleted passage has this ID");
}

TEST(a_removed_file_comes_back_with_its_folder_and_its_mode) {
    assert_succeeds("mkdir -p a/b; touch a/b/code; chmod 755 a/b/code");
    delete_function("a/b/code");
    assert_succeeds("cp a/b/code expected; echo >>expected; rm -r a");
    assert_succeeds(DYNSA "search top | grep -q removed; " DYNSA
                          "log a/b/code | head -n 1 | grep -q removed");
    assert_succeeds(DYNSA
                    "restore a/b/code; echo >>a/b/code; cmp a/b/code expected; test -x a/b/code");
    assert_refused("restore a/b/code", "the file is there");
}

TEST(a_folder_comes_back_as_it_was_and_that_can_be_undone) {
    assert_succeeds("mkdir -p work/sub outside");
    for (size_t i = 0; i < 3; i++) {
        const char *path = (const char *[]){"work/one", "work/two", "work/sub/three"}[i];
        write_file(path, path, strlen(path));
        assert_int_equal(run("touch -d 2020-01-01 %s", path), 0);
        start_after("", path);
        quit_by("x C-s C-q");
    }
    assert_succeeds("echo theirs >work/one; rm -r work/two work/sub; ln -s ../outside work/sub; "
                    "echo new >work/four");
    assert_int_equal(run(DYNSA "restore work --at 2021-01-01 --dry-run"), 2);
    assert_file("work/one", BYTES("theirs\n"));
    assert_refused("restore work --at '2021-01-01 12:00:00'",
                   "a symbolic link has taken its place");
    assert_contains(output, "restored 2 of 2 files");
    assert_prints("cat work/one work/two work/four; ls outside", "work/onework/twonew\n");
    assert_succeeds(DYNSA "restore " ID_OF("theirs") "; " DYNSA
                                                     "log work | grep -q 'changed .*/work/one'");
    assert_file("work/one", BYTES("theirs\n"));
}

TEST(a_diff_is_a_patch) {
    uint64_t state = suite_seed();
    for (size_t round = 0; round < 12; round++) {
        struct bytes words = random_words(600, state);
        for (size_t i = 0; i < words.length; i++)
            words.data[i] = words.data[i] == ' ' && i % 3 ? '\n' : words.data[i];
        CHECK(words.length);
        assert_succeeds("rm -rf .local");
        write_file("file", words.data, words.length);
        start_after("", "file");
        quit_by("x C-z C-q");
        assert_succeeds("cp file old");
        for (size_t left = 1 + random_below(&state, 6); left--;)
            words.data[left == 1 ? words.length - 1 : random_below(&state, words.length)] =
                left % 2 ? '\n' : '#';
        write_file("file", words.data + round % 3, words.length - round % 3);
        assert_succeeds(DYNSA "diff file >changes; patch --fuzz=0 old changes; cmp old file");
        free(words.data);
    }
}

TEST(forget_erases_by_path_word_and_rule) {
    delete_function("one");
    delete_function("two");
    delete_function("three");
    assert_succeeds("chmod 600 two; " DYNSA "status");
    assert_contains(output, "histories  3");
    assert_contains(output, "/two, because others may not read it");
    assert_refused("forget one missing", "missing: no history is stored");
    assert_prints(DYNSA "forget --private >/dev/null; " DYNSA "search -c", "2\n");
    assert_prints(DYNSA "forget one >/dev/null; " DYNSA "search -c", "1\n");
    assert_prints(DYNSA "forget --matching absent >/dev/null; " DYNSA "search -c", "1\n");
    assert_prints(DYNSA "forget --matching decimal >/dev/null; find .local -type f -size +0", "");
    delete_function("one");
    assert_prints("mkdir -p .local/share/nvim/dynsa; echo old >.local/share/nvim/dynsa/$(printf "
                  "%064d 0);" DYNSA "forget --all >/dev/null; find .local -type f -size +0",
                  "");
}

TEST(mistakes_are_told_and_change_nothing) {
    delete_function("code");
    assert_succeeds("cp code before");
    assert_refused("", "Usage");
    assert_refused("serch", "unknown command");
    assert_refused("search --since yesterdayish", "cannot read the time");
    assert_refused("search --since 2026-02-30", "cannot read the time");
    assert_refused("search -E '('", "bad pattern");
    assert_refused("log --json", "log does not take --json");
    assert_refused("restore 0123456789abcdef", "no deleted passage");
    assert_refused("restore missing", "no path with a stored history");
    assert_refused("restore code --at 1999-01-01", "its history begins at");
    assert_refused("log missing", "no history is stored");
    assert_refused("forget", "forget takes paths");
    assert_succeeds("cmp code before; test ! -e missing");
}

TEST(a_terminal_gets_colours_a_pager_and_text_only_as_text) {
    write_file("a\033[2Jname", BYTES("one \033]2;title\a evil\nrest\n"));
    start_after("", "a*name");
    quit_by("C-x C-s C-q");
    assert_succeeds(TMUX "new-window 'export PAGER=\"sed s/^/paged:/\"; "
                         "\"$BUILT/dynsa\" search evil; \"$BUILT/dynsa\" show "
                         "$(\"$BUILT/dynsa\" search evil | head -c 16); echo done; cat'");
    await_output(TMUX "capture-pane -pe", "done");
    assert_contains(output, "a^[[2Jname");
    assert_contains(output, "paged:one ^[]2;title^G \033[1m\033[31mevil");
    assert_contains(output, "paged:one ^[]2;title^G evil\n");
}

TEST(a_script_gets_near_matches_by_asking_and_a_person_by_finding_nothing) {
    write_file("code", BYTES("char *receive_buffer;\nrest\n"));
    start_after("", "code");
    quit_by("C-x C-s C-q");
    assert_int_equal(run(DYNSA "search recieve_buffer"), 1);
    assert_string_equal(output, "");
    assert_prints(DYNSA "search --typos recieve_buffer | tail -n 1", "char *receive_buffer;\n");
    assert_refused("search --typos -E a", "does not go with");
    assert_succeeds(
        TMUX "new-window 'PAGER=cat \"$BUILT/dynsa\" search recieveBuffer; echo done $?; cat'");
    await_output(TMUX "capture-pane -p", "done 1");
    assert_contains(output, "These are near matches");
    assert_contains(output, "char *receive_buffer;");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(search_takes_words_in_any_order_and_case),
        FIXTURE(a_passage_is_shown_compared_and_restored_by_its_id),
        FIXTURE(a_removed_file_comes_back_with_its_folder_and_its_mode),
        FIXTURE(a_folder_comes_back_as_it_was_and_that_can_be_undone),
        FIXTURE(a_diff_is_a_patch),
        FIXTURE(forget_erases_by_path_word_and_rule),
        FIXTURE(mistakes_are_told_and_change_nothing),
        FIXTURE(a_terminal_gets_colours_a_pager_and_text_only_as_text),
        FIXTURE(a_script_gets_near_matches_by_asking_and_a_person_by_finding_nothing),
    };
    return RUN_TESTS(tests);
}
