/* What an object knows of its saved file, and reading one.
 *
 *     | header | header | blobs, chunks, root | blobs, chunks, root | ...
 *                        `--- one save -----'
 *
 * The header names a root, which lists the chunks of the manifest. That tells what the other blobs
 * are. Nothing that was committed is ever overwritten or cut off, so a mapping stays good. */
#ifndef DYNSA_STORE_STORE_H
#define DYNSA_STORE_STORE_H

#include "base/blob.h"
#include "store/chunks.h"
#include "store/header.h"
#include "store/numbers.h"

#include <sys/stat.h>

/* Zeroed, it knows of no file. */
struct store {
    void *map; /* of the file that was opened, for as long as the object lives */
    size_t map_length;

    /* The file that was last opened or saved. A nonce of 0 makes the next save start a new one. */
    struct header header;
    struct stat status; /* as it was left */
    struct chunks chunks;
    size_t manifest_length;
};

/* Maps a file, and puts its manifest together; give that back to `memory`. Close the store either
 * way. Errors: NOT_FOUND, IO, FORMAT, MEMORY. */
dynsa_status store_open(struct store *store, struct memory *memory, const char *path,
                        enum content content, uint8_t **manifest);
void store_close(struct store *store, struct memory *memory);

/* A blob of the file that was just opened. False unless it lies there whole, with its sums. */
bool store_blob(const struct store *store, uint64_t position, uint64_t length, struct blob *out);

/* Errors: IO, FORMAT. */
dynsa_status read_header(int file, struct header *out, unsigned *spare);

/* Leaves errno as it is. Does nothing with -1. */
void close_quietly(int file);

#endif
