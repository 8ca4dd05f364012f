/* The table has a bit vector for each suffix of the new sequence. It has a bit for each old number,
 * the last one lowest, which is 0 where including that number makes the common subsequence
 * longer. */
#include "buffer/diff/lcs.h"

#include <string.h>

struct lcs_table {
    uint64_t *vectors;
    size_t words, old_count;
};

static void fill(struct lcs_table table, struct numbers old, struct numbers new, uint64_t *masks) {
    const size_t words = table.words;
    memset(masks, 0, (old.count + 1) * words * sizeof *masks);
    for (size_t i = 0; i < old.count; i++)
        masks[old.at[old.count - 1 - i] * words + i / 64] |= bit(i % 64);
    memset(table.vectors + words * new.count, 0xFF, words * sizeof *masks);
    for (size_t j = new.count; j-- > 0;) {
        ASSERT(new.at[j] <= old.count);
        const uint64_t *mask = masks + new.at[j] * words;
        uint64_t *vector = table.vectors + j * words;
        for (size_t word = 0, carry = 0; word < words; word++) {
            const uint64_t last = vector[words + word];
            const uint64_t sum = last + (last & mask[word]) + carry;
            carry = sum < last || (carry && sum == last);
            vector[word] = sum | (last & ~mask[word]);
        }
    }
}

/* The length of the longest common subsequence of the suffixes from these indexes on. */
static size_t length_from(struct lcs_table table, size_t old, size_t new) {
    const uint64_t *vector = table.vectors + table.words * new;
    const size_t bits = table.old_count - old;
    size_t length = count_bits(~vector[bits / 64] & bits_below(bits % 64));
    for (size_t word = 0; word < bits / 64; word++)
        length += count_bits(~vector[word]);
    return length;
}

size_t lcs_pairs(struct numbers old, struct numbers new, uint64_t *scratch, struct pair *pairs) {
    const size_t words = old.count / 64 + 1;
    const struct lcs_table table = {scratch + (old.count + 1) * words, words, old.count};
    fill(table, old, new, scratch);
    const size_t length = length_from(table, 0, 0);
    bool skipping = false; /* keeps to pairing or to skipping for as long as it can */
    for (size_t i = 0, j = 0, found = 0; found < length;) {
        skipping |= old.at[i] != new.at[j];
        if (skipping && length_from(table, i + 1, j) == length - found) {
            i++;
        } else if (skipping && length_from(table, i, j + 1) == length - found) {
            j++;
        } else {
            pairs[found++] = (struct pair){(uint16_t)i++, (uint16_t)j++};
            skipping = false;
        }
    }
    return length;
}
