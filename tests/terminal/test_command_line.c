/* dynsa-edit with no terminal. */
#include "sandbox.h"

#define EDIT "\"$BUILT/dynsa-edit\" "

static void assert_error(const char *arguments, const char *cause) {
    assert_int_equal(run(EDIT "%s", arguments), 2);
    assert_contains(output, cause);
}

TEST(finding_gives_the_same_output_however_the_file_was_saved) {
    static const char *const FORMS[] = {"cat",
                                        "(printf '\\357\\273\\277'; cat)",
                                        "iconv -f utf-8 -t utf-16",
                                        "(printf '\\376\\377'; iconv -f utf-8 -t utf-16be)",
                                        "iconv -f utf-8 -t utf-32",
                                        "iconv -f utf-8 -t cp1252",
                                        "sed 's/$/\\r/'",
                                        "tr '\\n' '\\r'",
                                        "sed '1s/$/\\r/'",
                                        "head -c -1",
                                        "sed '2s/$/\\x00/'"};
    write_file("plain", BYTES("un café\nrien\nnaïve café, 2 €\n"));
    for (size_t i = 0; i < COUNT_OF(FORMS); i++) {
        assert_int_equal(run("%s <plain >file; " EDIT "--find café file 2>/dev/null", FORMS[i]), 0);
        assert_string_equal(output, "1:4:un café\n3:7:naïve café, 2 €\n");
    }
    assert_prints("iconv -f utf-8 -t latin-9 plain | " EDIT "--encoding latin-9 --find € -",
                  "3:15:naïve café, 2 €\n");
}

TEST(a_guess_and_matches_in_another_form_are_mentioned) {
    write_file("file", BYTES("caf\xE9"));
    assert_succeeds(EDIT "--find café file");
    assert_contains(output, " is a guess; --encoding");
    write_file("file", BYTES("caf\x80\x81\x9D"));
    assert_succeeds(EDIT "--find caf file");
    assert_contains(output, " is a guess; --encoding");
    write_file("file", BYTES("\xFF\xFE"
                             "a\0"));
    assert_prints(EDIT "--find a file", "1:1:a\n");
    write_file("file", BYTES("cafe\u0301"));
    assert_int_equal(run(EDIT "--find café file"), 1);
    assert_contains(output, "1 more in another Unicode form; -n");
}

TEST(options_set_the_flags) {
    static const char *const COUNTS[][2] = {{"", "2"},   {"-i", "3"},
                                            {"-w", "1"}, {"-iw", "2"},
                                            {"-a", "4"}, {"--ignore-accents --word", "3"}};
    write_file("file", BYTES("cafe Cafe cafes café cafè ß aaa"));
    for (size_t i = 0; i < COUNT_OF(COUNTS); i++) {
        assert_int_equal(run(EDIT "%s -c --find cafe file | tr -d '\\n'", COUNTS[i][0]), 0);
        assert_string_equal(output, COUNTS[i][1]);
    }
    assert_prints(EDIT "-c -s --find SS file; " EDIT "-c -o --find aa file; " EDIT
                       "-c -n --find e\u0301 file",
                  "1\n2\n1\n");
}

TEST(control_codes_in_a_file_or_its_name_are_shown) {
    write_file("file", BYTES("é\x1B[2J\0\xC2\x9B\xFF\xE2\x80\xAE\tx\xE2\x80\xAC\n"));
    assert_prints(EDIT "--find x file 2>/dev/null", "1:11:é^[[2J^@<009B><FF><202E>\tx<202C>\n");
    assert_error("--find x \"$(printf 'a\\033b')\"", "a^[b: No such file");
}

TEST(a_long_line_is_cut_around_each_match) {
    assert_prints("yes 'é{\"k\":1},' | head -n 200000 | tr -d '\\n' >file;" EDIT
                  "--find k file | tail -n 1 | cut -c 1-13",
                  "1:1799995:...\n");
    assert_prints(EDIT "--find k file | iconv -f utf-8 -t utf-8 | wc -l", "200000\n");
}

