#include "file_index/columns.h"

#include "base/bytes.h"
#include "buffer/unicode/utf8.h"
#include "pattern/grams/needed_grams.h"

enum {
    SHORTEST_RANGE = TUNED(4 << 10, 12),
    LONGEST_RANGE = TUNED(32 << 10, 200), /* unless its last line is longer */
    RANGE_STEP = TUNED(1 << 10, 8),       /* the bytes between two counts of the set bits */
    ENOUGH_ROWS = HASHED_ROWS * 3 / 8,
    NO_ROW = COLUMN_ROWS,
    FOLDINGS = TUNED(1024, 4)
};

static inline uint16_t hashed_row(uint32_t hash) {
    return (uint16_t)(EXACT_ROWS + hash / ((1U << GRAM_BITS) / HASHED_ROWS));
}

struct gram_rows rows_of_gram(uint32_t gram) {
    if (gram & BYTE_GRAM)
        return (struct gram_rows){gram & 0xFF, gram & 0xFF};
    if (!(gram & PAIR_GRAM))
        return (struct gram_rows){hashed_row(gram), hashed_row(gram)};
    if ((gram & 0xFF) == '\n')
        return (struct gram_rows){gram >> 8 & 0x7F, gram >> 8 & 0x7F};
    const uint32_t hash = gram_hash(gram);
    return (struct gram_rows){hashed_row(hash), hashed_row(gram_hash(hash))};
}

void pair_rows_init(struct pair_rows *pairs) {
    for (size_t i = 0; i < COUNT_OF(pairs->of); i++) {
        const uint32_t gram = gram_of_pair((uint8_t)(i / 0x80), (uint8_t)(i % 0x80));
        pairs->of[i] = gram ? rows_of_gram(gram) : (struct gram_rows){NO_ROW, NO_ROW};
    }
}

/* A character and its folded bytes, since folding takes long. */
struct folding {
    uint32_t code;
    uint8_t length, bytes[11];
};

/* Reads a file from its start to its end. */
struct column_maker {
    const struct pair_rows *pairs;
    const uint8_t *bytes;
    size_t length, at, line;
    struct gram_stream stream;
    size_t folded;           /* the length of the range so far, in the folded text */
    uint8_t has[NO_ROW + 1]; /* 0 or 1 for each row, since a byte is quicker to set than a bit */
    bool has_foldings;       /* `foldings` is initialised */
    struct folding foldings[FOLDINGS];
};

static inline void set_gram_row(void *context, uint32_t gram, bool is_gram) {
    uint8_t *has = context;
    const size_t mask = -(size_t)is_gram;
    has[(hashed_row(gram) & mask) | (NO_ROW & ~mask)] = 1;
}

static inline void set_pair_rows(uint8_t *has, const struct pair_rows *pairs, size_t first,
                                 size_t second) {
    const struct gram_rows rows = pairs->of[first * 0x80 + second];
    has[rows.first] = has[rows.second] = 1;
}

/* The byte before the next one, or a NUL, which starts no pair, if that is not ASCII. */
static size_t previous_ascii(const struct column_maker *maker) {
    return maker->at && maker->bytes[maker->at - 1] < 0x80 ? maker->bytes[maker->at - 1] : 0;
}

static void take_ascii_block(struct column_maker *maker) {
    const struct pair_rows *pairs = maker->pairs;
    const uint8_t *bytes = maker->bytes + maker->at;
    uint8_t breaks = 0;
    for (size_t at = 0; at < GRAM_BLOCK; at++)
        breaks = (uint8_t)(breaks + (bytes[at] == '\n'));
    set_pair_rows(maker->has, pairs, previous_ascii(maker), bytes[0]);
#pragma GCC unroll 9
    for (size_t at = 1; at < GRAM_BLOCK; at++)
        set_pair_rows(maker->has, pairs, bytes[at - 1], bytes[at]);
    gram_stream_add_block(&maker->stream, bytes, set_gram_row, maker->has);
    maker->line += breaks;
    maker->folded += GRAM_BLOCK;
    maker->at += GRAM_BLOCK;
}

static void take_ascii_byte(struct column_maker *maker) {
    const uint8_t byte = maker->bytes[maker->at];
    gram_stream_add(&maker->stream, byte, set_gram_row, maker->has);
    set_pair_rows(maker->has, maker->pairs, previous_ascii(maker), byte);
    maker->line += byte == '\n';
    maker->folded++;
    maker->at++;
}

static size_t fold_with_cache(struct column_maker *maker, uint32_t code,
                              uint8_t out[LONGEST_FOLDED]) {
    struct folding *known = &maker->foldings[code % FOLDINGS];
    if (!maker->has_foldings)
        memset(maker->foldings, 0, sizeof maker->foldings);
    maker->has_foldings = true;
    if (known->code == code) {
        memcpy(out, known->bytes, sizeof known->bytes);
        return known->length;
    }
    const size_t length = gram_fold_to_bytes(code, out);
    if (length <= sizeof known->bytes) {
        *known = (struct folding){.code = code, .length = (uint8_t)length};
        memcpy(known->bytes, out, length);
    }
    return length;
}

