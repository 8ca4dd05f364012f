/* The regular expressions that are timed. Those of the first group have something rare to look up.
 */
#ifndef BENCH_SEARCHES_H
#define BENCH_SEARCHES_H

enum { FIRST_GROUP = 13, SEARCH_COUNT = 17, LONG_TRY_COUNT = 26 };

extern const char *const SEARCHES[SEARCH_COUNT];

/* Everyday patterns whose tries can read a whole line, or the whole text. */
extern const char *const LONG_TRIES[LONG_TRY_COUNT];

#endif
