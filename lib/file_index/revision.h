/* Saving some changes to an index of files.
 *
 * A revision adds one shard at most. That has the new columns, and those that are still used of
 * some old shards, which it replaces:
 * - shards that are no more than twice its size so far, so that there are few small ones;
 * - shards of which a third is unused, so that the index does not grow under churn. */
#ifndef DYNSA_FILE_INDEX_REVISION_H
#define DYNSA_FILE_INDEX_REVISION_H

#include "file_index/file_index.h"

struct file_change {
    struct indexed_file file; /* its columns are among those of the changes */
    size_t number;            /* of two changes to one name, the one with the greater counts */
    bool removes;
};

struct file_changes {
    struct file_change *at;
    size_t count, capacity;
    struct columns columns;
};

/* Saves the index with the changes, which it reorders. The index must be opened again to show
 * them. With `forgets`, each shard with an unused column is to be replaced, and the last revision
 * writes a new file. DYNSA_PENDING if it has saved, but some shard that is to be replaced did not
 * fit. Errors: IO, FORMAT, MEMORY. */
INTERNAL dynsa_status revision_save(dynsa_file_index *index, struct file_changes *changes,
                                    bool forgets, const char *path);

#endif
