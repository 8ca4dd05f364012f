/* A folder that is searched or indexed, with its index and its watcher. */
#ifndef DYNSA_GREP_INDEX_PLACE_H
#define DYNSA_GREP_INDEX_PLACE_H

#include "grep/index/watcher_socket.h"

struct place {
    const char *path; /* as it was named; null for the working folder, whose name is not printed */
    struct pathname real;
    struct buffer shown, prefix; /* the prefix of a path as it is printed, and of its key */
    int folder;
    bool has_index;
    bool has_many_files; /* tens of thousands, to judge by the size of its index */
    struct cache cache;
    struct snapshot watched, saved; /* from a watcher, and from saved_listings.h */
    const struct stat *skipped;     /* the file that the output goes to, or null */
    bool reports;                   /* errors are printed */
};

/* Opens a folder. With `cache` null, it looks for an index at or above the folder. It opens no
 * index, but asks for a watcher. It gives 0 or an errno. Close the place either way. */
int place_open(struct place *place, const char *path, const struct cache *cache);
void place_close(struct place *place);

/* A walk of the place, for which only `take` is left to set. */
struct walk place_walk(struct place *place, const struct choice *choice);

#endif
