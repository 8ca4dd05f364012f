/* The live search: a query, and its "k of n" in the text and in history. */
#ifndef EDITOR_FINDER_H
#define EDITOR_FINDER_H

#include "base/buffer.h"

/* The flags that the user can switch, with Alt and a key or with an option. */
struct toggle {
    unsigned flag;
    char key;
    const char *label, *option;
};

enum { TOGGLE_COUNT = 6 };
extern const struct toggle TOGGLES[TOGGLE_COUNT];

/* Zeroed, it finds nothing. */
struct finder {
    struct buffer pattern;
    unsigned flags;
    dynsa_query *query; /* null while nothing is looked for */
    bool heavy;         /* it has so many matches to verify that they are counted in slices */
    bool counted;       /* `total` is whole, and the checkpoint is just after the cursor */

    /* `total` matches start before `swept`, and `passed` before `checkpoint`. So k costs only the
     * way from the checkpoint to the cursor. */
    size_t swept, total, checkpoint, passed;
    double seconds; /* that the total took */

    size_t lost_total, lost_index;
    dynsa_past_match lost, passage; /* if lost_total is not 0 */
};

/* Makes the query anew from the pattern and the flags. */
dynsa_status finder_compile(struct finder *finder, const dynsa_text *text);
void finder_stop(struct finder *finder);

/* Call it before an edit at an offset, or with 0 before any other change. */
void finder_expect_edit(struct finder *finder, const dynsa_text *text, size_t offset);

/* Brings "k of n" up to date, or a slice nearer to it. */
dynsa_status finder_count(struct finder *finder, const dynsa_text *text, size_t cursor);

/* The first match from an offset on, or the last one before it; both wrap around. */
bool finder_next(const struct finder *finder, const dynsa_text *text, size_t from,
                 dynsa_match *out);
bool finder_previous(const struct finder *finder, const dynsa_text *text, size_t to,
                     dynsa_match *out);

/* Moves through the lost matches by a step, with wrap-around. A step of 0 starts at the newest. */
dynsa_status finder_step_lost(struct finder *finder, const dynsa_text *text, int step);

#endif
