#include "terminal/edit/prompts.h"

#include "terminal/edit/changes.h"
#include "terminal/edit/columns.h"
#include "terminal/edit/motion.h"
#include "terminal/edit/passages.h"
#include "terminal/edit/replacing.h"
#include "terminal/edit/searching.h"

#include <stdlib.h>
#include <string.h>

static struct answers *answers_of(struct editor *editor) {
    return &editor->earlier[prompts_for_pattern(editor->mode) ? 0 : editor->mode - REPLACING_WHAT];
}

static struct buffer *line_of(struct editor *editor) {
    return prompts_for_pattern(editor->mode) ? &editor->finder.pattern : &editor->answer;
}

void prompt_remember(struct editor *editor) {
    if (editor->mode >= FINDING && editor->mode <= ASKING_NAME &&
        (line_of(editor)->length || editor->mode == REPLACING_WITH))
        answers_add(answers_of(editor), line_of(editor));
}

/* Switches to a prompt, which offers its last answer. */
static void turn_to(struct editor *editor, enum mode mode) {
    const char *path = editor->document.path;
    editor->mode = mode;
    const struct buffer *last = answers_of(editor)->newest_first;
    buffer_free(&editor->answer);
    if (mode == ASKING_NAME && path)
        buffer_add(&editor->answer, path, strlen(path));
    else if (!prompts_for_pattern(mode))
        buffer_add(&editor->answer, last->bytes, last->length);
    editor->field = field_offering(line_of(editor));
}

/* A selection becomes the pattern of a search, or the range of a replace. */
void prompt_open(struct editor *editor, enum mode mode) {
    const dynsa_match selection = selection_of(editor);
    prompt_remember(editor);
    editor->listing = editor->in_all_files = editor->finder.slow = false;
    editor->origin = selection.offset;
    editor->action = OTHER;
    if (mode == REPLACING_WHAT) {
        finder_confine(&editor->finder, editor->document.text, selection);
        editor->finder.replacing = true;
    }
    if ((mode == FINDING || mode == FINDING_LOST) && selection.length &&
        selection.length <= LONGEST_ANSWER / 2)
        finder_take_text(&editor->finder, editor->document.text, selection);
    turn_to(editor, mode);
    if (prompts_for_pattern(mode))
        search_again(editor);
}

static void toggle_all_files(struct editor *editor) {
    if (!editor->history.policy.cap) {
        message_set(&editor->message, "History is turned off, so that of other files is not read");
        return;
    }
    editor->in_all_files = !editor->in_all_files;
    search_again(editor);
}

bool prompt_go_to_place(struct editor *editor, const char *place) {
    const dynsa_text *text = editor->document.text;
    char *rest = NULL;
    const size_t number = strtoul(place, &rest, 10);
    const size_t column = *rest == ',' || *rest == ':' ? strtoul(rest + 1, &rest, 10) : 1;
    if (*rest || place[strspn(place, "0123456789,:")])
        return false;
    const struct line line = line_numbered(text, less(number, 1));
    size_t offset = line.end;
    (void)dynsa_text_offset_of(text, (dynsa_position){line.number, less(column, 1)},
                               DYNSA_UNIT_CODE_POINT, &offset);
    move_to(editor, cluster_start(text, offset));
    return true;
}

static void go_to_line(struct editor *editor) {
    const char *answer = buffer_string(&editor->answer);
    editor->mode = EDITING;
    if (*answer && !prompt_go_to_place(editor, answer))
        message_set(&editor->message, "Not a line number: %s", answer);
}

static void press_enter(struct editor *editor) {
    if (editor->mode == ASKING_LINE)
        go_to_line(editor);
    else if (editor->mode == REPLACING_WITH)
        replacing_one(editor);
    else if (editor->mode != REPLACING_WHAT)
        search_step(editor, true);
    else if (editor->finder.query)
        turn_to(editor, REPLACING_WITH);
}

