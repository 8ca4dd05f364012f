/* Bringing an index up to date with its folder. */
#ifndef GREP_REFRESH_H
#define GREP_REFRESH_H

#include "grep/file_list.h"

/* After a search: takes in what the file list found changed, unless another process is at that
 * index. A failure costs only time, and is not told. */
void refresh_after_search(const struct file_list *file_list);

/* Removes an index in which a search has met damage. */
void refresh_drop_damaged(const struct cache *cache);

/* Builds or refreshes the index of a folder. Errors are told. */
void refresh_folder(const char *path);

#endif
