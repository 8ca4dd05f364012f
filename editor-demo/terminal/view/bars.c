/* The rows under the text: the status, a prompt or a message, and hints. */
#include "terminal/edit/prompts.h"
#include "terminal/view/view.h"

#include <string.h>

#define STEPS "Enter Next\tUp Previous\t"

/* A hint is a key, a space, and what it does. */
static const struct {
    const char *prompt, *hints;
} MODES[] = {
    [EDITING] = {NULL, "^K Help\t^S Save\t^Q Quit\t^F Find\t^R History\t^T Replace\t^Z Undo\t^Y "
                       "Redo\t^G Line\t^L List"},
    [READING_HELP] = {NULL, "Esc Back"},
    [FINDING] = {"Find", STEPS "^L List\t^U Clear\tEsc Leave\t^Up Earlier\tAlt+E/I/W/L/Z Flags"},
    [FINDING_LOST] = {"Find in history",
                      "^Y Restore\tDown Next\tTab Insert\t^X Copy\t^L Version\t^A All files\tPgDn "
                      "Scroll\t^G Go to version\tEsc Leave"},
    [REPLACING_WHAT] = {"Replace",
                        "Enter Go on\t^U Clear\tEsc Leave\t^Up Earlier\tAlt+E/I/W/L/Z Flags"},
    [REPLACING_WITH] =
        {"With", "Enter Replace this one\tDown Skip\t^A Replace all\tEsc Leave\tAlt+K Keep case"},
    [ASKING_LINE] = {"Go to line", "Enter Go\tEsc Leave"},
    [ASKING_NAME] = {"Save as", "Enter Save\t^U Clear\tEsc Leave"},
    [ASKING_TO_SAVE] = {NULL, "Y Save and quit\tN Quit without saving\tEsc Stay"},
    [ASKING_TO_OVERWRITE] = {NULL, "Y Overwrite\tN Do not save"},
    [ASKING_FOR_UTF8] = {NULL, "Y Save as UTF-8\tN Do not save"},
    [ASKING_ABOUT_GUESS] = {NULL, "Y Save\tN Do not save"},
    [ASKING_TO_RELOAD] = {NULL, "Y Reload\tN Keep them"},
    [ASKING_TO_RECOVER] = {NULL, "Y Recover\tN Not now"},
    [ASKING_TO_UNDO] = {NULL, "Y Undo\tN Stay"},
    [ASKING_TO_DISCARD] = {NULL, "Y Discard\tN Keep"}};

static void describe_count(const struct editor *editor, struct message *out) {
    const struct finder *finder = &editor->finder;
    const bool lost = editor->mode == FINDING_LOST;
    const bool quick = finder->seconds < 1e-3;
    out->text[0] = '\0';
    if (!finder->query && (!lost || finder->pattern.length))
        return;
    const bool counted = lost ? finder->lost.counted : finder->counted;
    if (lost && finder->lost.has_current && !counted)
        message_set(out, "%zu of %zu so far...  ", finder->lost.index + 1, finder->lost.total);
    else if (!counted)
        message_set(out, "counting...  ");
    else
        message_set(out, "%zu of %zu (%.*f %s)  ",
                    lost ? finder->lost.index + finder->lost.has_current : finder->passed,
                    lost ? finder->lost.total : finder->total, !quick,
                    finder->seconds * (quick ? 1e6 : 1e3), quick ? "\u00B5s" : "ms");
}

static void describe_index(const dynsa_text *text, struct message *out) {
    dynsa_statistics statistics;
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    if (statistics.limited)
        message_set(out, "too big to index");
    else if (statistics.progress < 1 && statistics.owed_bytes + statistics.owed_marks > ROW_BYTES)
        message_set(out, "indexing %d%%", (int)(100 * statistics.progress));
    else
        message_set(out, "indexed");
}

/* Far out in a line, the column is given in bytes, which need no counting. */
static void describe_place(const struct editor *editor, struct message *out) {
    const dynsa_text *text = editor->document.text;
    const bool far = editor->cursor - line_around(text, editor->cursor).start > 100000;
    dynsa_position at = {0, 0};
    (void)dynsa_text_position_of(text, editor->cursor,
                                 far ? DYNSA_UNIT_BYTE : DYNSA_UNIT_CODE_POINT, &at);
    message_set(out, "%s  %zu:%zu%s", document_is_modified(&editor->document) ? " [modified]" : "",
                at.line + 1, at.column + 1, far ? "B" : "");
}

static void draw_status(const struct editor *editor, const struct screen *screen, size_t row) {
    const struct document *document = &editor->document;
    const struct encoding *encoding = &document->encoding;
    const char *newline = document->newline[1]           ? "CRLF"
                          : document->newline[0] == '\r' ? "CR"
                                                         : "LF";
    struct message count;
    struct message index;
    struct message place;
    describe_count(editor, &count);
    describe_index(document->text, &index);
    describe_place(editor, &place);
    const char *storage = history_info(&editor->history).is_stored ? "" : "no history  ";
    const size_t right =
        width_of_bytes(count.text, strlen(count.text)) + strlen(storage) + strlen(index.text) + 2;

    struct pen pen = pen_at(screen, row, 0);
    pen.right = less(pen.right, right);
    pen_character(&pen, ' ', BAR);
    pen_tail(&pen, document_name(document), strlen(document_name(document)),
             larger(less(pen.right, strlen(place.text) + strlen(encoding->name) + 10), 12), BAR);
    pen_print(&pen, BAR, "%s  %s%s%s %s", place.text, encoding->name, encoding->guessed ? "?" : "",
              encoding->has_bom ? " BOM" : "", document->mixed_newlines ? "mixed" : newline);
    pen_fill(&pen, BAR);
    pen = pen_at(screen, row, pen.right);
    pen_print(&pen, BAR, " %s%s%s ", count.text, storage, index.text);
}