static void take_wide_character(struct column_maker *maker) {
    struct reader reader = reader_of_bytes(maker->bytes, maker->length);
    const struct character next = utf8_read(&reader, maker->at);
    uint8_t folded[LONGEST_FOLDED];
    const size_t length = fold_with_cache(maker, next.code, folded);
    for (size_t i = 0; i < length; i++)
        gram_stream_add(&maker->stream, folded[i], set_gram_row, maker->has);
    for (size_t i = 0; i < next.length; i++)
        maker->has[maker->bytes[maker->at++]] = 1;
    maker->folded += length;
}

/* Takes so many bytes, and then the rest of the line unless that is long. */
static void take_lines(struct column_maker *maker, size_t count) {
    const size_t last = min_size(maker->at + count, maker->length) - 1;
    const size_t limit = min_size(last + RANGE_STEP, maker->length);
    const uint8_t *line_end = memchr(maker->bytes + last, '\n', limit - last);
    const size_t end = line_end ? (size_t)(line_end - maker->bytes) + 1 : limit;
    while (maker->at < end) {
        const size_t stop = min_size(maker->at + GRAM_BLOCK, end);
        if (stop - maker->at == GRAM_BLOCK && gram_block_is_ascii(maker->bytes + maker->at))
            take_ascii_block(maker);
        while (maker->at < stop) {
            if (maker->bytes[maker->at] < 0x80)
                take_ascii_byte(maker);
            else
                take_wide_character(maker);
        }
    }
}

static size_t count_set_rows(const struct column_maker *maker) {
    enum { ROUND = 128 }; /* which the compiler turns into vectors */
    size_t count = 0;
    for (const uint8_t *at = maker->has + EXACT_ROWS; at < maker->has + COLUMN_ROWS; at += ROUND) {
        uint8_t sum = 0;
        for (size_t i = 0; i < ROUND; i++)
            sum = (uint8_t)(sum + at[i]);
        count += sum;
    }
    return count;
}

static bool may_end_range(const struct column_maker *maker, size_t start) {
    const bool ends_line = maker->bytes[maker->at - 1] == '\n';
    if (ends_line && maker->at - start >= LONGEST_RANGE)
        return true;
    return (ends_line || maker->folded >= GRAM_SPAN) && count_set_rows(maker) >= ENOUGH_ROWS;
}

static void make_column(struct column_maker *maker, size_t shortest, struct column *out) {
    const size_t start = maker->at;
    out->offset = (uint32_t)start;
    out->line = (uint32_t)maker->line;
    maker->folded = 0;
    memset(maker->has, 0, sizeof maker->has);
    maker->has[CONTINUES_LINE] = start && maker->bytes[start - 1] != '\n';
    take_lines(maker, shortest);
    while (maker->at < maker->length && !may_end_range(maker, start))
        take_lines(maker, RANGE_STEP);
    if (maker->at == maker->length)
        set_pair_rows(maker->has, maker->pairs, previous_ascii(maker), '\n');
    for (size_t word = 0; word < COLUMN_WORDS; word++) {
        uint64_t bits = 0;
        for (size_t i = 0; i < 8; i++)
            bits |= gather_top_bits(load_word(maker->has + 64 * word + 8 * i) << 7) << 8 * i;
        out->bits[word] = bits;
    }
}

bool columns_add_file(struct columns *columns, struct memory *memory, const struct pair_rows *pairs,
                      const uint8_t *bytes, size_t length) {
    ASSERT(length <= UINT32_MAX);
    const size_t shortest = max_size(SHORTEST_RANGE, length / (SHARD_COLUMNS / 2) + 1);
    struct column_maker *maker = memory_alloc(memory, 1, sizeof *maker);
    if (!maker)
        return false;
    memset(maker, 0, offsetof(struct column_maker, has));
    maker->pairs = pairs;
    maker->bytes = bytes;
    maker->length = length;
    maker->has_foldings = false;
    while (maker->at < length && columns_reserve(columns, memory, 1))
        make_column(maker, shortest, &columns->at[columns->count++]);
    const bool is_whole = maker->at == length;
    memory_free(memory, maker, 1, sizeof *maker);
    return is_whole;
}

bool columns_reserve(struct columns *columns, struct memory *memory, size_t more) {
    const size_t needed = columns->count + more;
    ASSERT(needed <= SHARD_COLUMNS);
    if (needed <= columns->capacity)
        return true;
    const size_t capacity = min_size(2 * needed, SHARD_COLUMNS);
    struct column *grown =
        memory_resize(memory, columns->at, columns->capacity, capacity, sizeof *grown);
    if (grown)
        *columns = (struct columns){grown, columns->count, capacity};
    return grown != NULL;
}

void columns_free(struct columns *columns, struct memory *memory) {
    memory_free(memory, columns->at, columns->capacity, sizeof *columns->at);
    *columns = (struct columns){0};
}
