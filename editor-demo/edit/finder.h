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
    bool counted;       /* `total` is that of this text and query */
    size_t total;
    double seconds; /* that the last count of the total took */

    /* `passed` matches start before `checkpoint`. So k costs only the way from there to the cursor.
     */
    size_t checkpoint, passed;

    size_t lost_total, lost_index;
    dynsa_past_match lost, passage; /* if lost_total is not 0 */
};

/* Makes the query anew from the pattern and the flags. */
dynsa_status finder_compile(struct finder *finder);
void finder_stop(struct finder *finder);

/* Call it before an edit at an offset, or with 0 before any other change. */
void finder_expect_edit(struct finder *finder, const dynsa_text *text, size_t offset);

/* Brings the total up to date, and makes `passed` the matches that start at the cursor or before.
 */
dynsa_status finder_count(struct finder *finder, const dynsa_text *text, size_t cursor);

/* The first match from an offset on, or the last one before it; both wrap around. */
bool finder_next(const struct finder *finder, const dynsa_text *text, size_t from,
                 dynsa_match *out);
bool finder_previous(const struct finder *finder, const dynsa_text *text, size_t to,
                     dynsa_match *out);

/* Moves through the lost matches by a step, with wrap-around. A step of 0 starts at the newest. */
dynsa_status finder_step_lost(struct finder *finder, const dynsa_text *text, int step);

#endif
