/* Content-defined chunking of a manifest: where it is cut depends only on the bytes near each cut.
 * A change then moves only the cuts beside it, and a save writes only the chunks that the file
 * lacks. */
#ifndef DYNSA_TEXT_FILE_CHUNKS_H
#define DYNSA_TEXT_FILE_CHUNKS_H

#include "base/checksum/checksum.h"
#include "base/memory.h"

struct chunk {
    struct digest digest;
    uint64_t position; /* in the file; 0 if it is not there */
    size_t length;
    bool reused; /* scratch space for chunks_reuse */
};

struct chunks {
    struct chunk *at;
    size_t count, capacity;
};

/* Adds one at the end. False if memory runs out. */
INTERNAL bool chunks_add(struct chunks *chunks, struct memory *memory, struct chunk chunk);

/* Replaces a list by a copy of another. False if memory runs out, and then it is empty. */
INTERNAL bool chunks_copy(struct chunks *chunks, struct memory *memory,
                          const struct chunks *others);

/* Cuts a manifest, and adds its chunks with no positions. False if memory runs out. */
INTERNAL bool chunks_cut(struct chunks *chunks, struct memory *memory, const uint8_t *bytes,
                         size_t length);

/* Gives each chunk the position of an equal old one, if there is one. It sorts `old`. No old chunk
 * is used twice, so that a manifest is never longer than its file. */
INTERNAL void chunks_reuse(struct chunks *chunks, struct chunks *old);
INTERNAL void chunks_free(struct chunks *chunks, struct memory *memory);

#endif
