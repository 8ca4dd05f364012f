/* The scanner for long exact patterns, which reads only samples of the text.
 *
 * Take any length - 7 consecutive starts, and call that a step. An occurrence at any of them
 * includes the eight bytes from the last of them on. If the pattern has those bytes nowhere, all
 * these starts are skipped. */
#include "base/bytes.h"
#include "pattern/scan/scanner.h"

enum {
    SAMPLE_BYTES = sizeof(uint64_t),
    /* The longest step; of a longer pattern only the start is used. */
    MOST_SKIPPED = TUNED(2048, 20),
    HASH_BITS = 15,
    SAMPLES_AHEAD = 16,
    MOST_LEAP = 256 /* where every sample passes, so many steps are scanned for one */
};

struct sampler {
    size_t step;
    /* A bit for the hash of each eight consecutive bytes of the pattern. */
    uint64_t words[(1 << HASH_BITS) / 64];
};

static uint32_t hash_at(const uint8_t *bytes) {
    return (uint32_t)(load_word(bytes) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - HASH_BITS));
}

static bool passes(const struct sampler *sampler, const uint8_t *sample) {
    const uint32_t hash = hash_at(sample);
    return sampler->words[hash / 64] >> hash % 64 & 1;
}

/* Skips steps whose samples do not pass, as far as the end of a piece. Returns the next start to
 * scan. */
static size_t skip(const struct sampler *sampler, struct reader *reader, size_t from, size_t to) {
    const size_t step = sampler->step;
    size_t size = 0;
    const uint8_t *samples = reader_chunk(reader, from + step - 1, &size);
    const size_t end = min_size(minus(size, SAMPLE_BYTES - 1), to - from);
    size_t at = 0;
    for (; at < end && !passes(sampler, samples + at); at += step)
        if (at + SAMPLES_AHEAD * step < end)
            PREFETCH(samples + at + SAMPLES_AHEAD * step);
    return from + at;
}

void scan_long(struct scanner *scanner, size_t from, size_t to, struct collector *collector) {
    ASSERT(scanner->query->bytes && scanner->query->length >= LONG_PATTERN);
    ASSERT(from < to && to + scanner->query->length - 1 <= scanner->reader.length);
    const dynsa_query *query = scanner->query;
    struct sampler sampler = {min_size(query->length - SAMPLE_BYTES + 1, MOST_SKIPPED), {0}};
    for (size_t at = 0; at < sampler.step; at++)
        sampler.words[hash_at(query->bytes + at) / 64] |= bit(hash_at(query->bytes + at) % 64);
    /* A scan reads up to a pattern's length past its last start. To stay linear, it is given at
     * least as many starts. */
    const size_t least = query->length > 2 * MOST_SKIPPED ? query->length : sampler.step;
    for (size_t leap = 1; from < to && !collector_full(collector);) {
        const size_t start = skip(&sampler, &scanner->reader, from, to);
        leap = start > from ? 1 : min_size(2 * leap, MOST_LEAP);
        if (start >= to)
            return;
        from = (to - start) / leap > least ? start + leap * least : to;
        scan_exact(scanner, start, from, collector);
    }
}
