#include "sbtree/sort/induction.h"

enum {
    COUNTED_AT_ONCE = TUNED(1 << 18, 40),
    INDUCED_AT_ONCE = TUNED(1 << 15, 7),
    INDUCTION_AHEAD = TUNED(48, 2)
};

/* The last gram must be a seed, since none comes after it. */
static uint32_t first_seed(const struct induction *induction) {
    return (induction->grams->count - 1) % GRAM_LISTS;
}

void induction_begin(struct induction *induction, const struct grams *grams) {
    ASSERT(induction_suits(grams));
    const uint32_t seeds = (uint32_t)divide_up(grams->count, GRAM_LISTS);
    memset(induction, 0, sizeof *induction);
    induction->grams = grams;
    induction->seed_sources[0].bytes = gram_bytes(grams, first_seed(induction));
    induction->seed_sources[1].first = seeds;
    induction->seeds =
        (struct grams){induction->seed_sources, NULL, seeds, GRAM_LISTS, KEY_BYTES, 0};
}

/* It goes back from the last gram, so that the i-th gram counted is in list i % GRAM_LISTS. */
bool induction_count(struct induction *induction) {
    const uint32_t count = induction->grams->count;
    const uint8_t *last = gram_bytes(induction->grams, count - 1);
    const uint32_t stop = induction->counted + min_u32(count - induction->counted, COUNTED_AT_ONCE);
    for (size_t i = induction->counted; i < stop; i++)
        induction->counts[i % GRAM_LISTS][*(last - i)]++;
    induction->counted = stop;
    return stop < count;
}

static uint32_t count_in_list(const struct induction *induction, unsigned list, unsigned from_byte,
                              unsigned to_byte) {
    uint32_t count = 0;
    for (unsigned byte = from_byte; byte < to_byte; byte++)
        count += induction->counts[list][byte];
    return count;
}

uint32_t induction_count_below(const struct induction *induction, unsigned byte) {
    ASSERT(induction->counted == induction->grams->count && byte <= FIRST_BYTES);
    uint32_t count = 0;
    for (unsigned list = 0; list < GRAM_LISTS; list++)
        count += count_in_list(induction, list, 0, byte);
    return count;
}

/* Takes the front of an area. */
static struct gram_list take_from(struct gram_list *area, uint32_t count) {
    ASSERT(count <= area->count);
    *area = (struct gram_list){area->numbers + count, area->count - count};
    return (struct gram_list){area->numbers - count, count};
}

bool induction_cut(struct induction *induction, unsigned byte,
                   struct gram_list areas[SPARE_AREAS]) {
    induction->first_upper_byte = byte;
    for (unsigned list = 0; list < GRAM_LISTS; list++) {
        const uint32_t count = count_in_list(induction, list, 0, byte);
        struct gram_list *area = &areas[count > areas[0].count];
        if (count > area->count)
            return false;
        induction->lists[LOWER_HALF][list] = take_from(area, count);
    }
    return true;
}

static uint32_t upper_count(const struct induction *induction) {
    return induction->grams->count - induction_count_below(induction, induction->first_upper_byte);
}

/* The first byte of gram g of the list is at g / GRAM_LISTS. */
static uint8_t *list_column(const struct induction *induction, unsigned list) {
    return induction->columns + (size_t)(list % 2) * induction->seeds.count;
}

static void fill_column(const struct induction *induction, unsigned list, uint32_t piece,
                        uint32_t pieces) {
    ASSERT(list < GRAM_LISTS && piece < pieces);
    const uint32_t last = induction->grams->count - 1 - list;
    const uint8_t *bytes = gram_bytes(induction->grams, last % GRAM_LISTS);
    const uint64_t count = last / GRAM_LISTS + 1;
    uint8_t *column = list_column(induction, list);
    const size_t end = (size_t)(count * (piece + 1) / pieces);
    for (size_t i = (size_t)(count * piece / pieces); i < end; i++)
        column[i] = bytes[i * GRAM_LISTS];
}

void induction_end_passes(struct induction *induction, struct memory *memory) {
    memory_free(memory, induction->columns, induction->seeds.count, 2);
    induction->columns = NULL;
}

