/* A shard: some columns, saved row by row as one blob.
 *
 *     | row 0 | row 1 | ... | offset, line | offset, line | ...
 *
 * A row has a bit for each column, in whole words of 64. The offset and the line of each column's
 * range take four bytes each. All have their lowest byte first. */
#ifndef DYNSA_FILE_INDEX_SHARD_H
#define DYNSA_FILE_INDEX_SHARD_H

#include "base/checksum/blob.h"
#include "file_index/columns.h"

enum { RANGE_START_BYTES = 8 };

struct shard {
    size_t columns; /* from 1 to SHARD_COLUMNS */
    struct address address;
    struct blob_checker *checker; /* of a shard in a file that was opened */
    uint8_t *bytes;               /* of a shard that is being made */
};

static inline size_t shard_row_words(const struct shard *shard) {
    return divide_up(shard->columns, 64);
}

static inline size_t shard_length(const struct shard *shard) {
    return COLUMN_ROWS * shard_row_words(shard) * 8 + shard->columns * RANGE_START_BYTES;
}

/* Reading a shard of a file. False means damage. */

/* The size of the scratch space that shard_read_row needs. */
INTERNAL size_t shard_scratch_bytes(const struct shard *shard);

INTERNAL bool shard_read_row(const struct shard *shard, size_t row, uint8_t *scratch,
                             uint64_t *out);

struct range_start {
    size_t offset, line;
};

INTERNAL bool shard_read_start(const struct shard *shard, size_t column, struct range_start *out);

/* Making a shard, whose bytes are zeroes at first. */

/* Sets the first columns to those with these numbers in a list. */
INTERNAL void shard_set_columns(struct shard *shard, const struct column *columns,
                                const uint32_t *numbers, size_t count);

/* Consecutive columns, and where they go. */
struct column_move {
    size_t from, to, count;
};

/* Copies columns from a shard of a file. Errors: FORMAT, MEMORY. */
INTERNAL dynsa_status shard_copy_columns(struct shard *shard, const struct shard *source,
                                         const struct column_move *runs, size_t count,
                                         struct memory *memory);

#endif
