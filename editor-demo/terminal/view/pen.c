#include "terminal/view/pen.h"

#include <stdarg.h>
#include <string.h>
#include <wchar.h>

static void put(struct pen *pen, uint32_t code, size_t width, enum style style) {
    pen->full |= pen->left + pen->used + width > pen->right;
    if (pen->full)
        return;
    pen->screen->put(pen->row, pen->left + pen->used, code, style);
    pen->used += width;
}

void pen_character(struct pen *pen, uint32_t code, enum style style) {
    if (code == '\t') {
        for (size_t left = width_of(code, pen->used); left; left--)
            put(pen, ' ', 1, style);
    } else if (is_unprintable(code)) {
        const struct stand_in stand_in = stand_in_for(code);
        for (const char *at = stand_in.text; *at; at++)
            put(pen, (uint32_t)*at, 1, style == PLAIN ? STAND_IN : style);
    } else {
        const size_t width = (size_t)wcwidth((wchar_t)code);
        if (!width && !pen->used)
            put(pen, ' ', 1, style);
        put(pen, code, width, style);
    }
}

void pen_bytes(struct pen *pen, const char *bytes, size_t length, enum style style) {
    for (size_t at = 0; at < length && !pen->full;) {
        const struct character next = character_read(bytes + at, length - at);
        pen_character(pen, next.code, style);
        at += next.length;
    }
}

void pen_print(struct pen *pen, enum style style, const char *format, ...) {
    struct message line;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line.text, sizeof line.text, format, arguments);
    va_end(arguments);
    pen_bytes(pen, line.text, strlen(line.text), style);
}

void pen_fill(struct pen *pen, enum style style) {
    for (pen->full = false; !pen->full;)
        put(pen, ' ', 1, style);
}

size_t width_of_bytes(const char *bytes, size_t length) {
    size_t width = 0;
    for (size_t at = 0; at < length;) {
        const struct character next = character_read(bytes + at, length - at);
        width += width_of(next.code, width);
        at += next.length;
    }
    return width;
}

void pen_tail(struct pen *pen, const char *bytes, size_t length, size_t columns, enum style style) {
    size_t from = less(length, 4 * columns);
    while (from < length && ((from && continues_character(bytes[from])) ||
                             width_of_bytes(bytes + from, length - from) + (from > 0) > columns))
        from++;
    if (from)
        pen_character(pen, '<', style);
    pen_bytes(pen, bytes + from, length - from, style);
}
