/* The indexes in the cache folder. Each is a saved workspace, named after the folder that it
 * indexes.
 *
 * It holds the files that a search with no options reads, named by their keys (see files/names.h).
 * A symbolic link beside it points to the folder. */
#ifndef DYNSA_GREP_INDEX_CACHE_H
#define DYNSA_GREP_INDEX_CACHE_H

#include "common/home.h"
#include "grep/options/request.h"

#include <sys/stat.h>

struct cache {
    struct pathname root, file;
    dynsa_workspace *workspace; /* null if there is none that can be used */
    struct stat status;         /* of the file, before it was opened */
};

/* Sets the file name of the index for exactly this absolute path. The file need not exist. */
bool cache_name(struct cache *cache, const char *root);

/* False if that fails. */
bool cache_open(struct cache *cache, const dynsa_options *options);

/* Opens the index of the nearest folder, from this one up, that has one. */
bool cache_find(struct cache *cache, const char *folder, const dynsa_options *options);

/* The caller holds the lock of `file`. A failure sets errno. */
bool cache_save(const struct cache *cache);
bool cache_erase(const struct cache *cache);

/* These print their errors. */
void cache_print_indexes(const struct request *request);
void cache_remove_index(const char *path);

#endif