static void insert(struct editor *editor, const char *bytes, size_t length) {
    struct buffer *line = line_of(editor);
    struct buffer typed = {0};
    if ((editor->field.offered ? 0 : line->length) + length > LONGEST_ANSWER) {
        message_set(&editor->message, "A prompt holds at most %d bytes", LONGEST_ANSWER);
        return;
    }
    edit_add_with_newlines(&typed, &editor->document, bytes, length);
    field_insert(&editor->field, line, typed.bytes, typed.length);
    buffer_free(&typed);
}

static bool takes_line_break(enum mode mode) {
    return mode >= FINDING && mode <= REPLACING_WITH;
}

bool prompt_press_alt(struct editor *editor, char key) {
    if (key == ENTER && takes_line_break(editor->mode)) {
        prompt_press(editor, (struct key){.code = CONTROL('O')});
        return true;
    }
    if ((key | 0x20) == 'k' && editor->finder.replacing) {
        editor->keeps_case = !editor->keeps_case;
        return true;
    }
    for (size_t i = 0; prompts_for_pattern(editor->mode) && i < TOGGLE_COUNT; i++) {
        if (TOGGLES[i].key == (key | 0x20)) {
            editor->finder.flags ^= TOGGLES[i].flag;
            search_again(editor);
            return true;
        }
    }
    return false;
}

/* Gives a key to the prompt's line. False if it is not for the line. Where Up and Down step through
 * matches, they recall with Ctrl or Alt. */
static bool edit_answer(struct editor *editor, struct key key) {
    if ((key.code == UP || key.code == DOWN) && (key.control || editor->mode > REPLACING_WITH))
        field_recall(&editor->field, line_of(editor), answers_of(editor), key.code == UP);
    else if (key.code == TAB)
        insert(editor, "\t", 1);
    else if (key.code == CONTROL('O') && takes_line_break(editor->mode))
        insert(editor, "\n", 1);
    else if (key.code == CONTROL('V'))
        insert(editor, editor->clipboard.bytes, editor->clipboard.length);
    else if (key.code == TYPED || key.code == PASTED)
        insert(editor, key.bytes, key.length);
    else
        return field_press(&editor->field, line_of(editor), key);
    return true;
}

static void press_while_searching(struct editor *editor, struct key key) {
    const bool pages = key.code == PAGE_UP || key.code == PAGE_DOWN;
    const bool forward = key.code == DOWN || key.code == PAGE_DOWN || key.code == CONTROL('N') ||
                         key.code == CONTROL('F') || key.code == CONTROL('R');
    if (forward || pages || key.code == UP || key.code == CONTROL('P')) {
        for (size_t left = pages ? 10 : 1; left; left--)
            search_step(editor, forward);
    } else if (key.code == CONTROL('L') && editor->mode != FINDING_LOST) {
        editor->listing = !editor->listing;
    } else if (key.code == CONTROL('T') && editor->mode == FINDING) {
        turn_to(editor, editor->finder.query ? REPLACING_WITH : REPLACING_WHAT);
    } else if (key.code == CONTROL('A') && editor->mode == REPLACING_WITH) {
        replacing_all(editor);
    } else if (key.code == CONTROL('A') && editor->mode == FINDING_LOST) {
        toggle_all_files(editor);
    }
}

void prompt_press(struct editor *editor, struct key key) {
    const bool for_pattern = prompts_for_pattern(editor->mode);
    const bool moves = key.code >= RIGHT && key.code <= END;
    if (editor->mode == FINDING_LOST && editor->finder.lost.has_current &&
        passages_press(editor, key))
        return;
    if (key.code == ENTER || key.code == CONTROL('A') || key.code == CONTROL('T') ||
        (for_pattern && (key.code == ESCAPE || key.code == CONTROL('C'))))
        prompt_remember(editor);
    if (key.code == ESCAPE || key.code == CONTROL('C')) {
        editor->mode = EDITING;
        editor->quitting = false;
    } else if (key.code == ENTER) {
        press_enter(editor);
    } else if (edit_answer(editor, key)) {
        if (for_pattern && !moves)
            search_again(editor);
    } else if (editor->mode <= REPLACING_WITH) {
        press_while_searching(editor, key);
    }
}
