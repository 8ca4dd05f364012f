/* One call's search of a text for a regular expression. The index, or else the sieve, says where to
 * look, and PCRE2 decides. */
#ifndef DYNSA_FIND_HUNT_H
#define DYNSA_FIND_HUNT_H

#include "find/search.h"
#include "verify/course.h"

/* Gives a taker the matches that start in a range, which may end one past the text's length. With
 * `few`, it is likely to want only the first ones. */
dynsa_status hunt(const dynsa_text *text, const dynsa_query *query, struct stretch range, bool few,
                  match_taker *take, void *context);

/* needles.c: goes on with the loop for the starts before `to`, at the places that the index has for
 * the rarest clue. False, with nothing done, if a scan is cheaper. */
bool needles_follow(struct matcher *matcher, const dynsa_text *text, enum route route, size_t to);

#endif
