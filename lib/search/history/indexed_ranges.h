/* Looking a plain pattern up in the long ranges that steps have removed. */
#ifndef DYNSA_SEARCH_HISTORY_INDEXED_RANGES_H
#define DYNSA_SEARCH_HISTORY_INDEXED_RANGES_H

#include "search/find/lookup.h"
#include "text/past.h"

/* In nanoseconds: finding the indexed ranges that hold the position of one key. */
#define INDEXED_KEY_COST 15.0

/* Looks the pattern up among all keys, the marked ones too. False if the index cannot tell, or if
 * that would cost more than `saving` nanoseconds. */
INTERNAL bool indexed_ranges_look_up(struct lookup *lookup, const dynsa_text *text,
                                     const dynsa_query *query, double saving);

/* Shows each start that the lookup has found in an indexed range that is current, as an offset of
 * the version that lost it. */
typedef void lost_start_visitor(void *context, const struct indexed_range *indexed, size_t offset);
INTERNAL void indexed_ranges_visit(const struct lookup *lookup, lost_start_visitor *visit,
                                   void *context);

static inline struct version indexed_range_step(const struct indexed_range *indexed) {
    return (struct version){indexed->records->block, indexed->step};
}

static inline dynsa_version indexed_range_version(const struct indexed_range *indexed) {
    return step_end(indexed_range_step(indexed), indexed->records->side);
}

static inline bool indexed_range_is_current(const struct indexed_range *indexed) {
    const struct range current = records_current_steps(indexed->records);
    return indexed->step >= current.from && indexed->step < current.to;
}

#endif
