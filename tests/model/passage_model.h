/* The rules for passages in docs/matching.md, applied to the copies of a history model. */
#ifndef DYNSA_TESTS_MODEL_PASSAGE_MODEL_H
#define DYNSA_TESTS_MODEL_PASSAGE_MODEL_H

#include "model/history_model.h"

struct model_passage {
    dynsa_past_match all;
    size_t core_from, core_to, counted_from, counted_to;
    bool may_be_partial;
    dynsa_version last; /* whose outgoing step is the last that removes some of it */
};

/* All passages of all versions, in the order of the results, with none left out. Free `at`. */
struct model_passages {
    struct model_passage *at;
    size_t count;
};

struct model_passages model_all_passages(const struct history_model *model);

/* Those that a search gives: for some patterns, or with none for browsing. `at` is null if a
 * pattern's matches are unknown. */
struct model_passages model_found_passages(const struct history_model *model,
                                           const struct bytes *patterns, size_t count,
                                           unsigned flags);

/* The text that a version's outgoing step leads to. */
const struct copy *model_next_copy(const struct history_model *model, dynsa_version version);

#endif
