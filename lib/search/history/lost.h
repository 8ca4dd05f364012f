/* Searching history for a plain pattern by the records of what each step loses. */
#ifndef DYNSA_SEARCH_HISTORY_LOST_H
#define DYNSA_SEARCH_HISTORY_LOST_H

#include "search/history/newest.h"

/* Adds all matches of a pattern that is not empty. DYNSA_NOT_FOUND if they are more than `found`
 * has room for, or if that would take more than about `budget` nanoseconds. Errors: MEMORY. */
dynsa_status lost_find_quickly(const dynsa_text *text, const dynsa_query *query, double budget,
                               struct newest *found);

#endif
