/* Strings of any alphabet. */
#ifndef DYNSA_SBTREE_SORT_SYMBOLS_H
#define DYNSA_SBTREE_SORT_SYMBOLS_H

#include "base/bytes.h"

#include <dynsa/array.h>

/* In a parameterized string a parameter is stored as this bit plus the distance back to its last
 * use, or 0 for none: the paper's prev(). */
#define PARAMETER DYNSA_PARAMETER(0)

struct symbols {
    const void *data;
    uint32_t length;
};

static inline size_t symbol_width(dynsa_alphabet alphabet) {
    return alphabet == DYNSA_SYMBOLS_8 ? 1 : alphabet == DYNSA_SYMBOLS_16 ? 2 : 4;
}

static inline struct symbols symbols_from(dynsa_alphabet alphabet, struct symbols string,
                                          uint32_t offset) {
    ASSERT(offset <= string.length);
    return (struct symbols){(const uint8_t *)string.data + offset * symbol_width(alphabet),
                            string.length - offset};
}

/* The symbol at an index, and 0 at the string's end. */
static inline uint32_t symbol_at(dynsa_alphabet alphabet, struct symbols string, uint32_t index) {
    if (index >= string.length)
        return 0;
    if (alphabet == DYNSA_SYMBOLS_8)
        return ((const uint8_t *)string.data)[index];
    if (alphabet == DYNSA_SYMBOLS_16)
        return ((const uint16_t *)string.data)[index];
    const uint32_t symbol = ((const uint32_t *)string.data)[index];
    /* In a suffix, a parameter whose last use lies before the start is a first use. */
    if (alphabet == DYNSA_SYMBOLS_PARAMETERIZED && symbol > PARAMETER + index)
        return PARAMETER;
    return symbol;
}

/* The length of the common prefix of two strings that are known to share `known` symbols. */
static inline uint32_t symbols_lcp(dynsa_alphabet alphabet, struct symbols a, struct symbols b,
                                   uint32_t known) {
    const uint32_t limit = min_u32(a.length, b.length);
    if (known >= limit)
        return limit;
    if (alphabet == DYNSA_SYMBOLS_PARAMETERIZED) {
        while (known < limit && symbol_at(alphabet, a, known) == symbol_at(alphabet, b, known))
            known++;
        return known;
    }
    const size_t width = symbol_width(alphabet);
    const size_t bytes =
        common_prefix((const uint8_t *)a.data + known * width,
                      (const uint8_t *)b.data + known * width, (limit - known) * width);
    return known + (uint32_t)(bytes >> (width / 2));
}

/* Checks the pointer and length of a string from a public call, without reading it. */
static inline dynsa_status symbols_check(const void *data, size_t length) {
    if (length > DYNSA_STRING_LIMIT)
        return DYNSA_ERROR_LIMIT;
    return data || !length ? DYNSA_OK : DYNSA_ERROR_ARGUMENT;
}

#endif
