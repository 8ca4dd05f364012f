/* From the patterns of a request to one query. */
#ifndef DYNSA_GREP_PATTERN_PATTERN_H
#define DYNSA_GREP_PATTERN_PATTERN_H

#include "grep/options/request.h"

/* On failure it gives null, and sets the problem. */
dynsa_query *pattern_compile(const struct request *request, struct message *problem);

/* Whether ripgrep would think that a match can span lines. It then counts matches, not lines. */
bool pattern_may_span(const struct request *request);

#endif
