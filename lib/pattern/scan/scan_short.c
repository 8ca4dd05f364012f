/* The scanner for short patterns (see pattern/query/short_pattern.h), whose time hardly depends on
 * how many matches there are.
 *
 * It takes a few kilobytes at a time. The first test leaves a list of the blocks in which any start
 * has passed, and each further test shortens that list. No branch depends on the text. */
#include "base/steps.h"
#include "pattern/scan/block_avx2.h"
#include "pattern/scan/block_avx512.h"
#include "pattern/scan/block_neon.h"
#include "pattern/scan/block_wasm.h"
#include "pattern/scan/scanner.h"

enum {
    MOST_BLOCKS = TUNED(64, 2),
    BYTES_BEFORE = 4,               /* a test reads this far before a batch, for whole words */
    BYTES_AFTER = FILTER_BLOCK + 4, /* and this far after it, for odd spellings */
    SHORT_AHEAD = 4096
};

_Static_assert((int)LONGEST_SHORT_PATTERN <= FILTER_BLOCK, "an occurrence ends in the next block");

typedef uint64_t masked_test(struct masked_probes probes, const uint8_t *block);
typedef struct neighbours neighbours_test(const uint8_t *before, const uint8_t *after);

/* Consecutive starts within one chunk. */
struct short_batch {
    const uint8_t *bytes;
    size_t first, count;
};

/* The blocks of a batch that have starts left. */
struct block_list {
    size_t count;
    uint64_t masks[MOST_BLOCKS];
    uint32_t offsets[MOST_BLOCKS];
};

SPECIALISED void list_blocks(masked_test *test, struct masked_probes probes,
                             struct short_batch batch, struct block_list *list) {
    size_t count = 0;
    for (size_t at = 0; at < batch.count; at += FILTER_BLOCK) {
        prefetch_past(batch.bytes + at, SHORT_AHEAD);
        const uint64_t mask = test(probes, batch.bytes + at);
        list->masks[count] = mask;
        list->offsets[count] = (uint32_t)at;
        count += mask != 0;
    }
    if (count && batch.count - list->offsets[count - 1] < FILTER_BLOCK) {
        list->masks[count - 1] &= bits_below(batch.count % FILTER_BLOCK);
        count -= !list->masks[count - 1];
    }
    list->count = count;
}

SPECIALISED void keep_passing_starts(masked_test *test, const struct start_test *wanted,
                                     size_t alternatives, const uint8_t *bytes,
                                     struct block_list *list) {
    const struct start_test own = *wanted;
    size_t kept = 0;
    for (size_t i = 0, count = list->count; i < count; i++) {
        const uint32_t offset = list->offsets[i];
        uint64_t mask = test(own.alternatives[0], bytes + offset);
        for (size_t other = 1; other < alternatives; other++)
            mask |= test(own.alternatives[other], bytes + offset);
        mask &= list->masks[i];
        list->masks[kept] = mask;
        list->offsets[kept] = offset;
        kept += mask != 0;
    }
    list->count = kept;
}

/* Whether an odd spelling starts in the batch or in the block after it. */
SPECIALISED bool has_odd_spelling(masked_test *test, const struct short_pattern *pattern,
                                  struct short_batch batch) {
    const size_t size = divide_up(batch.count, FILTER_BLOCK) * FILTER_BLOCK + FILTER_BLOCK;
    uint64_t found = 0;
    for (uint32_t i = 0; i < pattern->odd_count; i++) {
        const struct masked_probes odd = pattern->odd[i];
        const uint8_t *first = memchr(batch.bytes, odd.value[0], size);
        for (size_t at = first ? (size_t)(first - batch.bytes) / FILTER_BLOCK * FILTER_BLOCK : size;
             at < size; at += FILTER_BLOCK)
            found |= test(odd, batch.bytes + at);
    }
    return found;
}

/* For occurrences that have a neighbour beyond ASCII: drops those that are no whole words. */
static uint64_t keep_whole_among_wide(const struct short_pattern *pattern,
                                      const struct collector *collector, const uint8_t *block,
                                      size_t first, uint64_t mask) {
    for (uint64_t rest = mask; rest; rest &= rest - 1) {
        const unsigned at = lowest_bit(rest);
        const uint8_t *start = block + at;
        const bool beside_letter =
            !collector->unspaced &&
            ((pattern->ends_with_word && words_common_letter(start + pattern->length)) ||
             (pattern->starts_with_word &&
              (words_common_letter(start - 2) == 2 || words_common_letter(start - 3) == 3)));
        if (beside_letter || !words_is_whole(NULL, collector->words, first + at,
                                             first + at + pattern->length, collector->unspaced))
            mask ^= bit(at);
    }
    return mask;
}