TEST(it_exits_as_grep_does_and_names_the_cause) {
    write_file("file", BYTES("text\xFF"));
    assert_int_equal(run(EDIT "--find absent file"), 1);
    assert_int_equal(run(EDIT "--find '' file"), 1);
    assert_error("--find x .", "is a directory");
    assert_error(".", "is a directory");
    assert_error("--find x /dev/zero", "not a regular file");
    assert_succeeds("truncate -s 3G big; mkfifo pipe; ln -s loop loop");
    assert_error("big", "too large");
    assert_error("pipe", "not a regular file");
    assert_error("loop", "symbolic links");
    assert_error("file", "needs a terminal");
    assert_error("--encoding none --find x file", "unknown encoding \"none\"");
    assert_error("--encoding ascii//IGNORE --find x file", "unknown encoding");
    assert_error("--find x", "needs a file");
    assert_error("--find", "no value for --find");
    assert_error("-iZ", "unknown option -Z");
    assert_error("--colour", "unknown option --colour");
    assert_error("one two", "one file at a time");
    assert_int_equal(run(EDIT "--find x file >/dev/full"), 2);
}

TEST(help_version_and_the_manual_agree) {
    assert_prints(EDIT "--version", "dynsa-edit " DYNSA_VERSION_STRING "\n");
    assert_succeeds("tr -d '\\\\' <\"$ROOT/editor-demo/terminal/dynsa-edit.1\" >manual;" EDIT
                    "--help | grep -o -e '--[a-z-]*' >options; test $(wc -l <options) -ge 11;"
                    "while read -r option; do grep -q -e $option manual; done <options");
}

TEST(regular_expressions_are_listed_counted_and_refused) {
    write_file("file", BYTES("ab\r\ncb"));
    assert_prints(EDIT "-E --find 'b\\nc|$' file", "1:2:ab\n2:3:cb\n");
    assert_prints("seq 3000 | " EDIT "--regex --find '|\\d' - | wc -l", "24787\n");
    assert_error("-E --find 'é(' file", "at character 3: missing closing parenthesis");
    assert_error("-Ea --find a file", "does not go with ignore-accents");
}

TEST(a_big_file_is_searched_in_place_with_the_same_answers) {
    assert_prints("(printf '\\357\\273\\277'; seq 900000) >file;" EDIT
                  "-Ec --find '^1|$' file;" EDIT "-E --find '^1$' file",
                  "1011112\n1:1:1\n");
    assert_prints("(seq 900000; printf 'caf\\351') >file;" EDIT "--find café file 2>/dev/null",
                  "900001:1:café\n");
}

