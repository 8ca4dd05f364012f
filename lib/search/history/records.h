/* Searching history for a plain pattern by the deletion records. */
#ifndef DYNSA_SEARCH_HISTORY_RECORDS_H
#define DYNSA_SEARCH_HISTORY_RECORDS_H

#include "search/history/newest.h"

/* Adds all matches of a pattern that is not empty. DYNSA_NOT_FOUND if they are more than `found`
 * has room for, or if that would take more than about `budget` nanoseconds. Errors: MEMORY. */
INTERNAL dynsa_status records_find_quickly(const dynsa_text *text, const dynsa_query *query,
                                           double budget, struct newest *found);

#endif
