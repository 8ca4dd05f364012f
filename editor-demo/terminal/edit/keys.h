/* Turning the bytes that a terminal sends into keys. */
#ifndef DYNSA_TERMINAL_EDIT_KEYS_H
#define DYNSA_TERMINAL_EDIT_KEYS_H

#include "common/buffer.h"

/* A control code stands for itself. */
#define CONTROL(letter) ((letter) - '@')

enum {
    CONTROL_SPACE = 0,
    TAB = '\t',
    ENTER = '\r',
    ESCAPE = 0x1B,
    BACKSPACE = 0x7F,
    TYPED = 0x100, /* one character */
    PASTED,
    UNKNOWN,
    HELP,
    RELOAD,
    BACK_TAB,
    DELETE,
    UP, /* the keys from here on move the cursor */
    DOWN,
    RIGHT,
    LEFT,
    HOME,
    END,
    PAGE_UP,
    PAGE_DOWN
};

struct key {
    int code;
    bool shift, control;
    bool alt;          /* if typed or Enter: it came right after an ESC */
    const char *bytes; /* if typed or pasted */
    size_t length;
};

/* Reads the first key, and returns how many bytes it took. If `more` bytes may come, it returns 0
 * for an incomplete key. */
size_t key_read(const char *bytes, size_t length, bool more, struct key *key);

/* Whether the bytes begin a paste, whose end is worth a longer wait. */
bool key_is_paste(const char *bytes, size_t length);

#endif
