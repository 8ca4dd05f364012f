#include "edit/prompts.h"

#include "edit/changes.h"
#include "edit/columns.h"
#include "edit/motion.h"
#include "edit/searching.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_ANSWER = 1 << 16 };

void prompt_open(struct editor *editor, enum mode mode) {
    editor->mode = mode;
    editor->listing = false;
    editor->origin = selection_of(editor).offset;
    editor->action = OTHER;
    buffer_free(&editor->answer);
    if (mode == ASKING_NAME && editor->document.path)
        buffer_add(&editor->answer, editor->document.path, strlen(editor->document.path));
    if (prompts_for_pattern(mode))
        search_again(editor);
}

bool prompt_toggle(struct editor *editor, char key) {
    for (size_t i = 0; prompts_for_pattern(editor->mode) && i < TOGGLE_COUNT; i++) {
        if (TOGGLES[i].key == (key | 0x20)) {
            editor->finder.flags ^= TOGGLES[i].flag;
            search_again(editor);
            return true;
        }
    }
    return false;
}

static void insert_passage(struct editor *editor) {
    const dynsa_past_match passage = editor->finder.passage;
    char *bytes = malloc(passage.length);
    editor->mode = EDITING;
    if (editor_check(editor, bytes ? dynsa_text_read_version(editor->document.text, passage.version,
                                                             passage.offset, passage.length, bytes)
                                   : DYNSA_ERROR_MEMORY))
        edit_replace(editor, selection_of(editor), bytes, passage.length, OTHER);
    free(bytes);
}

static void go_to_version(struct editor *editor) {
    const dynsa_past_match lost = editor->finder.lost;
    editor->mode = EDITING;
    edit_check_out(editor, lost.version);
    if (dynsa_text_version(editor->document.text, NULL) != lost.version)
        return;
    move_to(editor, lost.offset);
    tell(&editor->message, "Now at version %" PRIu64 ". No other version is lost.", lost.version);
}

static void go_to_line(struct editor *editor) {
    const char *answer = buffer_string(&editor->answer);
    editor->mode = EDITING;
    if (strspn(answer, "0123456789") != editor->answer.length)
        tell(&editor->message, "Not a line number: %s", answer);
    else if (*answer)
        move_to(editor,
                line_numbered(editor->document.text, less(strtoul(answer, NULL, 10), 1)).start);
}

static void press_enter(struct editor *editor) {
    if (editor->mode == ASKING_LINE)
        go_to_line(editor);
    else if (editor->mode == REPLACING_WITH)
        replace_one(editor);
    else if (editor->mode != REPLACING_WHAT)
        step_to_match(editor, true);
    else if (editor->finder.query)
        editor->mode = REPLACING_WITH;
}

/* False if the key does not edit. */
static bool edit_answer(struct editor *editor, struct buffer *answer, struct key key) {
    if (key.code == TAB)
        key = (struct key){.code = PASTED, .bytes = "\t", .length = 1};
    if (key.code == CONTROL('V'))
        key = (struct key){
            .code = PASTED, .bytes = editor->clipboard.bytes, .length = editor->clipboard.length};
    if (key.code == CONTROL('U')) {
        buffer_free(answer);
    } else if (key.code == BACKSPACE) {
        size_t length = less(answer->length, 1);
        while (length && continues_character(answer->bytes[length]))
            length--;
        buffer_resize(answer, length);
    } else if (key.code != TYPED && key.code != PASTED) {
        return false;
    } else if (answer->length + key.length > LONGEST_ANSWER) {
        tell(&editor->message, "A prompt holds at most %d bytes", LONGEST_ANSWER);
    } else {
        add_with_newlines(answer, &editor->document, key.bytes, key.length);
    }
    return true;
}

static void press_while_searching(struct editor *editor, struct key key) {
    const bool pages = key.code == PAGE_UP || key.code == PAGE_DOWN;
    const bool forward = key.code == DOWN || key.code == RIGHT || key.code == PAGE_DOWN ||
                         key.code == CONTROL('N') || key.code == CONTROL('F') ||
                         key.code == CONTROL('R');
    if (forward || pages || key.code == UP || key.code == LEFT || key.code == CONTROL('P')) {
        for (size_t left = pages ? 10 : 1; left; left--)
            step_to_match(editor, forward);
    } else if (key.code == CONTROL('L') && editor->mode != FINDING_LOST) {
        editor->listing = !editor->listing;
    } else if (key.code == CONTROL('T') && editor->mode == FINDING) {
        editor->mode = editor->finder.query ? REPLACING_WITH : REPLACING_WHAT;
    } else if (key.code == CONTROL('A') && editor->mode == REPLACING_WITH) {
        replace_all(editor);
    }
}

void prompt_press(struct editor *editor, struct key key) {
    const bool for_pattern = prompts_for_pattern(editor->mode);
    const bool has_lost = editor->mode == FINDING_LOST && editor->finder.lost_total;
    if (key.code == ESCAPE || key.code == CONTROL('C')) {
        editor->mode = EDITING;
        editor->quitting = false;
    } else if (key.code == ENTER) {
        press_enter(editor);
    } else if (has_lost && (key.code == TAB || key.code == CONTROL('G'))) {
        (key.code == TAB ? insert_passage : go_to_version)(editor);
    } else if (edit_answer(editor, for_pattern ? &editor->finder.pattern : &editor->answer, key)) {
        if (for_pattern)
            search_again(editor);
    } else if (editor->mode <= REPLACING_WITH) {
        press_while_searching(editor, key);
    }
}
