/* What the public calls that take a range share. */
#ifndef DYNSA_SEARCH_FIND_FIND_H
#define DYNSA_SEARCH_FIND_FIND_H

#include "search/find/regex_search.h"

/* Checks the arguments, and resolves DYNSA_END. For a regular expression, that is one past the
 * length. */
dynsa_status find_check(const dynsa_text *text, const dynsa_query *query, struct range *range);

#endif
