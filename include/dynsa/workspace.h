/* Many named files under one index.
 *
 * Each file has the matches that it would have as a text of its own. Answers show every change at
 * once, and never depend on how far the index has caught up. A name is any string; the library
 * reads no file. In the costs, n is the bytes of all files and f their number. A query costs what
 * it would in one text of n bytes, and a search of each file that was edited as a text since the
 * last dynsa_workspace_index. For threads, those texts are a part of their workspace.
 */
#ifndef DYNSA_WORKSPACE_H
#define DYNSA_WORKSPACE_H

#include "find.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dynsa_workspace dynsa_workspace;

/* A match in a file. The name is valid until that file is removed. */
typedef struct {
    const char *name;
    size_t offset, length;
} dynsa_hit;

/* Makes an empty workspace, yours to free. The options hold for all of it: index_memory_limit is
 * shared by its texts, a stride of 0 chooses 4 or what that limit needs, and with no pool it makes
 * one. DYNSA_BORROW is ignored. Errors: MEMORY, ARGUMENT. O(1). */
DYNSA_API dynsa_status dynsa_workspace_new(const dynsa_options *options, dynsa_workspace **out);

/* Frees it with its texts, whose live searches must be freed first. O(f + blocks held). */
DYNSA_API void dynsa_workspace_free(dynsa_workspace *workspace);

/* Adds a file, or updates it, with a copy of the bytes. If it was opened as a text, that gets an
 * undo step of its own, as by dynsa_text_update. Files that are added in the order of their names
 * take a little less memory. Errors: MEMORY, LIMIT. O(log n + length + the old length). */
DYNSA_API dynsa_status dynsa_workspace_put(dynsa_workspace *workspace, const char *name,
                                           const void *bytes, size_t length);

/* Removes a file, and frees its text. Errors: NOT_FOUND, MEMORY. O(log n). */
DYNSA_API dynsa_status dynsa_workspace_remove(dynsa_workspace *workspace, const char *name);

/* The file as a text, which the workspace owns until the file is removed. The first call makes it,
 * with a copy of the bytes as version 0. Errors: NOT_FOUND, MEMORY. O(log n + length). */
DYNSA_API dynsa_status dynsa_workspace_text(dynsa_workspace *workspace, const char *name,
                                            dynsa_text **out);

/* As dynsa_text_index, for all files, and for each text of 64 KB or more. */
DYNSA_API dynsa_status dynsa_workspace_index(dynsa_workspace *workspace, uint64_t microseconds);

/* The sums over all files. `memory` takes in their texts, and `versions` counts those of the texts.
 * O(texts). */
DYNSA_API dynsa_status dynsa_workspace_statistics(const dynsa_workspace *workspace,
                                                  dynsa_statistics *out, size_t size);

/* Counts the matches in all files. Errors: MEMORY, LIMIT. */
DYNSA_API dynsa_status dynsa_workspace_count(const dynsa_workspace *workspace,
                                             const dynsa_query *query, size_t *count);

/* Writes the first hits after `after` into your array, by strcmp of the names and then by offset.
 * With null they start at the start. `after` may name a file that is not there, and with an offset
 * of DYNSA_END it passes over its file. Errors: MEMORY, LIMIT. */
DYNSA_API dynsa_status dynsa_workspace_find(const dynsa_workspace *workspace,
                                            const dynsa_query *query, const dynsa_hit *after,
                                            dynsa_hit *out, size_t capacity, size_t *found);

/* As dynsa_workspace_find, for the files whose names come before `end`, if that is not null: for
 * one folder, or for one thread's share. */
DYNSA_API dynsa_status dynsa_workspace_find_until(const dynsa_workspace *workspace,
                                                  const dynsa_query *query, const dynsa_hit *after,
                                                  const char *end, dynsa_hit *out, size_t capacity,
                                                  size_t *found);

/* Copies a range of a file into your buffer. Errors: NOT_FOUND, RANGE. O(log n + length). */
DYNSA_API dynsa_status dynsa_workspace_read(const dynsa_workspace *workspace, const char *name,
                                            size_t offset, size_t length, void *out);

/* The line, from 0, that an offset of a file is on. LF, CR and CRLF each end one.
 * Errors: NOT_FOUND, RANGE. O(log n). */
DYNSA_API dynsa_status dynsa_workspace_line(const dynsa_workspace *workspace, const char *name,
                                            size_t offset, size_t *line);

typedef struct {
    const char *name; /* valid until the file is removed */
    size_t length;
    uint64_t tag;
} dynsa_file;

/* Lists the first files whose names come after `after`, or from the start if that is null.
 * O(log f + found). */
DYNSA_API dynsa_status dynsa_workspace_files(const dynsa_workspace *workspace, const char *after,
                                             dynsa_file *out, size_t capacity, size_t *found);

/* A tag is a number of yours that is saved with a file, such as a hash of its time and size. It is
 * 0 at first. Errors: NOT_FOUND. O(log f). */
DYNSA_API dynsa_status dynsa_workspace_set_tag(dynsa_workspace *workspace, const char *name,
                                               uint64_t tag);

/* These have the promises and errors of dynsa_text_save and dynsa_text_open, and take along the
 * texts with their histories. Both cost O(f) more. After dynsa_text_forget on one of the texts, the
 * next save leaves none of what that file has lost. */
DYNSA_API dynsa_status dynsa_workspace_save(dynsa_workspace *workspace, const char *path);
DYNSA_API dynsa_status dynsa_workspace_open(const dynsa_options *options, const char *path,
                                            dynsa_workspace **out);

/* For a project that is larger than memory: call it after each few hundred megabytes that you put
 * in. It indexes what has changed since the workspace was opened, saves, and replaces the workspace
 * by one that reads the file on demand. So it needs memory for one such part, about three times its
 * bytes, and some 200 bytes for each file. Names and texts of the old workspace go with it.
 * ARGUMENT with DYNSA_READ_WHOLE or DYNSA_NO_MAPPING. After the errors of saving and opening, the
 * old workspace stays, and the file may be the new one. */
DYNSA_API dynsa_status dynsa_workspace_offload(dynsa_workspace **workspace, const char *path);

/* Bytes of files that were updated or removed may linger in a saved file. After this call, the next
 * save leaves none but those in the histories of the texts. Much may then have to be indexed again.
 * O(1). */
DYNSA_API dynsa_status dynsa_workspace_forget(dynsa_workspace *workspace);

#ifdef __cplusplus
}
#endif

#endif
