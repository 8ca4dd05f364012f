/* One call's search of a text for a regular expression. The index, or else the prefilter, says
 * where to look, and PCRE2 decides. */
#ifndef DYNSA_SEARCH_FIND_REGEX_SEARCH_H
#define DYNSA_SEARCH_FIND_REGEX_SEARCH_H

#include "pattern/matcher/candidate_ranges.h"
#include "search/find/planner.h"

/* Gives a callback the matches that start in a range, which may end one past the text's length.
 * With `few`, it is likely to want only the first ones. */
dynsa_status regex_search(const dynsa_text *text, const dynsa_query *query, struct range range,
                          bool few, match_callback *take, void *context);

/* needles.c */

/* Shows a visitor plain patterns, of which each literal of a clue has one within `slack` bytes of
 * its start. False if there are none such, or the visitor gives false. */
typedef bool pattern_visitor(void *context, const dynsa_query *pattern);
bool literals_visit_patterns(const struct regex *regex, const struct required_literals *required,
                             pattern_visitor *visit, void *context, size_t *slack);

/* Where the index has the literals of a clue: offsets of its text, in their order. */
struct literal_hits {
    const struct required_literals *required;
    size_t slack;
    const size_t *at;
    size_t count;
    size_t *block;
    size_t capacity;
};

/* Lists those of the rarest clue in a range. False, with nothing to free, if a scan of so many
 * bytes is cheaper. */
bool literals_find_hits(struct literal_hits *hits, struct matcher *matcher, const dynsa_text *text,
                        enum route route, struct range range, size_t bytes);

/* Takes those up to the end of the matcher's reader off the list, and into a course that is yet to
 * be finished, for the starts before `end`. None lies before that reader. */
struct candidate_ranges literals_follow_hits(struct literal_hits *hits, struct matcher *matcher,
                                             size_t end);
void literals_free_hits(const struct literal_hits *hits, struct matcher *matcher);

#endif
