/* From the patterns of a request to one query. */
#ifndef GREP_PATTERN_H
#define GREP_PATTERN_H

#include "grep/request.h"

/* Null, with a problem, if there is none. */
dynsa_query *pattern_compile(const struct request *request, struct message *problem);

/* Whether ripgrep would think that a match can span lines. It then counts matches, not lines. */
bool pattern_may_span(const struct request *request);

#endif
