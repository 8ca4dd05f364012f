#include "file_index/shard.h"

#include "base/bytes.h"

static size_t row_position(const struct shard *shard, size_t row) {
    return row * shard_row_words(shard) * 8;
}

static size_t start_position(const struct shard *shard, size_t column) {
    return row_position(shard, COLUMN_ROWS) + column * RANGE_START_BYTES;
}

size_t shard_scratch_bytes(const struct shard *shard) {
    return row_position(shard, 1) + ((size_t)2 << shard->checker->blob.block_bits);
}

bool shard_read_row(const struct shard *shard, size_t row, uint8_t *scratch, uint64_t *out) {
    ASSERT(row < COLUMN_ROWS);
    const unsigned bits = shard->checker->blob.block_bits;
    const size_t position = row_position(shard, row);
    const size_t from = position >> bits << bits;
    const size_t to =
        min_size(blocks_in(row_position(shard, row + 1), bits) << bits, shard_length(shard));
    if (!checker_copy_blocks(shard->checker, from, to - from, scratch))
        return false;
    for (size_t word = 0; word < shard_row_words(shard); word++)
        out[word] = load_word(scratch + position - from + 8 * word);
    return true;
}

bool shard_read_start(const struct shard *shard, size_t column, struct range_start *out) {
    ASSERT(column < shard->columns);
    const uint8_t *bytes = shard->checker->bytes + start_position(shard, column);
    checker_check(shard->checker, bytes, RANGE_START_BYTES);
    if (atomic_load(shard->checker->damaged))
        return false;
    *out = (struct range_start){load_u32(bytes), load_u32(bytes + 4)};
    return true;
}

/* Swaps the two halves of a square of bits that lie off its diagonal, then those of each quarter,
 * and so on. */
static void transpose_bits(uint64_t square[64]) {
    uint64_t mask = UINT32_MAX;
    for (unsigned size = 32; size; size /= 2, mask ^= mask << size) {
        for (unsigned low = 0; low < 64; low = (low + size + 1) & ~size) {
            const uint64_t differing = (square[low] >> size ^ square[low + size]) & mask;
            square[low] ^= differing << size;
            square[low + size] ^= differing;
        }
    }
}

/* Sets one word of 64 rows, from up to 64 columns. */
static void set_square(struct shard *shard, const struct column *columns, const uint32_t *numbers,
                       size_t count, size_t first_column, size_t first_row) {
    uint64_t square[64] = {0};
    for (size_t i = 0; i < 64 && first_column + i < count; i++)
        square[i] = columns[numbers[first_column + i]].bits[first_row / 64];
    transpose_bits(square);
    for (size_t i = 0; i < 64; i++)
        store_word(shard->bytes + row_position(shard, first_row + i) + first_column / 8, square[i]);
}

/* This fills a cache line of each row at a time, so that the columns for that stay in the cache. */
void shard_set_columns(struct shard *shard, const struct column *columns, const uint32_t *numbers,
                       size_t count) {
    ASSERT(count <= shard->columns);
    enum { BAND = 8 * CACHE_LINE };
    for (size_t band = 0; band < count; band += BAND)
        for (size_t row = 0; row < COLUMN_ROWS; row += 64)
            for (size_t first = band; first < min_size(band + BAND, count); first += 64)
                set_square(shard, columns, numbers, count, first, row);
    for (size_t i = 0; i < count; i++) {
        const struct column *column = &columns[numbers[i]];
        store_word(shard->bytes + start_position(shard, i),
                   column->offset | (uint64_t)column->line << 32);
    }
}

static void copy_run_of_row(uint8_t *row, const uint8_t *source, struct column_move run) {
    while (run.count) {
        const size_t size = min_size(run.count, 64 - max_size(run.from % 64, run.to % 64));
        const uint64_t bits =
            load_word(source + run.from / 64 * 8) >> run.from % 64 & bits_below((unsigned)size);
        uint8_t *word = row + run.to / 64 * 8;
        store_word(word, load_word(word) | bits << run.to % 64);
        run = (struct column_move){run.from + size, run.to + size, run.count - size};
    }
}

dynsa_status shard_copy_columns(struct shard *shard, const struct shard *source,
                                const struct column_move *runs, size_t count,
                                struct memory *memory) {
    uint8_t *bytes = memory_alloc(memory, shard_length(source), 1);
    if (!bytes)
        return DYNSA_ERROR_MEMORY;
    const bool is_sound = checker_copy_blocks(source->checker, 0, shard_length(source), bytes);
    for (size_t row = 0; is_sound && row < COLUMN_ROWS; row++)
        for (const struct column_move *run = runs; run < runs + count; run++)
            copy_run_of_row(shard->bytes + row_position(shard, row),
                            bytes + row_position(source, row), *run);
    for (const struct column_move *run = runs; is_sound && run < runs + count; run++) {
        ASSERT(run->from + run->count <= source->columns && run->to + run->count <= shard->columns);
        memcpy(shard->bytes + start_position(shard, run->to),
               bytes + start_position(source, run->from), run->count * RANGE_START_BYTES);
    }
    memory_free(memory, bytes, shard_length(source), 1);
    return is_sound ? DYNSA_OK : DYNSA_ERROR_FORMAT;
}
