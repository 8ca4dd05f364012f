/* Bringing an index up to date with its folder. */
#ifndef GREP_REFRESH_H
#define GREP_REFRESH_H

#include "grep/survey.h"

/* After a search: takes in what the survey found changed, unless another process is at that index.
 * A failure costs only time, and is not told. */
void refresh_in_passing(const struct survey *survey);

/* Removes an index in which a search has met damage. */
void drop_damaged(const struct cache *cache);

/* Builds or refreshes the index of a folder. Errors are told. */
void index_folder(const char *path);

#endif
