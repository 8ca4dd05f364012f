/* One call's search of a text for a regular expression. The index, or else the prefilter, says
 * where to look, and PCRE2 decides. */
#ifndef DYNSA_SEARCH_FIND_REGEX_SEARCH_H
#define DYNSA_SEARCH_FIND_REGEX_SEARCH_H

#include "search/find/planner.h"

/* Gives a callback the matches that start in a range, which may end one past the text's length. Set
 * `few` if the callback is likely to stop early. */
INTERNAL dynsa_status regex_search(const dynsa_text *text, const dynsa_query *query,
                                   struct range range, bool few, match_callback *take,
                                   void *context);

/* literals.c */

/* Shows a visitor some plain patterns, such that each required literal contains one of them within
 * `slack` bytes of its start. False if there are no such patterns, or if the visitor gives
 * false. */
typedef bool pattern_visitor(void *context, const dynsa_query *pattern);
INTERNAL bool literals_visit_patterns(const struct regex *regex,
                                      const struct required_literals *required,
                                      pattern_visitor *visit, void *context, size_t *slack);

/* The hits of some required literals in the index: offsets of the text, in rising order. */
struct literal_hits {
    struct reach before;
    size_t slack;
    const size_t *at;
    size_t count;
    size_t *block;
    size_t capacity;
};

/* Lists the hits in a range of the cheapest set of required literals. False, with nothing to free,
 * if a scan of so many bytes is cheaper. */
INTERNAL bool literals_find_hits(struct literal_hits *hits, struct matcher *matcher,
                                 const dynsa_text *text, enum route route, struct range range,
                                 size_t bytes);

/* Moves the hits that lie in the matcher's reader from the list into candidate ranges for the
 * starts before `end`. The caller finishes those. No hit may lie before that reader. */
INTERNAL struct candidate_ranges literals_follow_hits(struct literal_hits *hits,
                                                      struct matcher *matcher, size_t end);
INTERNAL void literals_free_hits(const struct literal_hits *hits, struct matcher *matcher);

#endif
