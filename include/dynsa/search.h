/* Live searches: counts that follow a text's edits, undos and checkouts, for any kind of query.
 *
 * A search keeps a count for each few kilobytes of the text, and after an edit reads again only
 * what that could change. So "k of n" costs microseconds after a key, however many the matches are.
 * Until the first edit, a plain pattern is counted by the index alone where that is quick.
 */
#ifndef DYNSA_SEARCH_H
#define DYNSA_SEARCH_H

#include "find.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dynsa_search dynsa_search;

/* Makes a search, yours to free before the text and the query. This call and the next two count as
 * changing the text, where threads are concerned. Errors: MEMORY. O(1). */
DYNSA_API dynsa_status dynsa_search_new(dynsa_text *text, const dynsa_query *query,
                                        dynsa_search **out);
DYNSA_API void dynsa_search_free(dynsa_search *search);

/* Counts for about this long; 0 does one small step. A match attempt of a regular expression cannot
 * be interrupted, so a call can be late by one, or by two while one needs ever more text.
 * DYNSA_PENDING: call again. Errors: MEMORY; LIMIT if a regular expression runs away, until the
 * text changes. */
DYNSA_API dynsa_status dynsa_search_advance(dynsa_search *search, uint64_t microseconds);

/* What dynsa_text_count gives. Until dynsa_search_advance has returned DYNSA_OK since the last
 * change, it is DYNSA_PENDING, with the matches known so far. Errors: RANGE, and those above.
 * O(log n), and reading a few kilobytes at each end of the range. Before the first edit, it may
 * instead scan from the nearest end of the text or of the last range, for up to about 10 ms. */
DYNSA_API dynsa_status dynsa_search_count(const dynsa_search *search, size_t from, size_t to,
                                          size_t *count);

/* What dynsa_text_find and dynsa_text_find_last give; or DYNSA_PENDING, with nothing, while the
 * count is. A regular expression then reads only a few kilobytes around each match, however far
 * away that is. */
DYNSA_API dynsa_status dynsa_search_find(const dynsa_search *search, size_t from, size_t to,
                                         dynsa_match *out, size_t capacity, size_t *found);
DYNSA_API dynsa_status dynsa_search_find_last(const dynsa_search *search, size_t from, size_t to,
                                              dynsa_match *out);

#ifdef __cplusplus
}
#endif

#endif
