#include "terminal/edit/field.h"

#include "common/characters.h"

#include <string.h>

static bool is_same(const struct buffer *a, const struct buffer *b) {
    return a->length == b->length && memcmp(buffer_string(a), buffer_string(b), a->length) == 0;
}

void answers_add(struct answers *answers, const struct buffer *answer) {
    struct buffer *list = answers->newest_first;
    size_t at = 0;
    while (at < answers->count && at + 1 < MOST_ANSWERS && !is_same(&list[at], answer))
        at++;
    buffer_free(&list[at]);
    memmove(list + 1, list, at * sizeof *list);
    list[0] = (struct buffer){0};
    buffer_add(list, answer->bytes, answer->length);
    answers->count = larger(answers->count, at + 1);
}

void answers_free(struct answers *answers) {
    while (answers->count)
        buffer_free(&answers->newest_first[--answers->count]);
}

static void erase(struct field *field, struct buffer *line, size_t from, size_t to) {
    if (from < to)
        memmove(line->bytes + from, line->bytes + to, line->length - to);
    buffer_resize(line, line->length - (to - from));
    field->cursor = from;
    field->offered = false;
}

void field_insert(struct field *field, struct buffer *line, const char *bytes, size_t length) {
    if (field->offered)
        erase(field, line, 0, line->length);
    if (!length || !buffer_room(line, length))
        return;
    char *at = line->bytes + field->cursor;
    memmove(at + length, at, line->length - field->cursor);
    memcpy(at, bytes, length);
    buffer_resize(line, line->length + length);
    field->cursor += length;
}

/* The offset one character or one word away. A word's move passes spaces, and stops at the next
 * space. */
static size_t beside(const struct buffer *line, size_t at, bool forward, bool by_word) {
    for (bool in_word = false; forward ? at < line->length : at > 0;) {
        const bool is_word = line->bytes[at - !forward] != ' ';
        if (in_word && !is_word)
            break;
        in_word = is_word;
        do
            at = forward ? at + 1 : at - 1;
        while (at && at < line->length && continues_character(line->bytes[at]));
        if (!by_word)
            break;
    }
    return at;
}

bool field_press(struct field *field, struct buffer *line, struct key key) {
    const bool forward = key.code == DELETE || key.code == RIGHT || key.code == CONTROL('D');
    const size_t other = beside(line, field->cursor, forward, key.control);
    const bool erases = key.code == BACKSPACE || key.code == DELETE || key.code == CONTROL('D');
    if (key.code == CONTROL('U') || (erases && field->offered))
        erase(field, line, 0, line->length);
    else if (erases)
        erase(field, line, smaller(field->cursor, other), larger(field->cursor, other));
    else if (key.code == LEFT || key.code == RIGHT)
        field->cursor = other;
    else if (key.code == HOME || key.code == END || key.code == CONTROL('E'))
        field->cursor = key.code == HOME ? 0 : line->length;
    else
        return false;
    field->offered = false;
    return true;
}

void field_recall(struct field *field, struct buffer *line, const struct answers *answers,
                  bool older) {
    size_t back = field->recalled;
    do
        back = older ? back + 1 : less(back, 1);
    while (back && back <= answers->count && is_same(&answers->newest_first[back - 1], line));
    if (back > answers->count)
        return;
    buffer_resize(line, 0);
    if (back)
        buffer_add(line, answers->newest_first[back - 1].bytes,
                   answers->newest_first[back - 1].length);
    *field = field_offering(line);
    field->recalled = back;
}
