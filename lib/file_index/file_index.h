/* lib/file_index: an index of files that holds none of their text.
 *
 * A file is cut into ranges of some kilobytes. The grams of each (see pattern/grams) are hashed
 * into a column of bits, which is a Bloom filter. Columns are saved row by row, as in Goodwin and
 * others' BitFunnel, so that a search reads only the rows of its own grams:
 *
 *                  a.c       b.c
 *     column       0  1  2   3  4
 *     row "loc"    1  0  1   1  1
 *     row "ock"    1  1  1   0  1
 *     row "k("     0  0  1   0  1
 *     lock(        .  .  x   .  x     the ranges that must be read
 *
 * The index is a saved file (see text/file). Each blob is a shard of some thousand columns, and the
 * manifest lists the files. A change adds a shard, and leaves the file's old columns unused.
 *
 *     columns.h         cutting a file into ranges, and making their columns
 *     shard.h           the bytes of a shard
 *     file_index.c      opening an index, and its manifest
 *     shortlist.c       the search
 *     revision.h        saving some changes, and merging shards
 *     file_indexer.c    gathering changes from several threads */
#ifndef DYNSA_FILE_INDEX_FILE_INDEX_H
#define DYNSA_FILE_INDEX_FILE_INDEX_H

#include "file_index/shard.h"
#include "text/file/saved_file.h"

#include <dynsa/file_index.h>

/* A file's columns are consecutive ones of one shard. An empty file has none, and no shard. */
struct indexed_file {
    dynsa_file file;
    uint32_t columns, shard, first;
};

struct dynsa_file_index {
    struct memory memory;
    struct saved_file saved;
    uint8_t *manifest; /* which the names lie in */
    size_t manifest_length;
    struct shard *shards; /* the oldest first */
    size_t shard_count;
    struct indexed_file *files; /* by name */
    size_t file_count;
    atomic_bool damaged;
};

/* An index of no files, which has never been saved. Null if memory runs out. */
INTERNAL dynsa_file_index *file_index_new_empty(dynsa_allocator allocator);

/* As dynsa_file_index_open. Only an index that `may_be_saved` can be revised. */
INTERNAL dynsa_status file_index_open(dynsa_allocator allocator, const char *path,
                                      bool may_be_saved, dynsa_file_index **out);

/* The number of the first file whose name is not before this one. */
INTERNAL size_t file_index_seek(const dynsa_file_index *index, const char *name);

/* Writes a manifest. The shards have their addresses in the file that is being saved. */
INTERNAL void file_index_encode(struct encoder *manifest, const struct shard *shards,
                                size_t shard_count, const struct indexed_file *files,
                                size_t file_count);

#endif
