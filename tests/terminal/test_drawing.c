/* Drawing, with no terminal. */
#include "suite.h"

#include "terminal/edit/changes.h"
#include "terminal/edit/editor.h"
#include "terminal/view/view.h"

static struct screen screen;
static size_t drawn;

static void put(size_t row, size_t column, uint32_t code, enum style style) {
    CHECK(row < screen.rows && column < screen.columns && code >= ' ' && style < STYLES);
    drawn++;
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
    static const char *const MODES[] = {"",           "\006a",    "\014", "\003\022",
                                        "\003\024\r", "\003\013", " \021"};
    struct editor editor;
    assert_true(editor_open(&editor, NULL, NULL, (struct archive_policy){0}));
    press(&editor, "a lost line\030a\tcat\rand a long line of words\r");
    for (size_t mode = 0; mode < COUNT_OF(MODES); mode++) {
        press(&editor, MODES[mode]);
        for (size_t size = 0; size < (size_t)12 * 30; size++) {
            screen = (struct screen){1 + size / 30, 1 + size % 30, put, 0, 0};
            drawn = 0;
            assert_true(view_draw(&editor, &screen));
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
    assert_true(editor_open(&editor, NULL, NULL, (struct archive_policy){0}));
    assert_true(
        edit_replace(&editor, (dynsa_match){0, 0}, (const char *)line.data, line.length, OTHER));
    press(&editor, "\006k\033[A\003");
    screen = (struct screen){24, 80, put, 0, 0};
    while (!view_draw(&editor, &screen)) {
    }
    press(&editor, "\033[D");
    steps = (struct steps){0};
    assert_true(view_draw(&editor, &screen));
    assert_int_equal(editor.finder.passed, 999999);
    assert_in_range(steps.scanned + steps.rope_nodes, 1, ROW_BYTES);
    editor_close(&editor);
    free(line.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mode_is_drawn_on_a_screen_of_any_size_down_to_one_cell),
        cmocka_unit_test(drawing_the_end_of_a_huge_line_reads_only_what_is_near),
    };
    return RUN_TESTS(tests);
}
