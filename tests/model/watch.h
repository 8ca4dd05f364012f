/* A live search and a search of history, which a play keeps across its operations. */
#ifndef MODEL_WATCH_H
#define MODEL_WATCH_H

#include "model/annals.h"

struct watch {
    struct bytes pattern;
    unsigned flags;
    dynsa_query *query;
    dynsa_search *search;          /* may be null */
    dynsa_history_search *history; /* likewise */
};

/* Takes over the pattern. */
void watch_begin(struct watch *watch, dynsa_text *text, struct bytes pattern, unsigned flags);
void watch_end(struct watch *watch);

/* Advances it a little or to the end, and compares its counts with the model's. */
void watch_compare(struct watch *watch, struct script *script, struct bytes bytes);

/* The same for its search of history, whose pages must be right at any time. */
void watch_compare_history(struct watch *watch, struct script *script, const struct annals *annals);

#endif