TEST(legacy_encodings_are_detected) {
    static const char CHINESE[] =
        "我們今天下午在圖書館裡看書，然後一起去公園散步，晚上回家吃飯的時候天氣已經很冷了。";
    static const char JAPANESE[] =
        "今日は図書館で本を読んでから、友達と一緒に公園を散歩しました。夜はとても寒かったです。";
    static const char RUSSIAN[] =
        "Сегодня мы читали книги в библиотеке, а потом долго гуляли по парку и говорили о погоде.";
    static const char FRENCH[] =
        "Hier, à la bibliothèque, nous avons préféré un récit très drôle en français.";
    static const char *const CASES[][3] = {
        {"GBK",
         "我们今天下午在图书馆里看书，然后一起去公园散步，晚上回家吃饭的时候天气已经很冷了。",
         "公园"},
        {"BIG5", CHINESE, "公園"},
        {"EUC-KR",
         "오늘은 도서관에서 책을 읽고 나서 친구와 함께 공원을 산책했습니다. 밤에는 매우 "
         "추웠습니다.",
         "공원"},
        {"SHIFT_JIS", JAPANESE, "公園"},
        {"EUC-JP", JAPANESE, "公園"},
        {"CP1251", RUSSIAN, "парку"},
        {"KOI8-R", RUSSIAN, "парку"},
        {"ISO-8859-1", FRENCH, "bibliothèque"},
        {"CP1252", "„Viel Spaß“, schöne Grüße", "schöne"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        if (run("echo '%s' | iconv -t %s >file;" EDIT "-c --find %s file", CASES[i][1], CASES[i][0],
                CASES[i][2]))
            fail_msg("%s: %s", CASES[i][0], output);
        assert_contains(output, "is a guess; --encoding");
    }
}

TEST(a_nul_at_the_end_of_a_line_makes_no_utf16) {
    write_file("ascii", BYTES("The cat sat on the mat\0\n"));
    write_file("utf8", BYTES("котикок\0\n"));
    assert_prints(EDIT "-c --find cat ascii;" EDIT "-c --find кот utf8", "1\n1\n");
}

TEST(a_bad_byte_hides_nothing_and_is_shown) {
    write_file("file", BYTES("abc \xD6\xD0\xCE\n"));
    assert_prints(EDIT "--encoding GBK --find abc file",
                  "dynsa-edit: file: 1 of its bytes are not valid GBK\n1:1:abc 中<CE>\n");
}

TEST(both_programs_take_the_flags_for_languages) {
    assert_succeeds("echo 'Đường İzmir Izmir 我住在北京市' >file");
    assert_prints(EDIT "-cil --find duong file;" EDIT "-ci --turkic --find izmir file;" EDIT
                       "-cwu --find 北京 file",
                  "1\n1\n1\n");
    assert_prints(
        "g() { \"$BUILT/dynsa-grep\" -o \"$@\" file; }; g -i --loose duong; g -i --turkic izmir;"
        "g -w --unspaced-words 北京",
        "Đường\nİzmir\n北京\n");
}

TEST(what_is_not_guessed_is_read_with_its_name) {
    static const char *const CASES[][2] = {
        {"UTF-16LE", "วันนี้"},     {"UTF-16BE", "公園😀"},   {"UTF-32LE", "café"},
        {"UTF-32BE", "公園"},    {"ISO-2022-JP", "公園"}, {"ISO-2022-KR", "공원"},
        {"ISO-2022-CN", "公园"}, {"KOI8-U", "її"},        {"CP850", "Grüße"},
        {"MACINTOSH", "Grüße"},  {"CP1250", "książkę"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_int_equal(run("echo 'a %s' | iconv -t %s >file;" EDIT
                             "--encoding %s -c --find %s file",
                             CASES[i][1], CASES[i][0], CASES[i][0], CASES[i][1]),
                         0);
        assert_string_equal(output, "1\n");
    }
}

TEST(both_programs_forgive_typing_errors) {
    assert_succeeds(
        "mkdir tree; printf 'a receive_buffer\\nRECEIVE_BUFER\\nreceive\\n_buffer\\n' >tree/file");
    assert_prints(EDIT "-ci --typos --find recieve_buffer tree/file", "2\n");
    for (size_t round = 0; round < 2; round++) {
        assert_prints(
            "g() { \"$BUILT/dynsa-grep\" -oI \"$@\" recieve_buffer tree; }; g -Z; g -iZ2; g -Zi;"
            "g --fuzzy=1 -c; \"$BUILT/dynsa-grep\" --index tree >/dev/null 2>&1",
            "receive_buffer\nreceive_buffer\nRECEIVE_BUFER\nreceive_buffer\n1\n");
    }
    static const char *const REFUSED[][2] = {{"-Z4 abcdefghij", "from 0 to 3"},
                                             {"-Z2 abcd", "5 to 256 characters"},
                                             {"-Z 'a.*bc'", "plain text"}};
    for (size_t i = 0; i < COUNT_OF(REFUSED); i++) {
        assert_int_equal(run("\"$BUILT/dynsa-grep\" %s tree", REFUSED[i][0]), 2);
        assert_contains(output, REFUSED[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(finding_gives_the_same_output_however_the_file_was_saved),
        FIXTURE(a_guess_and_matches_in_another_form_are_mentioned),
        FIXTURE(options_set_the_flags),
        FIXTURE(control_codes_in_a_file_or_its_name_are_shown),
        FIXTURE(a_long_line_is_cut_around_each_match),
        FIXTURE(it_exits_as_grep_does_and_names_the_cause),
        FIXTURE(help_version_and_the_manual_agree),
        FIXTURE(regular_expressions_are_listed_counted_and_refused),
        FIXTURE(a_big_file_is_searched_in_place_with_the_same_answers),
        FIXTURE(legacy_encodings_are_detected),
        FIXTURE(a_nul_at_the_end_of_a_line_makes_no_utf16),
        FIXTURE(a_bad_byte_hides_nothing_and_is_shown),
        FIXTURE(both_programs_take_the_flags_for_languages),
        FIXTURE(what_is_not_guessed_is_read_with_its_name),
        FIXTURE(both_programs_forgive_typing_errors),
    };
    return RUN_TESTS(tests);
}
