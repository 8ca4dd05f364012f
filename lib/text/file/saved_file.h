/* What an object knows of its saved file, and reading one.
 *
 *     | header | header | blobs, chunks, root | blobs, chunks, root | ...
 *                        `--- one save -----'
 *
 * The header names a root, which lists the chunks of the manifest. That tells what the other blobs
 * are. A long history has chunks and a root of its own, so that opening need not read it. Nothing
 * that was committed is ever overwritten or cut off, so blobs can be read long after the file was
 * opened. */
#ifndef DYNSA_TEXT_FILE_SAVED_FILE_H
#define DYNSA_TEXT_FILE_SAVED_FILE_H

#include "base/checksum/blob.h"
#include "text/file/chunks.h"
#include "text/file/header.h"
#include "text/file/varint.h"

/* A zeroed struct knows of no file. */
struct saved_file {
    struct lazy_file *lazy; /* the file that was opened; null if nothing is read from that */
    bool is_read_only;      /* the opening skips the chunks' digests, which only a save needs */

    /* The file that was last opened or saved. A nonce of 0 makes the next save start a new one. */
    struct header header;
    struct file_status status; /* as it was left */
    struct chunks chunks;
    size_t manifest_length;
    uint64_t history_root, history_root_length; /* of the file that was opened; 0 if it has none */
    size_t history_length;                      /* 0 until it is read */
    uint64_t plans;                             /* how many were made */
};

/* A file that is being opened. Short reads go through a window, since blobs are often short, and
 * are mostly read in the order of the file. */
struct file_reader {
    struct saved_file *saved;
    struct memory *memory;
    system_file file;      /* which `saved->lazy` owns, if there is one; NO_FILE for an import */
    uint8_t *manifest;     /* saved->manifest_length bytes */
    uint8_t *history;      /* saved->history_length bytes */
    const uint8_t *window; /* `buffer`, or for an import the whole file */
    uint64_t window_start;
    size_t window_length;
    uint8_t *buffer;
};

/* Opens a file and puts its manifest together. Call file_reader_end whether or not this succeeds.
 * With `is_lazy`, checkers read their blocks on first use. Errors: NOT_FOUND, IO, FORMAT, MEMORY.
 */
INTERNAL dynsa_status file_reader_begin(struct file_reader *file_reader, struct saved_file *saved,
                                        struct memory *memory, const char *path,
                                        enum content content, bool is_lazy);

/* Begins to read a text's file whose bytes are in memory. They must stay until file_reader_end. */
INTERNAL dynsa_status file_reader_begin_import(struct file_reader *file_reader,
                                               struct saved_file *saved, struct memory *memory,
                                               const uint8_t *image, size_t length);

/* Goes on reading the file that `saved->lazy` has, but not its manifest. Call file_reader_end
 * whether or not this succeeds. False if memory runs out. */
INTERNAL bool file_reader_resume(struct file_reader *file_reader, struct saved_file *saved,
                                 struct memory *memory);

/* Puts the history together in `history`. Errors: IO, FORMAT, MEMORY. */
INTERNAL dynsa_status file_reader_read_history(struct file_reader *file_reader);

/* Closes the file, unless a checker reads from it. Leaves errno as it is. */
INTERNAL void file_reader_end(struct file_reader *file_reader);

/* Whether a blob lies within the file whole, with its sums. */
INTERNAL bool file_reader_has_blob(const struct file_reader *file_reader, uint64_t position,
                                   uint64_t length);

/* Copies such a blob, and verifies it. Errors: IO, FORMAT, MEMORY. */
INTERNAL dynsa_status file_reader_copy_blob(struct file_reader *file_reader, uint64_t position,
                                            size_t length, uint8_t *out);

/* Gives a checker for such a blob, with the same errors. */
INTERNAL dynsa_status file_reader_checker(struct file_reader *file_reader, struct memory *memory,
                                          uint64_t position, size_t length, atomic_bool *damaged,
                                          struct blob_checker **out);

/* Ends one use of `saved->lazy`, and closes the file if that was the last. */
INTERNAL void saved_file_release_lazy(struct saved_file *saved, struct memory *memory);
INTERNAL void saved_file_free(struct saved_file *saved, struct memory *memory);

/* Reads a file's header, as header_decode does. Errors: IO, FORMAT. */
INTERNAL dynsa_status saved_file_read_header(system_file file, struct header *out, unsigned *spare);

#endif
