#include "store/catalog/signature.h"

#include "base/bytes.h"
#include "buffer/unicode/unicode.h"
#include "pattern/query/query.h"

enum {
    GREEK_IOTA = 0x3B9,
    /* With more dropped bytes in a row, a gram could reach further than GRAM_REACH. */
    MOST_DROPPED = GRAM_REACH / 4 - 4,
    MOST_GRAMS_OF_LITERAL = 32
};

/* An iota may be the folded form of a mark, so it is dropped as marks are. */
struct loose_form gram_fold(uint32_t code) {
    struct loose_form form = {{code}, 1};
    for (unsigned round = 0; round < 2; round++) {
        struct loose_form next = {.count = 0};
        for (uint32_t i = 0; i < form.count; i++) {
            const struct loose_form parts = loose_form_of(form.codes[i]);
            for (uint32_t j = 0; j < parts.count; j++) {
                const struct expansion folded = unicode_fold_fully(parts.codes[j]);
                for (uint32_t k = 0; k < folded.count && next.count < LONGEST_LOOSE_FORM; k++) {
                    const uint32_t own = folded.codes[k] == DOTLESS_I ? 'i' : folded.codes[k];
                    if (own != GREEK_IOTA && !unicode_is_mark(own) && !loose_is_ignorable(own))
                        next.codes[next.count++] = own;
                }
            }
        }
        form = next;
    }
    return form;
}

/* Turns characters into grams, for a signature or for the list of a query. */
struct gram_stream {
    struct signature *signature;
    struct needed_grams *needed;
    size_t end; /* of the room in `needed` */
    uint64_t window;
    size_t length; /* bytes since the last white space */
};

static inline void stream_gram(struct gram_stream *stream, uint64_t bytes) {
    const uint32_t gram = (uint32_t)(bytes * UINT64_C(0x9E3779B97F4A7C15) >> 40);
    struct needed_grams *needed = stream->needed;
    ASSERT(stream->signature || needed);
    if (stream->signature) {
        const size_t column = gram_column(gram, stream->signature->columns);
        stream->signature->bits[column * COLUMN_BYTES + gram_row(gram) / 8] |=
            (uint8_t)(1U << gram % 8);
    } else if (needed->count < stream->end) {
        needed->at[needed->count].gram = gram;
        needed->at[needed->count].ends_literal = needed->at[needed->count].ends_set = false;
        needed->count++;
    }
}

static inline void stream_byte(struct gram_stream *stream, uint8_t byte) {
    stream->window = stream->window << 8 | (byte >= 'A' && byte <= 'Z' ? byte | 0x20U : byte);
    stream->length = byte <= ' ' ? 0 : stream->length + 1;
    if (stream->length >= 3)
        stream_gram(stream, stream->window & bits_below(24));
    if (stream->length >= 5)
        stream_gram(stream, stream->window & bits_below(40));
}

/* False if the character is dropped. A bad byte may be part of a character elsewhere, so it ends a
 * gram as white space does. */
static bool stream_character(struct gram_stream *stream, uint32_t code) {
    if (code < 0x80 || code >= INVALID_BYTE) {
        stream_byte(stream, code < 0x80 ? (uint8_t)code : ' ');
        return true;
    }
    const struct loose_form form = gram_fold(code);
    for (uint32_t i = 0; i < form.count; i++) {
        uint8_t bytes[4];
        const uint32_t length = utf8_write(form.codes[i], bytes);
        for (uint32_t j = 0; j < length; j++)
            stream_byte(stream, bytes[j]);
    }
    return form.count > 0;
}

/* Gives the most bytes that were dropped in a row. */
static size_t stream_bytes(struct gram_stream *stream, const uint8_t *bytes, size_t length) {
    struct reader reader = reader_of_bytes(bytes, length);
    size_t most = 0;
    for (size_t at = 0, dropped = 0; at < length;) {
        if (bytes[at] < 0x80) {
            stream_byte(stream, bytes[at++]);
            dropped = 0;
            continue;
        }
        const struct character next = utf8_read(&reader, at);
        dropped = stream_character(stream, next.code) ? 0 : dropped + next.length;
        most = max_size(most, dropped);
        at += next.length;
    }
    return most;
}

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

void signature_add(struct signature *signature, const uint8_t *bytes, size_t length) {
    struct gram_stream stream = {.signature = signature};
    signature->is_full |= stream_bytes(&stream, bytes, length) > MOST_DROPPED;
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

static struct gram_stream begin_literal(struct needed_grams *needed) {
    return (struct gram_stream){
        .needed = needed,
        .end = min_size(needed->count + MOST_GRAMS_OF_LITERAL, MOST_NEEDED_GRAMS)};
}

/* False if the literal, which began at an index, has no gram. */
static bool end_literal(struct needed_grams *needed, size_t start) {
    if (needed->count > start)
        needed->at[needed->count - 1].ends_literal = true;
    return needed->count > start;
}

static void add_required_set(struct needed_grams *needed, const struct regex *regex,
                             const struct literal_list *literals) {
    const size_t start = needed->count;
    for (uint32_t i = 0; i < literals->count; i++) {
        const size_t own = needed->count;
        struct gram_stream stream = begin_literal(needed);
        for (size_t j = 0; j < literals->at[i].length; j++) {
            const int32_t code = regex->classes[literals->at[i].classes[j]].code;
            (void)stream_character(&stream, code == NO_CODE ? ' ' : (uint32_t)code);
        }
        if (!end_literal(needed, own)) {
            needed->count = start;
            return;
        }
    }
    if (needed->count > start)
        needed->at[needed->count - 1].ends_set = true;
}

void needed_grams_add(struct needed_grams *needed, const dynsa_query *query) {
    if (query->regex) {
        for (uint32_t i = 0; i < query->regex->required_count; i++)
            add_required_set(needed, query->regex, &query->regex->required[i].literals);
        return;
    }
    const size_t start = needed->count;
    struct gram_stream stream = begin_literal(needed);
    if (query->bytes)
        (void)stream_bytes(&stream, query->bytes, query->length);
    /* With neither of these flags, a token is a byte. */
    const uint32_t most = query->flags & (ANY_CASE | DECOMPOSING) ? UINT32_MAX : 0x7F;
    for (size_t i = 0; query->tokens && i < query->length; i++)
        (void)stream_character(&stream, query->tokens[i] <= most ? query->tokens[i] : ' ');
    if (end_literal(needed, start))
        needed->at[needed->count - 1].ends_set = true;
}
