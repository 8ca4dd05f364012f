/* Reading and comparing bytes a word at a time, and the classes of single bytes. */
#ifndef DYNSA_BASE_BYTES_H
#define DYNSA_BASE_BYTES_H

#include "base/base.h"

#include <string.h>

/* The top bit of each byte of a word. */
#define TOP_BITS UINT64_C(0x8080808080808080)

/* Eight bytes from any address, the first of them lowest. */
static inline uint64_t load_word(const uint8_t *bytes) {
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

static inline void store_word(uint8_t *bytes, uint64_t word) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    memcpy(bytes, &word, sizeof word);
}

/* Four bytes from any address, the first of them lowest. */
static inline uint32_t load_u32(const uint8_t *bytes) {
    return (uint32_t)bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
           (uint32_t)bytes[3] << 24;
}

/* A number of up to eight bytes, the lowest first. */
static inline uint64_t load_number(const uint8_t *bytes, size_t size) {
    ASSERT(size <= sizeof(uint64_t));
    uint64_t number = 0;
    while (size--)
        number = number << 8 | bytes[size];
    return number;
}

static inline void store_number(uint8_t *bytes, size_t size, uint64_t number) {
    for (size_t i = 0; i < size; i++, number >>= 8)
        bytes[i] = (uint8_t)number;
}

/* The top bit of each byte, gathered into eight bits. */
static inline uint64_t gather_top_bits(uint64_t word) {
    return (word & TOP_BITS) * UINT64_C(0x0002040810204081) >> 56;
}

/* A mask of eight bits, one for each byte that is not 0. Adding 0x7F to a byte's low seven bits
 * carries into its top bit if any of them is set. */
static inline uint64_t nonzero_bytes(uint64_t word) {
    return gather_top_bits(((word & ~TOP_BITS) + ~TOP_BITS) | word);
}

/* Whether a byte is white space of ASCII. */
static inline bool is_white_byte(uint8_t byte) {
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

/* Whether a byte is of the form 10xxxxxx, which continues a character of UTF-8. */
static inline bool is_continuation(uint8_t byte) {
    return (byte & 0xC0) == 0x80;
}

/* How many of the first `limit` bytes agree. */
static inline size_t common_prefix(const uint8_t *a, const uint8_t *b, size_t limit) {
    size_t at = 0;
    for (; at + 8 <= limit; at += 8) {
        const uint64_t difference = load_word(a + at) ^ load_word(b + at);
        if (difference)
            return at + lowest_bit(difference) / 8;
    }
    while (at < limit && a[at] == b[at])
        at++;
    return at;
}

#endif
