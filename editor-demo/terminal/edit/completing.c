#include "terminal/edit/completing.h"

#include "terminal/edit/changes.h"
#include "terminal/edit/columns.h"
#include "terminal/edit/motion.h"

#include <assert.h>
#include <utf8proc.h>

/* Letters, combining marks, numbers and connectors, as for DYNSA_WHOLE_WORD. */
static bool is_word_character(uint32_t code) {
    const utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code);
    return code < BAD_BYTE && category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_PC;
}

/* The start of the word that ends at an offset. It looks back at most `most` bytes. */
static size_t start_of_word(const dynsa_text *text, size_t end, size_t most) {
    size_t start = end;
    for (size_t previous = 0; end - start < most; start = previous)
        if (dynsa_text_previous_cluster(text, start, &previous) != DYNSA_OK ||
            !is_word_character(character_at(text, previous).code))
            break;
    return start;
}

static bool has_capital(const dynsa_text *text, size_t from, size_t to) {
    for (size_t at = from; at < to; at++)
        if (utf8proc_category((utf8proc_int32_t)character_at(text, at).code) ==
            UTF8PROC_CATEGORY_LU)
            return true;
    return false;
}

/* Lists the completions of the word before the cursor, in any case if it has no capitals. False
 * after an error. */
static bool fill_menu(struct editor *editor) {
    const dynsa_text *text = editor->document.text;
    struct menu *menu = &editor->menu;
    char prefix[sizeof menu->words->word];
    menu->start = start_of_word(text, editor->cursor, sizeof prefix);
    menu->count = menu->chosen = 0;
    const size_t length = editor->cursor - menu->start;
    if (!length || length >= sizeof prefix)
        return true;
    const unsigned flags = has_capital(text, menu->start, editor->cursor) ? 0 : DYNSA_IGNORE_CASE;
    return editor_check(editor, dynsa_text_read(text, menu->start, length, prefix)) &&
           editor_check(editor, dynsa_text_complete(text, prefix, length, flags, menu->words,
                                                    LENGTH_OF(menu->words), &menu->count));
}

void menu_open(struct editor *editor) {
    move_to(editor, editor->cursor);
    if (fill_menu(editor) && !editor->menu.count)
        message_set(&editor->message, editor->menu.start == editor->cursor
                                          ? "No word before the cursor"
                                          : "No completions");
}

static void insert_chosen(struct editor *editor) {
    struct menu *menu = &editor->menu;
    const dynsa_completion *word = &menu->words[menu->chosen];
    menu->count = 0;
    edit_replace(editor, (dynsa_match){menu->start, editor->cursor - menu->start}, word->word,
                 word->length, OTHER);
}

bool menu_press(struct editor *editor, struct key key) {
    struct menu *menu = &editor->menu;
    assert(menu->chosen < menu->count);
    switch (key.code) {
    case DOWN:
    case CONTROL('N'):
    case CONTROL_SPACE:
        menu->chosen = (menu->chosen + 1) % menu->count;
        return true;
    case UP:
    case CONTROL('P'):
        menu->chosen = (menu->chosen + menu->count - 1) % menu->count;
        return true;
    case ENTER:
    case TAB:
        insert_chosen(editor);
        return true;
    case TYPED:
        edit_type(editor, key.bytes, key.length);
        (void)fill_menu(editor);
        return true;
    case BACKSPACE:
        edit_erase(editor, false, key.control);
        (void)fill_menu(editor);
        return true;
    default:
        menu->count = 0;
        return key.code == ESCAPE;
    }
}
