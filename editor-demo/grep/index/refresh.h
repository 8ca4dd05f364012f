/* Bringing an index up to date with its folder. */
#ifndef DYNSA_GREP_INDEX_REFRESH_H
#define DYNSA_GREP_INDEX_REFRESH_H

#include "grep/index/file_list.h"

/* After a search: puts the files that have changed into the index, unless another process is
 * updating it. A failure only makes later searches slower, and is not reported. */
void refresh_after_search(const struct file_list *file_list);

/* Removes an index in which a search has met damage. */
void refresh_drop_damaged(const struct cache *cache);

/* Builds or refreshes the index of a folder. It prints its errors. */
void refresh_folder(const char *path);

#endif
