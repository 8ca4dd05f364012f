/* Drawing, with no terminal. */
#include "suite.h"

#include "terminal/edit/changes.h"
#include "terminal/edit/editor.h"
#include "terminal/view/view.h"

enum { MOST_ROWS = 24, MOST_COLUMNS = 80 };

static struct screen screen;
static size_t drawn;

/* What the screen shows. A character that is not ASCII is noted as #, and a style as a letter. */
static char characters[MOST_ROWS][MOST_COLUMNS + 1];
static char styles[MOST_ROWS][MOST_COLUMNS + 1];

static void put(size_t row, size_t column, uint32_t code, enum style style) {
    static const char LETTERS[STYLES] = {
        [PLAIN] = ' ', [FAINT] = '.',         [BAR] = 'b',         [SELECTED] = 's',
        [MATCH] = 'm', [CURRENT_MATCH] = 'M', [EMPTY_MATCH] = 'e', [STAND_IN] = '!'};
    CHECK(row < screen.rows && column < screen.columns && code >= ' ' && style < STYLES);
    characters[row][column] = (char)(code < 0x7F ? code : '#');
    styles[row][column] = LETTERS[style];
    drawn++;
}

static void cut_blanks(char *row) {
    for (size_t end = MOST_COLUMNS; end && row[end - 1] == ' '; end--)
        row[end - 1] = '\0';
}

/* False if the count needs another round. */
static bool draw(struct editor *editor, size_t rows, size_t columns) {
    screen = (struct screen){rows, columns, put, 0, 0};
    drawn = 0;
    for (size_t row = 0; row < MOST_ROWS; row++) {
        memset(characters[row], ' ', MOST_COLUMNS);
        memset(styles[row], ' ', MOST_COLUMNS);
    }
    const bool done = view_draw(editor, &screen);
    for (size_t row = 0; row < MOST_ROWS; row++) {
        cut_blanks(characters[row]);
        cut_blanks(styles[row]);
    }
    return done;
}

static void assert_row(size_t row, const char *expected, const char *expected_styles) {
    assert_string_equal(characters[row], expected);
    assert_string_equal(styles[row], expected_styles);
}

static bool shows(const char *wanted) {
    for (size_t row = 0; row < screen.rows; row++)
        if (strstr(characters[row], wanted))
            return true;
    return false;
}

static void press(struct editor *editor, const char *keys) {
    while (*keys) {
        struct key key;
        keys += key_read(keys, strlen(keys), false, &key);
        editor_press(editor, key);
    }
}

TEST(every_mode_is_drawn_on_a_screen_of_any_size_down_to_one_cell) {
    /* Editing, finding, the list of matches, history, replacing, help and a question. */
    static const struct {
        const char *keys, *shown;
    } MODES[] = {{"", "^K Help"},
                 {"\006a", "Find: a"},
                 {"\014", "of 4"},
                 {"\003\022", "a lost line"},
                 {"\003\024\r", "With:"},
                 {"\003\013", "Esc Back"},
                 {" \021", "Y Save and quit"}};
    struct editor editor;
    assert_true(editor_open(&editor, NULL, NULL, (struct history_policy){0}));
    press(&editor, "a lost line\030a\tcat\rand a long line of words\r");
    for (size_t mode = 0; mode < COUNT_OF(MODES); mode++) {
        press(&editor, MODES[mode].keys);
        assert_true(draw(&editor, MOST_ROWS, MOST_COLUMNS));
        if (!shows(MODES[mode].shown))
            fail_msg("the screen lacks \"%s\"", MODES[mode].shown);
        for (size_t size = 0; size < (size_t)12 * 30; size++) {
            assert_true(draw(&editor, 1 + size / 30, 1 + size % 30));
            /* Help is indented by a column, and the sign that a line goes on may cover a cell. */
            assert_in_range(drawn, screen.columns > 1, screen.rows * (screen.columns + 1));
        }
    }
    assert_int_equal(editor.mode, ASKING_TO_SAVE);
    editor_close(&editor);
}

TEST(drawing_the_end_of_a_huge_line_reads_only_what_is_near) {
    const struct bytes line = repeated("{\"k\":1},", 1000000);
    struct editor editor;
    assert_true(editor_open(&editor, NULL, NULL, (struct history_policy){0}));
    assert_true(
        edit_replace(&editor, (dynsa_match){0, 0}, (const char *)line.data, line.length, OTHER));
    press(&editor, "\006k\033[A\003");
    while (!draw(&editor, MOST_ROWS, MOST_COLUMNS)) {
    }
    press(&editor, "\033[D");
    steps = (struct steps){0};
    assert_true(draw(&editor, MOST_ROWS, MOST_COLUMNS));
    assert_true(shows("{\"k\":1},{\"k\":1},") && shows("999999 of 1000000"));
    assert_int_equal(editor.finder.passed, 999999);
    assert_in_range(steps.scanned + steps.rope_nodes, 1, ROW_BYTES);
    editor_close(&editor);
    free(line.data);
}

TEST(lines_matches_and_control_codes_are_drawn_in_their_cells) {
    static const char TEXT[] = "a cat\tcat\n\033[2Jred\xFF\nthe line that is too long for its row";
    struct editor editor;
    assert_true(editor_open(&editor, NULL, NULL, (struct history_policy){0}));
    assert_true(edit_replace(&editor, (dynsa_match){0, 0}, TEXT, sizeof TEXT - 1, OTHER));
    press(&editor, "\033[1;5H\006cat");
    assert_true(draw(&editor, 7, 30));
    assert_row(0, "  1 a cat   cat", "....  MMM   mmm");
    assert_row(1, "  2 ^[[2Jred<FF>", "....!!      !!!!");
    assert_row(2, "  3 the line that is too long>", "....                         .");
    assert_row(3, "", "");
    assert_memory_equal(characters[4], " 1 of 2 (", 9);
    assert_row(5, "Find: cat", "");
    assert_row(6, "Enter Next  Up Previous", "bbbbb       bb");
    assert_true(screen.cursor_row == 5 && screen.cursor_column == 9);

    press(&editor, "\003\033[1;5H\033[1;2C\033[1;2C"); /* leave the prompt, and select */
    assert_true(draw(&editor, 7, 30));
    assert_memory_equal(styles[0], "....ss", 6);
    assert_true(screen.cursor_row == 0 && screen.cursor_column == 6);
    editor_close(&editor);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mode_is_drawn_on_a_screen_of_any_size_down_to_one_cell),
        cmocka_unit_test(drawing_the_end_of_a_huge_line_reads_only_what_is_near),
        cmocka_unit_test(lines_matches_and_control_codes_are_drawn_in_their_cells),
    };
    return RUN_TESTS(tests);
}
