/* The subject of a call of PCRE2: a window of the text around some starts. It is read in place if
 * it lies in one piece, and copied otherwise. */
#ifndef DYNSA_PATTERN_MATCHER_WINDOW_H
#define DYNSA_PATTERN_MATCHER_WINDOW_H

#include "pattern/matcher/reach.h"

/* A zeroed struct is a closed window. */
struct window {
    size_t from, to;             /* in the text */
    size_t last;                 /* the last start that can be tried in it */
    size_t ascii_from, ascii_to; /* a range that is known to be all ASCII */
    uint8_t *copy;
    size_t capacity, copy_from, copy_to;
};

struct window_request {
    size_t first, last; /* the starts that are to be tried */
    size_t ahead;       /* how far it extends past them, unless the pattern's reach is shorter */
    size_t in_place_to; /* it may extend up to here, if that needs no copy */
    bool long_tries;    /* tries are expected to read as far as `ahead` */
};

/* Sets the subject of an attempt, and chooses which compiled code it uses. `window->last` may be
 * after the request's, where PCRE2 skips the starts between at no cost. False if memory runs
 * out. */
INTERNAL bool window_open(struct window *window, const struct regex *regex, struct memory *memory,
                          struct reader *reader, struct window_request request,
                          struct attempt *attempt);

/* Call this before a window is opened in another text. */
static inline void window_forget_text(struct window *window) {
    window->ascii_from = window->ascii_to = window->copy_from = window->copy_to = 0;
}

INTERNAL void window_close(struct window *window, struct memory *memory);

#endif
