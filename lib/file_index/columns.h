/* Cutting a file into ranges, and making the column of each.
 *
 * A range ends with a line, once enough bits of its column are set. So a text that repeats itself
 * gets longer ranges. A long line is cut too, into ranges of at least GRAM_SPAN folded bytes. A
 * gram belongs to the range in which it ends, so the grams that a literal has within one line lie
 * in one column, or in two that follow each other.
 *
 *     row 0              the range continues a line
 *     rows 1 to 127      that ASCII byte ends a line
 *     rows 128 to 255    that byte occurs
 *     the others         a hash of each folded gram, and two of each other pair */
#ifndef DYNSA_FILE_INDEX_COLUMNS_H
#define DYNSA_FILE_INDEX_COLUMNS_H

#include "base/memory.h"
#include "base/tuning.h"

enum {
    CONTINUES_LINE = 0,
    EXACT_ROWS = 256,
    HASHED_ROWS = TUNED(8192, 256),
    COLUMN_ROWS = EXACT_ROWS + HASHED_ROWS,
    COLUMN_WORDS = COLUMN_ROWS / 64
};

/* A shard has at most so many columns, and a file at most one more than half as many. */
enum { SHARD_COLUMNS = TUNED(32768, 150) };

struct column {
    uint64_t bits[COLUMN_WORDS];
    uint32_t offset, line; /* of the range's start */
};

/* A zeroed struct is empty. */
struct columns {
    struct column *at;
    size_t count, capacity;
};

/* A column that has a gram has both of its rows, which may be the same. */
struct gram_rows {
    uint16_t first, second;
};

INTERNAL struct gram_rows rows_of_gram(uint32_t gram);

/* The rows of each pair of ASCII bytes, worked out once for many files. */
struct pair_rows {
    struct gram_rows of[0x80 * 0x80];
};

INTERNAL void pair_rows_init(struct pair_rows *pairs);

/* Appends the columns of a file. False if memory runs out. */
INTERNAL bool columns_add_file(struct columns *columns, struct memory *memory,
                               const struct pair_rows *pairs, const uint8_t *bytes, size_t length);

/* Makes room for so many more. False if memory runs out. */
INTERNAL bool columns_reserve(struct columns *columns, struct memory *memory, size_t more);

INTERNAL void columns_free(struct columns *columns, struct memory *memory);

#endif
