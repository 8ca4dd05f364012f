/* Signatures: Bloom filters of the folded grams of a text, which tell that it cannot have a match.
 *
 * A signature is some columns of SIGNATURE_ROWS bits. The hash of a gram chooses a row and a
 * column, so a search needs the same few rows of all signatures, whatever their sizes. */
#ifndef DYNSA_STORE_CATALOG_SIGNATURE_H
#define DYNSA_STORE_CATALOG_SIGNATURE_H

#include "base/memory.h"
#include "pattern/grams/needed_grams.h"

enum { SIGNATURE_ROWS = 4096, COLUMN_BYTES = SIGNATURE_ROWS / 8, MOST_COLUMNS = 4096 };

/* A range that is signed alone must include so many bytes around it, for the grams across its ends.
 */
enum { GRAM_REACH = 64 };

struct signature {
    uint8_t *bits;            /* one column after the other */
    size_t columns, capacity; /* both are powers of two */
    bool is_full;             /* it has every gram */
};

static inline size_t gram_row(uint32_t gram) {
    return gram % SIGNATURE_ROWS;
}

static inline size_t gram_column(uint32_t gram, size_t columns) {
    return gram / SIGNATURE_ROWS & (columns - 1);
}

/* Makes an empty signature with room for the grams of about so many bytes. False if memory runs
 * out. */
INTERNAL bool signature_open(struct signature *signature, struct memory *memory, uint64_t bytes);
INTERNAL void signature_close(struct signature *signature, struct memory *memory);

INTERNAL void signature_add(struct signature *signature, const uint8_t *bytes, size_t length);

/* Halves a signature by joining its columns, for as long as most bits stay clear. */
INTERNAL void signature_shrink(struct signature *signature);

#endif
