/* Searching history for a regular expression. */
#ifndef DYNSA_HISTORY_LOST_MATCHES_H
#define DYNSA_HISTORY_LOST_MATCHES_H

#include "history/newest.h"
#include "query/query.h"

/* Adds each version's matches that its step breaks, newest first, until there are `wanted`. */
dynsa_status lost_matches(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                          struct newest *found);

#endif
