/* Looking a plain pattern up in the long passages that steps have removed. */
#ifndef DYNSA_SEARCH_HISTORY_PASSAGES_H
#define DYNSA_SEARCH_HISTORY_PASSAGES_H

#include "search/find/lookup.h"
#include "text/text.h"

/* In nanoseconds: finding the passages that hold the position of one key. */
#define PASSAGE_KEY_COST 15.0

/* Looks the pattern up among all keys, the marked ones too. False if the index cannot tell, or if
 * that would cost more than `saving` nanoseconds. */
INTERNAL bool passages_look_up(struct lookup *lookup, const dynsa_text *text,
                               const dynsa_query *query, double saving);

/* Shows each start in a passage that the lookup has found, as an offset of the version that lost
 * it. */
typedef void lost_start_visitor(void *context, const struct deletion_record *record, size_t offset);
INTERNAL void passages_visit(const struct lookup *lookup, lost_start_visitor *visit, void *context);

static inline const struct version *deletion_record_version(const struct deletion_record *record) {
    return step_end(record->step, record->side);
}

#endif
