/* The subject of a call of PCRE2: a window of the text around some starts. It is read in place if
 * it lies in one piece, and copied otherwise. */
#ifndef DYNSA_PATTERN_MATCHER_WINDOW_H
#define DYNSA_PATTERN_MATCHER_WINDOW_H

#include "pattern/matcher/reach.h"

/* Zeroed, it is closed. */
struct window {
    size_t from, to;             /* in the text */
    size_t last;                 /* start that it serves */
    size_t ascii_from, ascii_to; /* a range that is known to be all ASCII */
    uint8_t *copy;
    size_t capacity, copy_from, copy_to;
};

struct window_request {
    size_t first, last; /* the starts that it must serve */
    size_t ahead;       /* how far it goes past them, or less if no try can */
    size_t in_place_to; /* it may go on up to here, for as long as it stays in one piece */
    bool long_tries;    /* tries are expected to read that far */
};

/* Sets the subject of an attempt, and which code is to serve. The window also takes the later
 * starts that PCRE2 skips at no cost. False without memory. */
bool window_open(struct window *window, const struct regex *regex, struct memory *memory,
                 struct reader *reader, struct window_request request, struct attempt *attempt);

/* For when the next window is in another text. */
static inline void window_forget_text(struct window *window) {
    window->ascii_from = window->ascii_to = window->copy_from = window->copy_to = 0;
}

void window_close(struct window *window, struct memory *memory);

#endif
