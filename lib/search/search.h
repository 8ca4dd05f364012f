/* lib/search: answering a query on a text, from its index and by scanning.
 *
 * The index may be behind the text by any amount, and an answer must not depend on that. So a
 * search looks the pattern up in the segments, and then corrects the result by the cover (see
 * text/index/cover.h). After "cat" is overtyped in a text that was indexed with three of them:
 *
 *     keys that begin with "cat"                     3
 *     less the occurrences in stale spans          - 1    the old bytes, scanned
 *     plus the occurrences in unindexed ranges     + 0    the new bytes, scanned
 *     count                                          2
 *
 * A planner estimates what that costs, and scans the whole range if that is cheaper.
 *
 *     find/       counting and listing in the current text; start at planner.h
 *     words/      completion, and counting whole words by the word list
 *     live/       searches that keep their count up to date while the text is edited
 *     history/    finding what the steps of the undo tree have removed
 *     passages/   the same as whole words, lines and paragraphs, each once
 *     replace/    replacing matches, and reading their groups
 */
#ifndef DYNSA_SEARCH_SEARCH_H
#define DYNSA_SEARCH_SEARCH_H

#include "pattern/pattern.h"
#include "text/text.h"

/* Checks the arguments of a public call that takes a range, and resolves DYNSA_END. For a regular
 * expression that is one past the length, since it can match at the end. */
static inline dynsa_status search_check_range(const dynsa_text *text, const dynsa_query *query,
                                              struct range *range) {
    if (!text || !query)
        return DYNSA_ERROR_ARGUMENT;
    const size_t length = rope_length(text->rope);
    if (range->from > min_size(range->to, length) || (range->to > length && range->to != DYNSA_END))
        return DYNSA_ERROR_RANGE;
    range->to = min_size(range->to, length + (query->regex != NULL));
    return text_status(text);
}

#endif
