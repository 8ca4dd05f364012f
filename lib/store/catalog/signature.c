#include "store/catalog/signature.h"

#include "base/bytes.h"
#include "buffer/unicode/utf8.h"
#include "pattern/grams/grams.h"

/* With more dropped bytes in a row, a gram could reach further than GRAM_REACH. */
enum { MOST_DROPPED = GRAM_REACH / 4 - 4 };

bool signature_open(struct signature *signature, struct memory *memory, uint64_t bytes) {
    size_t columns = 1;
    while (columns < MOST_COLUMNS && columns * COLUMN_BYTES < bytes)
        columns *= 2;
    *signature = (struct signature){memory_alloc_zeroed(memory, columns, COLUMN_BYTES), columns,
                                    columns, false};
    return signature->bits != NULL;
}

void signature_close(struct signature *signature, struct memory *memory) {
    memory_free(memory, signature->bits, signature->capacity, COLUMN_BYTES);
    signature->bits = NULL;
}

static inline void sign_gram(void *context, uint32_t gram, bool is_gram) {
    struct signature *signature = context;
    const size_t column = gram_column(gram, signature->columns);
    if (is_gram)
        signature->bits[column * COLUMN_BYTES + gram_row(gram) / 8] |= (uint8_t)(1U << gram % 8);
}

/* Signs the character at an offset, and returns its length. `dropped` counts the bytes in a row
 * that folding has dropped. */
static size_t sign_character(struct signature *signature, struct gram_stream *stream,
                             struct reader *reader, size_t at, size_t *dropped) {
    const struct character next = utf8_read(reader, at);
    uint8_t folded[LONGEST_FOLDED] = {(uint8_t)next.code};
    const size_t count = next.code < 0x80 ? 1 : gram_fold_to_bytes(next.code, folded);
    for (size_t i = 0; i < count; i++)
        gram_stream_add(stream, folded[i], sign_gram, signature);
    *dropped = count ? 0 : *dropped + next.length;
    signature->is_full |= *dropped > MOST_DROPPED;
    return next.length;
}

void signature_add(struct signature *signature, const uint8_t *bytes, size_t length) {
    struct reader reader = reader_of_bytes(bytes, length);
    struct gram_stream stream = {0};
    for (size_t at = 0, dropped = 0; at < length;) {
        const size_t stop = min_size(at + GRAM_BLOCK, length);
        if (stop - at == GRAM_BLOCK && gram_block_is_ascii(bytes + at)) {
            gram_stream_add_block(&stream, bytes + at, sign_gram, signature);
            at = stop;
            dropped = 0;
        }
        while (at < stop)
            at += sign_character(signature, &stream, &reader, at, &dropped);
    }
}

void signature_shrink(struct signature *signature) {
    uint8_t *bits = signature->bits;
    if (signature->is_full) {
        signature->columns = 1;
        memset(bits, 0xFF, COLUMN_BYTES);
    }
    for (; signature->columns > 1; signature->columns /= 2) {
        const size_t half = signature->columns / 2 * COLUMN_BYTES;
        size_t set = 0;
        for (size_t at = 0; at < half; at += 8)
            set += count_bits(load_word(bits + at) | load_word(bits + half + at));
        if (2 * set > 7 * half) /* seven bits of sixteen */
            return;
        for (size_t at = 0; at < half; at++)
            bits[at] |= bits[half + at];
    }
}
