/* The regular expressions that are timed. Those of the first group have something rare to look up.
 */
#ifndef BENCH_SEARCHES_H
#define BENCH_SEARCHES_H

enum { FIRST_GROUP = 13, SEARCH_COUNT = 17 };

extern const char *const SEARCHES[SEARCH_COUNT];

#endif