bool induction_open(struct induction *induction, struct memory *memory) {
    struct gram_list area = {.count = upper_count(induction)};
    area.numbers = induction->upper_block = memory_alloc(memory, area.count, sizeof *area.numbers);
    for (unsigned list = 0; area.numbers && list < GRAM_LISTS; list++)
        induction->lists[UPPER_HALF][list] = take_from(
            &area, count_in_list(induction, list, induction->first_upper_byte, FIRST_BYTES));
    return area.numbers && (induction->columns = memory_alloc(memory, induction->seeds.count, 2));
}

void induction_close(struct induction *induction, struct memory *memory) {
    if (induction->upper_block)
        memory_free(memory, induction->upper_block, upper_count(induction), sizeof(uint32_t));
    induction->upper_block = NULL;
    induction_end_passes(induction, memory);
}

void induction_prepare(const struct induction *induction, uint32_t piece, uint32_t pieces) {
    fill_column(induction, 1, piece, pieces);
}

void induction_put_seeds(const struct induction *induction, uint32_t rank,
                         struct sorted_grams sorted) {
    ASSERT(rank + sorted.count <= induction->seeds.count);
    const struct gram_list lower = induction->lists[LOWER_HALF][0];
    uint32_t *upper = induction->lists[UPPER_HALF][0].numbers;
    const uint32_t first = first_seed(induction);
    for (uint32_t i = 0; i < sorted.count; i++, rank++)
        *(rank < lower.count ? &lower.numbers[rank] : &upper[rank - lower.count]) =
            first + sorted.numbers[i] * GRAM_LISTS;
}

bool induction_next_pass(struct induction *induction) {
    if (induction->pass + 1 == GRAM_LISTS)
        return false;
    const unsigned list = ++induction->pass;
    uint32_t *at = induction->lists[LOWER_HALF][list].numbers;
    for (unsigned byte = 0; byte < FIRST_BYTES; byte++) {
        if (byte == induction->first_upper_byte)
            at = induction->lists[UPPER_HALF][list].numbers;
        induction->ends[0].next[byte] = at;
        induction->ends[1].next[byte] = at += induction->counts[list][byte];
    }
    induction->ends[0].chunks = induction->ends[1].chunks = 0;
    return true;
}

static uint32_t chunks_in_half(const struct induction *induction, enum half half) {
    ASSERT(induction->pass > 0);
    return (uint32_t)divide_up(induction->lists[half][induction->pass - 1].count, INDUCED_AT_ONCE);
}

uint32_t induction_chunks(const struct induction *induction) {
    return chunks_in_half(induction, LOWER_HALF) + chunks_in_half(induction, UPPER_HALF);
}

static struct gram_list input_chunk(const struct induction *induction, uint32_t chunk) {
    const uint32_t lower_chunks = chunks_in_half(induction, LOWER_HALF);
    const enum half half = chunk < lower_chunks ? LOWER_HALF : UPPER_HALF;
    const struct gram_list input = induction->lists[half][induction->pass - 1];
    const uint32_t from = (half == LOWER_HALF ? chunk : chunk - lower_chunks) * INDUCED_AT_ONCE;
    return (struct gram_list){input.numbers + from, min_u32(input.count - from, INDUCED_AT_ONCE)};
}

SPECIALISED void induce_from(const uint8_t *column, struct gram_list input, uint32_t **next,
                             bool backwards) {
    const size_t last = input.count - 1;
    for (size_t i = 0; i <= last; i++) {
        const size_t ahead = min_size(i + INDUCTION_AHEAD, last);
        PREFETCH(column + input.numbers[backwards ? last - ahead : ahead] / GRAM_LISTS);
        const uint32_t gram = input.numbers[backwards ? last - i : i];
        if (gram == 0)
            continue;
        uint32_t **place = &next[column[(gram - 1) / GRAM_LISTS]];
        *(backwards ? --*place : (*place)++) = gram - 1;
    }
}

void induction_step(struct induction *induction, bool backwards) {
    const uint8_t *column = list_column(induction, induction->pass);
    struct induction_end *end = &induction->ends[backwards];
    const uint32_t chunks = induction_chunks(induction);
    const uint32_t chunk = backwards ? chunks - 1 - end->chunks : end->chunks;
    end->chunks++;
    if (backwards)
        induce_from(column, input_chunk(induction, chunk), end->next, true);
    else
        induce_from(column, input_chunk(induction, chunk), end->next, false);
    if (induction->pass + 1 < GRAM_LISTS)
        fill_column(induction, induction->pass + 1, chunk, chunks);
}
