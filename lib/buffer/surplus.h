/* The surplus of some bytes: how many more they are than their code points. Subtracting it turns a
 * length in bytes into one in code points or in UTF-16 units.
 *
 *     character         a     e acute    euro sign    an emoji    an invalid byte
 *     bytes             1     2          3            4           1
 *     surplus bytes     0     1          2            3           0
 *     surrogate pairs   0     0          0            1           0
 *
 * Only a valid sequence of UTF-8 that lies wholly in the bytes has any. A long string keeps running
 * totals in a table, so that the surplus of any range of it takes O(1). */
#ifndef DYNSA_BUFFER_SURPLUS_H
#define DYNSA_BUFFER_SURPLUS_H

#include "base/base.h"
#include "base/tuning.h"

#include <dynsa/position.h>
#include <stdatomic.h>

struct string;

struct surplus {
    size_t bytes, pairs;
};

static inline struct surplus surplus_plus(struct surplus a, struct surplus b) {
    return (struct surplus){a.bytes + b.bytes, a.pairs + b.pairs};
}

static inline struct surplus surplus_minus(struct surplus a, struct surplus b) {
    return (struct surplus){minus(a.bytes, b.bytes), minus(a.pairs, b.pairs)};
}

/* How many code points or UTF-16 units so many bytes have. */
static inline size_t surplus_units(struct surplus surplus, size_t length, dynsa_unit unit) {
    ASSERT(unit != DYNSA_UNIT_BYTE);
    return minus(length, surplus.bytes) + (unit == DYNSA_UNIT_UTF16 ? surplus.pairs : 0);
}

/* The surplus of the sequences that start at `bytes` or later, and whose last byte is in
 * [from, to). */
INTERNAL struct surplus surplus_of_bytes(const uint8_t *bytes, size_t from, size_t to);

enum { SURPLUS_BLOCK = TUNED(4096, 48) };

/* Entry i is the surplus of the string's first i blocks. A table is filled in when its string is
 * written, or read from a saved file. If the file has none, it is filled in on first use. Several
 * threads may do that at once, and they all store the same values. */
struct surplus_table {
    atomic_uint counted; /* the entries up to this one are valid */
    struct {
        atomic_uint bytes, pairs;
    } before[];
};

static inline size_t surplus_table_bytes(size_t length) {
    return sizeof(struct surplus_table) +
           (length / SURPLUS_BLOCK + 1) * sizeof(((struct surplus_table *)NULL)->before[0]);
}

/* Sets an entry, and makes it the last valid one. */
static inline void surplus_table_set(struct surplus_table *table, size_t block,
                                     struct surplus surplus) {
    atomic_store_explicit(&table->before[block].bytes, (unsigned)surplus.bytes,
                          memory_order_relaxed);
    atomic_store_explicit(&table->before[block].pairs, (unsigned)surplus.pairs,
                          memory_order_relaxed);
    atomic_store_explicit(&table->counted, (unsigned)block, memory_order_release);
}

/* These take a string that has a table. */

/* An entry of the table, which is filled in up to there if it was not. */
INTERNAL struct surplus surplus_before_block(const struct string *string, size_t block);

/* An offset from `from` to `to` that is at most so many units after `from`. It is less than a block
 * before the last such offset. */
INTERNAL size_t surplus_seek(const struct string *string, size_t from, size_t to, dynsa_unit unit,
                             size_t units);

/* The surplus of a range of any string, taken as a text of its own. */
INTERNAL struct surplus surplus_of_range(const struct string *string, size_t from, size_t to);

#endif
