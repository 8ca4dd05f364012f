/* The indexes in the cache folder. Each is a dynsa_file_index, named after the folder that it
 * indexes.
 *
 * It has the files that a search with no options reads, named by their keys (see tree/names.h).
 * A symbolic link beside it points to the folder. */
#ifndef DYNSA_GREP_INDEX_CACHE_H
#define DYNSA_GREP_INDEX_CACHE_H

#include "common/home.h"
#include "grep/options/request.h"

#include <sys/stat.h>

/* Beside an index: one that is being built to replace it, its watcher's socket, and its saved
 * listings. */
#define NEW_ENDING ".new"
#define SOCKET_ENDING ".socket"
#define LISTINGS_ENDING ".listings"

struct cache {
    struct pathname root, file;
    dynsa_file_index *index; /* null if there is none that can be used */
    bool is_damaged;         /* or of another release */
    struct stat status;      /* of the file, before it was opened */
};

/* Names the index of exactly this folder, and makes the cache folder. It prints its errors. */
bool cache_prepare(struct cache *cache, const char *path);

/* Names the index of the nearest folder, from this one up, that has one. */
bool cache_find(struct cache *cache, const char *folder);

/* Opens the index, unless it is open. False if that fails. */
bool cache_open(struct cache *cache);
void cache_close(struct cache *cache);

/* The lock that a process holds while it changes an index; or -1. home_unlock ends it. */
int cache_lock(const struct cache *cache, bool waits);

/* Makes the symbolic link from the index to its folder. A failure sets errno. */
bool cache_link_root(const struct cache *cache);

/* Removes what a build that was interrupted has left. A failure sets errno. */
bool cache_erase_unfinished(const struct cache *cache);

/* These print their errors. */
void cache_print_indexes(const struct request *request);
void cache_remove_index(const char *path);

#endif
