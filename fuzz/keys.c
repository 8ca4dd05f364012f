/* Any bytes from the terminal. After each key the screen is drawn, and must be harmless and show
 * the naive "k of n". At the end, undoing gives the first text back. */
#include "harness.h"
#include "memory_disk.h"
#include "model/invariants.h"
#include "model/random_text.h"
#include "terminal/edit/editor.h"
#include "terminal/view/view.h"

#include <locale.h>
#include <wchar.h>

_Static_assert(AS_REGEX == REGEX, "the model takes the flags of the editor");

enum { MOST_WORK = 100000 };

static struct screen screen;

static void put(size_t row, size_t column, uint32_t code, enum style style) {
    const int width = wcwidth((wchar_t)code);
    CHECK(code >= ' ' && (code < 0x7F || code >= 0xA0) && width >= 0 && style < STYLES);
    CHECK(row < screen.rows && column + (size_t)width <= screen.columns);
}

static struct buffer contents(const struct editor *editor) {
    struct buffer bytes = {0};
    buffer_add_text(&bytes, editor->document.text, 0, dynsa_text_length(editor->document.text));
    return bytes;
}

static bool has_contents(const struct editor *editor, const struct buffer *bytes) {
    struct buffer own = contents(editor);
    const bool same = own.length == bytes->length &&
                      memcmp(buffer_string(&own), buffer_string(bytes), own.length) == 0;
    buffer_free(&own);
    return same;
}

static void check_count(const struct editor *editor) {
    const struct finder *finder = &editor->finder;
    if (!finder->query || editor->mode == FINDING_LOST)
        return;
    struct buffer text = {0};
    buffer_add_text(&text, editor->document.text, 0, dynsa_text_length(editor->document.text));
    const unsigned flags = finder->flags & ~(finder->replacing ? DYNSA_OVERLAPPING : 0);
    const struct matches all =
        naive_matches((struct bytes){(uint8_t *)text.bytes, text.length},
                      (struct bytes){(uint8_t *)finder->pattern.bytes, finder->pattern.length},
                      flags | DYNSA_ANY_NEWLINE | (flags & AS_REGEX ? DYNSA_FEWER_EMPTY : 0));
    const struct confinement within = finder->within;
    size_t total = 0;
    size_t passed = 0;
    for (size_t i = 0; i < all.count; i++) {
        const dynsa_match *match = &all.at[i];
        const bool inside = !within.is_set || (match->offset >= within.from &&
                                               match->offset + match->length <= within.to &&
                                               !(within.ends_line && match->offset == within.to));
        total += inside;
        passed += inside && match->offset <= editor->cursor;
    }
    /* The oracle for regular expressions knows neither whole words nor any newline. */
    if (!all.unknown &&
        !(finder->flags & AS_REGEX && (finder->flags & DYNSA_WHOLE_WORD ||
                                       memchr(text.bytes ? text.bytes : "", '\r', text.length) ||
                                       strpbrk(finder->pattern.bytes, "\r\\")))) {
        CHECK_EQUAL(finder->total, total);
        CHECK_EQUAL(finder->passed, passed);
    }
    free(all.at);
    buffer_free(&text);
}

static void press_all(struct editor *editor, struct script *script) {
    for (size_t work = 0; script->left && !editor->done && work < MOST_WORK;) {
        struct key key;
        const size_t taken = key_read((const char *)script->bytes, script->left, false, &key);
        CHECK(taken > 0 && taken <= script->left);
        say_bytes("key", script->bytes, taken);
        *script = (struct script){script->bytes + taken, script->left - taken};
        editor_press(editor, key);
        const dynsa_text *text = editor->document.text;
        work += 200 + dynsa_text_length(text) * (1 + editor->answer.length / 8);
        if (work >= MOST_WORK)
            return;
        if (key.code == CONTROL('@'))
            CHECK_OK(dynsa_text_index(editor->document.text, DYNSA_UNTIL_DONE));
        /* After some keys the next one comes before the count is done. */
        bool counted = view_draw(editor, &screen);
        for (; !counted && script->left % 4; work += 200)
            counted = view_draw(editor, &screen);
        CHECK(editor->cursor <= dynsa_text_length(text));
        CHECK(editor->anchor == NOWHERE || editor->anchor <= dynsa_text_length(text));
        CHECK(editor->mode != EDITING || screen.columns < 20 ||
              (screen.cursor_row < screen.rows && screen.cursor_column < screen.columns));
        if (counted)
            check_count(editor);
    }
}

void play(struct script *script) {
    CHECK(setlocale(LC_CTYPE, "C.UTF-8"));
    screen = (struct screen){1 + choose(script, 30), 1 + choose(script, 100), put, 0, 0};
    const struct bytes file = choose_text(script, choose(script, PALETTES), 600);
    say("screen of %zu by %zu", screen.columns, screen.rows);
    say_bytes("file", file.data, file.length);
    buffer_add(&the_file, file.data, file.length);
    struct editor editor;
    CHECK(editor_open(&editor, "\x1B[2Jname", NULL, (struct history_policy){0}));
    struct buffer first = contents(&editor);
    press_all(&editor, script);
    check_text(editor.document.text);
    /* After Save As, undo goes on into the file that was overwritten. */
    while (!has_contents(&editor, &first))
        CHECK_OK(dynsa_text_undo(editor.document.text));
    editor_close(&editor);
    buffer_free(&first);
    buffer_free(&the_file);
    free(file.data);
}