SPECIALISED void keep_whole_words(neighbours_test *test, const struct short_pattern *pattern,
                                  const struct collector *collector, struct short_batch batch,
                                  struct block_list *list) {
    const uint8_t *before =
        pattern->starts_with_word ? batch.bytes - 1 : batch.bytes + pattern->length;
    const uint8_t *after = pattern->ends_with_word ? batch.bytes + pattern->length : before;
    size_t kept = 0;
    for (size_t i = 0, count = list->count; i < count; i++) {
        const uint32_t offset = list->offsets[i];
        const struct neighbours found = test(before + offset, after + offset);
        uint64_t mask = list->masks[i] & ~found.word;
        if (mask & found.wide)
            mask = (mask & ~found.wide) |
                   keep_whole_among_wide(pattern, collector, batch.bytes + offset,
                                         batch.first + offset, mask & found.wide);
        list->masks[kept] = mask;
        list->offsets[kept] = offset;
        kept += mask != 0;
    }
    list->count = kept;
}

SPECIALISED void collect_blocks(struct collector *collector, struct short_batch batch,
                                const struct block_list *list, size_t length) {
    size_t next = 0;
    if (!collector->out && !collector->greedy && !collector->words &&
        batch.first >= collector->from && collector->capacity - collector->count > batch.count) {
        size_t count = 0;
        for (; next + 1 < list->count; next++) /* the last block also sets `last` */
            count += count_bits(list->masks[next]);
        collector->count += count;
    }
    for (; next < list->count && !collector_full(collector); next++)
        collector_add_all(collector,
                          (struct candidates){batch.first + list->offsets[next], list->masks[next]},
                          length);
}

/* Collects a batch's occurrences. False, with nothing collected, if the batch has an odd spelling.
 */
SPECIALISED bool scan_batch_with(masked_test *masked, neighbours_test *neighbours,
                                 const struct short_pattern *pattern, struct short_batch batch,
                                 struct collector *collector) {
    struct block_list list;
    list_blocks(masked, pattern->tests[0].alternatives[0], batch, &list);
    if (has_odd_spelling(masked, pattern, batch))
        return false;
    for (uint32_t i = 1; i < pattern->test_count && list.count; i++) {
        if (pattern->tests[i].count == 1)
            keep_passing_starts(masked, &pattern->tests[i], 1, batch.bytes, &list);
        else
            keep_passing_starts(masked, &pattern->tests[i], pattern->tests[i].count, batch.bytes,
                                &list);
    }
    struct reader *words = collector->words;
    if (words && !collector->rule && pattern->is_valid &&
        (pattern->is_ascii || !collector->unspaced)) {
        if (pattern->starts_with_word || pattern->ends_with_word)
            keep_whole_words(neighbours, pattern, collector, batch, &list);
        collector->words = NULL;
    }
    collect_blocks(collector, batch, &list, pattern->length);
    collector->words = words;
    COUNT_STEPS(batched, batch.count);
    return true;
}

#ifdef HAVE_VECTOR
VECTOR_CODE static bool scan_batch_vector(const struct short_pattern *pattern,
                                          struct short_batch batch, struct collector *collector) {
    return scan_batch_with(block_of_masked_vector, block_of_neighbours_vector, pattern, batch,
                           collector);
}
#endif

#ifdef HAVE_AVX512
AVX512_CODE static bool scan_batch_avx512(const struct short_pattern *pattern,
                                          struct short_batch batch, struct collector *collector) {
    return scan_batch_with(block_of_masked_avx512, block_of_neighbours_vector, pattern, batch,
                           collector);
}
#endif

static bool scan_batch(const struct short_pattern *pattern, struct short_batch batch,
                       struct collector *collector) {
#ifdef HAVE_AVX512
    if (cpu_has_avx512())
        return scan_batch_avx512(pattern, batch, collector);
#endif
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return scan_batch_vector(pattern, batch, collector);
#endif
    return scan_batch_with(block_of_masked_portable, block_of_neighbours_portable, pattern, batch,
                           collector);
}

void scan_short(struct scanner *scanner, const struct short_pattern *pattern, size_t from,
                size_t to, struct collector *collector) {
    struct reader *reader = &scanner->reader;
    /* If few matches are wanted, the batches start small. */
    size_t blocks = collector->capacity - collector->count < FILTER_BLOCK ? 1 : MOST_BLOCKS;
    for (; from < to && !collector_full(collector); blocks = min_size(2 * blocks, MOST_BLOCKS)) {
        size_t size = 0;
        const uint8_t *bytes = reader_chunk(reader, from, &size);
        const size_t too_early = minus(BYTES_BEFORE, from - reader->start);
        const size_t whole =
            min_size(minus(size, BYTES_AFTER) / FILTER_BLOCK, blocks) * FILTER_BLOCK;
        const size_t count = min_size(to - from, !whole      ? size + BYTES_BEFORE
                                                 : too_early ? too_early
                                                             : whole);
        if (!whole || too_early ||
            !scan_batch(pattern, (struct short_batch){bytes, from, count}, collector))
            (scanner->query->tokens ? scan_tokens : scan_exact)(scanner, from, from + count,
                                                                collector);
        from += count;
    }
}
