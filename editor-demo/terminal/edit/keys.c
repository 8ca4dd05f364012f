#include "terminal/edit/keys.h"

#include "common/characters.h"

#include <string.h>

static const char PASTE_START[6] = "\x1B[200~";
static const char PASTE_END[6] = "\x1B[201~";

bool key_is_paste(const char *bytes, size_t length) {
    return length >= sizeof PASTE_START && memcmp(bytes, PASTE_START, sizeof PASTE_START) == 0;
}

static size_t read_paste(const char *bytes, size_t length, bool more, struct key *key) {
    const char *const end = bytes + length;
    const char *at = bytes + sizeof PASTE_START;
    *key = (struct key){.code = PASTED, .bytes = at, .length = (size_t)(end - at)};
    for (; (at = memchr(at, ESCAPE, (size_t)(end - at))); at++) {
        if ((size_t)(end - at) >= sizeof PASTE_END &&
            memcmp(at, PASTE_END, sizeof PASTE_END) == 0) {
            key->length = (size_t)(at - key->bytes);
            return (size_t)(at - bytes) + sizeof PASTE_END;
        }
    }
    return more ? 0 : length;
}

static int key_named(char final, unsigned number) {
    static const char LETTERS[] = "ABCDHFPZ";
    static const int BY_LETTER[] = {UP, DOWN, RIGHT, LEFT, HOME, END, HELP, BACK_TAB};
    static const int BY_NUMBER[] = {UNKNOWN,   HOME,    UNKNOWN, DELETE,  END,     PAGE_UP,
                                    PAGE_DOWN, HOME,    END,     UNKNOWN, UNKNOWN, HELP,
                                    UNKNOWN,   UNKNOWN, UNKNOWN, RELOAD};
    const char *letter = final ? strchr(LETTERS, final) : NULL;
    if (letter)
        return BY_LETTER[letter - LETTERS];
    return final == '~' && number < LENGTH_OF(BY_NUMBER) ? BY_NUMBER[number] : UNKNOWN;
}

/* ESC [ or ESC O, then "NUMBER;MODIFIERS", then a final byte. */
static size_t read_sequence(const char *bytes, size_t length, bool more, struct key *key) {
    unsigned numbers[2] = {0, 0};
    const bool console = length > 2 && bytes[2] == '['; /* Linux's function keys */
    size_t at = 2 + (size_t)console;
    for (size_t which = 0; at < length && bytes[at] >= '0' && bytes[at] <= '?'; at++) {
        if (bytes[at] > '9')
            which = 1;
        else
            numbers[which] = numbers[which] % 1000 * 10 + (unsigned)(bytes[at] - '0');
    }
    key->code = UNKNOWN;
    if (at == length)
        return more ? 0 : length;
    const size_t modifiers = less(numbers[1], 1);
    key->code = !console           ? key_named(bytes[at], numbers[0])
                : bytes[at] == 'A' ? HELP
                : bytes[at] == 'E' ? RELOAD
                                   : UNKNOWN;
    key->shift = modifiers & 1;
    key->control = modifiers & 6; /* Alt does what Ctrl does */
    return at + 1;
}

static bool is_control(char byte) {
    return (uint8_t)byte < ' ' || byte == BACKSPACE;
}

size_t key_read(const char *bytes, size_t length, bool more, struct key *key) {
    *key = (struct key){.code = bytes[0]};
    if (key_is_paste(bytes, length))
        return read_paste(bytes, length, more, key);
    if (bytes[0] == ESCAPE && length > 1 && (bytes[1] == '[' || bytes[1] == 'O'))
        return read_sequence(bytes, length, more, key);
    if (bytes[0] == ESCAPE && length > 1 && bytes[1] == BACKSPACE) {
        *key = (struct key){.code = BACKSPACE, .control = true};
        return 2;
    }
    if (bytes[0] == ESCAPE && length > 1 && bytes[1] == ENTER) {
        *key = (struct key){.code = ENTER, .alt = true, .bytes = bytes + 1, .length = 1};
        return 2;
    }
    const bool alt = bytes[0] == ESCAPE && length > 1 && !is_control(bytes[1]);
    if (!alt && is_control(bytes[0])) {
        key->code = bytes[0] == '\n' ? ENTER : bytes[0] == '\b' ? BACKSPACE : bytes[0];
        return bytes[0] == ESCAPE && length == 1 && more ? 0 : 1;
    }
    const struct character typed = character_read(bytes + alt, length - alt);
    *key = (struct key){.code = TYPED, .alt = alt, .bytes = bytes + alt, .length = typed.length};
    return typed.code >= BAD_BYTE && length - alt < 4 && more ? 0 : alt + typed.length;
}
