/* Looking a plain pattern up in the long passages that steps have removed. */
#ifndef DYNSA_SEARCH_HISTORY_PASSAGES_H
#define DYNSA_SEARCH_HISTORY_PASSAGES_H

#include "search/find/lookup.h"
#include "text/past.h"

/* In nanoseconds: finding the passages that hold the position of one key. */
#define PASSAGE_KEY_COST 15.0

/* Looks the pattern up among all keys, the marked ones too. False if the index cannot tell, or if
 * that would cost more than `saving` nanoseconds. */
INTERNAL bool passages_look_up(struct lookup *lookup, const dynsa_text *text,
                               const dynsa_query *query, double saving);

/* Shows each start that the lookup has found in a passage that is current, as an offset of the
 * version that lost it. */
typedef void lost_start_visitor(void *context, const struct passage *passage, size_t offset);
INTERNAL void passages_visit(const struct lookup *lookup, lost_start_visitor *visit, void *context);

static inline struct version passage_step(const struct passage *passage) {
    return (struct version){passage->records->block, passage->step};
}

static inline dynsa_version passage_version(const struct passage *passage) {
    return step_end(passage_step(passage), passage->records->side);
}

static inline bool passage_is_current(const struct passage *passage) {
    const struct range steps = records_current_steps(passage->records);
    return passage->step >= steps.from && passage->step < steps.to;
}

#endif
