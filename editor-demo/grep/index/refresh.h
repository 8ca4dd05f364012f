/* Bringing an index up to date with its folder. */
#ifndef DYNSA_GREP_INDEX_REFRESH_H
#define DYNSA_GREP_INDEX_REFRESH_H

#include "grep/index/cache.h"

/* Builds or refreshes the index of a folder, and checks it for damage. It prints its errors. */
void refresh_folder(const char *path);

/* Refreshes an index that a search has found stale, unless it is gone or another process is
 * changing it. A failure only makes later searches slower, and is not reported. */
void refresh_after_search(const struct cache *cache);

/* Refreshes an index for a watcher, or builds it if there is none. It waits for other processes,
 * and prints only an error that stops it. */
void refresh_for_watcher(const struct cache *cache);

/* Empties an index that a search has found damaged, or of another release. The next refresh fills
 * it again. */
void refresh_drop_damaged(const struct cache *cache);

#endif
