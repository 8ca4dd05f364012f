/* An index of files at rest, for find in files. It tells which lines of which files may have a
 * match, and you read and search just those. It is a Bloom filter for each few kilobytes, about an
 * eighth of the size of source code, and holds no text.
 *
 * A name is any string; the library reads no file but the index. In the costs, f is the number of
 * files and n their bytes. The index is a cache: after DYNSA_ERROR_FORMAT from any call, remove its
 * file and make it again. That error also means another release's format, or another version of
 * Unicode.
 */
#ifndef DYNSA_FILE_INDEX_H
#define DYNSA_FILE_INDEX_H

#include "workspace.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The longest file, in bytes: 1 GiB. */
#define DYNSA_INDEXED_FILE_LIMIT ((size_t)1 << 30)

/* A saved index as it was when it was opened, whatever is saved later. */
typedef struct dynsa_file_index dynsa_file_index;

/* Opens an index, yours to free. Of the options, only the allocator counts.
 * Errors: NOT_FOUND, IO, FORMAT, MEMORY. O(f). */
DYNSA_API dynsa_status dynsa_file_index_open(const dynsa_options *options, const char *path,
                                             dynsa_file_index **out);

/* Frees it, and with it the names of its files. O(1). */
DYNSA_API void dynsa_file_index_free(dynsa_file_index *index);

/* Lists the first files whose names come after `after` by strcmp, or from the start if that is
 * null. O(log f + found). */
DYNSA_API dynsa_status dynsa_file_index_files(const dynsa_file_index *index, const char *after,
                                              dynsa_file *out, size_t capacity, size_t *found);

/* Whole lines of a file, as it was when it was put in. Only LF ends a line here. */
typedef struct {
    dynsa_file file;
    size_t offset, length;
    size_t line; /* at `offset`, from 0 */
} dynsa_candidate;

/* Takes a candidate, and returns false to stop. */
typedef bool dynsa_candidate_visitor(void *context, const dynsa_candidate *candidate);

/* Shows ranges such that each match of the query lies within one, by name and then by offset. Only
 * files whose names start with `prefix` count, or all if that is null. A range is a whole file if a
 * match can span lines, or if the query has nothing to look up. Otherwise dynsa_query_scan finds
 * its matches in the range alone, unless they can be empty or depend on \A or \z.
 * Errors: FORMAT, MEMORY; some ranges may then be missing. O(f), and it reads one bit for each few
 * kilobytes of n and each byte of the pattern. */
DYNSA_API dynsa_status dynsa_file_index_search(const dynsa_file_index *index,
                                               const dynsa_query *query, const char *prefix,
                                               dynsa_candidate_visitor *visitor, void *context);

/* Reads all of the index, to find damage before a search does. Errors: FORMAT, MEMORY. O(n). */
DYNSA_API dynsa_status dynsa_file_index_verify(const dynsa_file_index *index);

/* Changes a saved index. Any number of threads may call it at once, and then share its allocator.
 * It holds some 130 MB at most, beside 200 bytes for each file, and saves by itself whenever that
 * is full. So each call that changes it can give the errors of dynsa_file_indexer_save, and has
 * then made no change. */
typedef struct dynsa_file_indexer dynsa_file_indexer;

/* Makes an indexer, yours to free, that starts from the index at a path, or empty if there is no
 * file. Errors: IO, FORMAT, MEMORY. O(f). */
DYNSA_API dynsa_status dynsa_file_indexer_new(const dynsa_options *options, const char *path,
                                              dynsa_file_indexer **out);

/* Frees it, and drops the changes that are not saved. */
DYNSA_API void dynsa_file_indexer_free(dynsa_file_indexer *indexer);

/* Adds a file or replaces it. The tag is a number of yours, such as a hash of the file's time and
 * size. Errors: LIMIT. O(length). */
DYNSA_API dynsa_status dynsa_file_indexer_put(dynsa_file_indexer *indexer, const char *name,
                                              const void *bytes, size_t length, uint64_t tag);

/* Removes a file, if there is one of that name. O(1). */
DYNSA_API dynsa_status dynsa_file_indexer_remove(dynsa_file_indexer *indexer, const char *name);

/* The names and filters of files that were replaced or removed may linger, and a filter can confirm
 * a guess at what a file held. After this call, the next save leaves none of them, in O(n). */
DYNSA_API dynsa_status dynsa_file_indexer_forget(dynsa_file_indexer *indexer);

/* Saves the changes, as safely as dynsa_text_save does. It writes in proportion to them, on
 * average, and the file stays within about three times the size of a new one. Of two indexers of
 * one path, the last to save wins. Errors: IO, FORMAT, MEMORY. O(f) beside the writing. */
DYNSA_API dynsa_status dynsa_file_indexer_save(dynsa_file_indexer *indexer);

#ifdef __cplusplus
}
#endif

#endif