/* Shows the part around the cursor, and returns its column. */
static size_t draw_field(struct pen pen, const struct buffer *line, struct field field) {
    const size_t room = less(pen.right, pen.left + 1);
    const size_t cursor = smaller(field.cursor, line->length);
    const enum style style = field.offered ? SELECTED : PLAIN;
    pen_tail(&pen, buffer_string(line), cursor, cursor < line->length ? room * 3 / 4 : room, style);
    const size_t column = pen.left + pen.used;
    pen_bytes(&pen, buffer_string(line) + cursor, line->length - cursor, style);
    return column;
}

/* How many bytes of a message go into its first row: as many sentences as fit, and at least one. */
static size_t first_row_of(const char *message, size_t columns) {
    size_t fitting = 0;
    for (size_t end = 0; message[end];) {
        const char *stop = strstr(message + end, ". ");
        end = stop ? (size_t)(stop - message) + 2 : strlen(message);
        if (fitting && width_of_bytes(message, end - (stop != NULL)) > columns)
            break;
        fitting = end;
    }
    return fitting;
}

/* A message takes more rows only while no prompt is open, and at most a quarter of the screen. */
static size_t message_rows(const struct editor *editor, const struct screen *screen) {
    const char *rest = editor->message.text;
    size_t rows = 1;
    while (editor->mode == EDITING && rows < screen->rows / 4 &&
           *(rest += first_row_of(rest, screen->columns)))
        rows++;
    return rows;
}

size_t bar_rows(const struct editor *editor, const struct screen *screen) {
    return 2 + message_rows(editor, screen);
}

static void draw_message(const struct editor *editor, struct screen *screen, size_t row) {
    const char *rest = editor->message.text;
    for (size_t left = message_rows(editor, screen); left; left--, row++) {
        const size_t length = left > 1 ? first_row_of(rest, screen->columns) : strlen(rest);
        struct pen pen = pen_at(screen, row, 0);
        pen_bytes(&pen, rest, length, PLAIN);
        rest += length;
        if (editor->mode != EDITING) {
            screen->cursor_row = row;
            screen->cursor_column = pen.left + pen.used;
        }
    }
}

static void draw_prompt(const struct editor *editor, struct screen *screen, size_t row) {
    const bool for_pattern = prompts_for_pattern(editor->mode);
    const struct buffer *answer = for_pattern ? &editor->finder.pattern : &editor->answer;
    struct pen pen = pen_at(screen, row, 0);
    if (MODES[editor->mode].prompt && !editor->message.text[0]) {
        pen_print(&pen, PLAIN, "%s", MODES[editor->mode].prompt);
        for (size_t i = 0; for_pattern && i < TOGGLE_COUNT; i++)
            if (editor->finder.flags & TOGGLES[i].flag)
                pen_print(&pen, STAND_IN, " [%s]", TOGGLES[i].label);
        if (editor->mode == FINDING_LOST && editor->in_all_files)
            pen_print(&pen, STAND_IN, " [all files]");
        if (editor->mode == FINDING_LOST && editor->finder.lost.is_near &&
            editor->finder.lost.total)
            pen_print(&pen, STAND_IN, " [near matches]");
        if (editor->finder.replacing && editor->keeps_case)
            pen_print(&pen, STAND_IN, " [keep case]");
        pen_print(&pen, PLAIN, "%s: ",
                  editor->mode == REPLACING_WHAT && editor->finder.within.is_set ? " in selection"
                                                                                 : "");
        screen->cursor_row = row;
        screen->cursor_column = draw_field(pen_after(&pen), answer, editor->field);
        return;
    }
    draw_message(editor, screen, row);
}

static const char *hints_for(const struct editor *editor) {
    if (editor->menu.count)
        return "Enter Insert\tDown Next\tUp Previous\tEsc Leave";
    if (editor->mode == FINDING_LOST && editor->reads_version)
        return "Esc Back\tDown Scroll\tPgDn Page\t^Y Restore the passage\t^G Go to version";
    return MODES[editor->mode].hints;
}

static void draw_hints(const char *hints, struct pen pen) {
    while (*hints) {
        const size_t key = strcspn(hints, " ");
        const size_t length = strcspn(hints, "\t");
        if (pen.used + length > pen.right)
            return;
        pen_bytes(&pen, hints, key, BAR);
        pen_print(&pen, PLAIN, "%.*s  ", (int)(length - key), hints + key);
        hints += length + (hints[length] != '\0');
    }
}

void draw_bars(const struct editor *editor, struct screen *screen, size_t top) {
    draw_status(editor, screen, top);
    draw_prompt(editor, screen, top + 1);
    struct pen pen = pen_at(screen, top + 1 + message_rows(editor, screen), 0);
    struct message problem;
    if (editor->mode < FINDING || editor->mode > REPLACING_WITH ||
        !editor->finder.error.message[0]) {
        draw_hints(hints_for(editor), pen);
        return;
    }
    finder_describe_error(&editor->finder.error, buffer_string(&editor->finder.pattern), &problem);
    pen_print(&pen, STAND_IN, "%s", problem.text);
}
