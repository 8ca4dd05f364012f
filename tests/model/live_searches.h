/* A live search and a search of history, which a play keeps across its operations. */
#ifndef DYNSA_TESTS_MODEL_LIVE_SEARCHES_H
#define DYNSA_TESTS_MODEL_LIVE_SEARCHES_H

#include "model/history_model.h"

struct live_searches {
    struct bytes pattern;
    unsigned flags;
    dynsa_query *query;
    dynsa_search *search;          /* may be null */
    dynsa_history_search *history; /* likewise */
};

/* Takes over the pattern. */
void live_searches_begin(struct live_searches *live, dynsa_text *text, struct bytes pattern,
                         unsigned flags);
void live_searches_end(struct live_searches *live);

/* Advances it a little or to the end, and compares its counts with the model's. */
void live_searches_compare(struct live_searches *live, struct script *script, struct bytes bytes);

/* The same for its search of history, whose pages must be right at any time. */
void live_searches_compare_history(struct live_searches *live, struct script *script,
                                   const struct history_model *model);

#endif
