/* A live search that a play keeps across its operations. */
#ifndef MODEL_WATCH_H
#define MODEL_WATCH_H

#include "model/matching.h"

struct watch {
    struct bytes pattern;
    unsigned flags;
    dynsa_query *query;
    dynsa_search *search; /* may be null */
};

/* Takes over the pattern. */
void watch_begin(struct watch *watch, dynsa_text *text, struct bytes pattern, unsigned flags);
void watch_end(struct watch *watch);

/* Advances it a little or to the end, and compares its counts with the model's. */
void watch_compare(struct watch *watch, struct script *script, struct bytes bytes);

#endif
