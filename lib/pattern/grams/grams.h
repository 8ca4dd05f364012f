/* lib/pattern/grams: the short runs of bytes that Bloom filters keep of a text, and those that a
 * query needs of it. The store's catalog and the index of files are made of such filters.
 *
 * A folded gram is three or five bytes in a row of the folded text, with no white space among
 * them. Folding makes equal all that any flag of a query can make equal. Plain grams add what
 * folding loses: each byte that is not ASCII, and most pairs of ASCII bytes.
 *
 *     "Café au"     folded     cafe au  ->  caf, afe
 *                   plain      Ca, C3, A9, " a", and u with the end of a line
 *
 * This header has the grams of a text, and needed_grams.h those of a query. */
#ifndef DYNSA_PATTERN_GRAMS_GRAMS_H
#define DYNSA_PATTERN_GRAMS_GRAMS_H

#include "base/bytes.h"
#include "buffer/unicode/loose.h"

/* A folded gram is a hash of GRAM_BITS bits. A plain gram is its bytes, with one of these flags. */
enum { GRAM_BITS = 24, PAIR_GRAM = 1 << GRAM_BITS, BYTE_GRAM = 2 << GRAM_BITS };

static inline uint32_t gram_hash(uint64_t bytes) {
    return (uint32_t)(bytes * UINT64_C(0x9E3779B97F4A7C15) >> (64 - GRAM_BITS));
}

/* The gram of two bytes in a row, or 0 if they make none. Pairs of small letters are too common to
 * be of use. As the second byte, CR and NUL count as LF, and so does the end of the text. */
static inline uint32_t gram_of_pair(uint8_t first, uint8_t second) {
    const bool are_small = first >= 'a' && first <= 'z' && second >= 'a' && second <= 'z';
    if (!first || first >= 0x80 || second >= 0x80 || are_small)
        return 0;
    return PAIR_GRAM | (uint32_t)first << 8 | (second == '\r' || !second ? '\n' : second);
}

/* What a code point is in the folded text. */
INTERNAL struct loose_form gram_fold(uint32_t code);

enum { LONGEST_FOLDED = 4 * LONGEST_LOOSE_FORM };

/* Writes what a character is in the folded text, and returns its length, which is 0 if folding
 * drops it. An invalid byte may be part of a character elsewhere, so it becomes white space. */
INTERNAL size_t gram_fold_to_bytes(uint32_t code, uint8_t out[LONGEST_FOLDED]);

/* The last bytes of a folded text. A zeroed struct is at its start. */
struct gram_stream {
    uint64_t window;
    size_t length; /* since the last white space */
};

/* Takes a number, which is a folded gram only if `is_gram`. A sink thus needs no branch. */
typedef void gram_sink(void *context, uint32_t gram, bool is_gram);

/* Adds a byte of the folded text, or any ASCII byte, and shows the grams that end with it. */
SPECIALISED void gram_stream_add(struct gram_stream *stream, uint8_t byte, gram_sink *sink,
                                 void *context) {
    const unsigned is_capital = (uint8_t)(byte - 'A') < 26;
    stream->window = stream->window << 8 | byte | is_capital << 5;
    stream->length = (stream->length + 1) & -(size_t)(byte > ' ');
    sink(context, gram_hash(stream->window & bits_below(24)), stream->length >= 3);
    sink(context, gram_hash(stream->window & bits_below(40)), stream->length >= 5);
}

enum { GRAM_BLOCK = 64 };

static inline bool gram_block_is_ascii(const uint8_t *bytes) {
    uint64_t all = 0;
    for (size_t at = 0; at < GRAM_BLOCK; at += 8)
        all |= load_word(bytes + at);
    return !(all & TOP_BITS);
}

/* The top bit of each of eight ASCII bytes that is at least `least`. */
static inline uint64_t ascii_at_least(uint64_t word, unsigned least) {
    return (word + (TOP_BITS >> 7) * (0x80 - least)) & TOP_BITS;
}

/* Adds GRAM_BLOCK bytes of ASCII, and shows their grams in no order. It lays the folded bytes out
 * backwards, so that the word at each place is the stream's window there. */
SPECIALISED void gram_stream_add_block(struct gram_stream *stream, const uint8_t *bytes,
                                       gram_sink *sink, void *context) {
    uint8_t backwards[GRAM_BLOCK + 8];
    uint64_t solid = 0; /* a bit for each of those that is no white space */
    store_word(backwards + GRAM_BLOCK, stream->window);
    for (size_t at = 0; at < GRAM_BLOCK; at += 8) {
        const uint64_t word = __builtin_bswap64(load_word(bytes + at));
        const uint64_t capitals = ascii_at_least(word, 'A') ^ ascii_at_least(word, 'Z' + 1);
        store_word(backwards + GRAM_BLOCK - 8 - at, word | capitals >> 2);
        solid = solid << 8 | gather_top_bits(ascii_at_least(word, ' ' + 1));
    }
    const uint64_t earlier = bits_below((unsigned)min_size(stream->length, 4));
    const uint64_t threes = solid & (solid >> 1 | earlier << 63) & (solid >> 2 | earlier << 62);
    const uint64_t fives = threes & (solid >> 3 | earlier << 61) & (solid >> 4 | earlier << 60);
    for (uint64_t left = fives; left; left &= left - 1) {
        const uint64_t window = load_word(backwards + lowest_bit(left));
        sink(context, gram_hash(window & bits_below(24)), true);
        sink(context, gram_hash(window & bits_below(40)), true);
    }
    for (uint64_t left = threes & ~fives; left; left &= left - 1)
        sink(context, gram_hash(load_word(backwards + lowest_bit(left)) & bits_below(24)), true);
    stream->window = load_word(backwards);
    stream->length = ~solid ? lowest_bit(~solid) : stream->length + GRAM_BLOCK;
}

#endif
