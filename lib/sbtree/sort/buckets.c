#include "sbtree/sort/buckets.h"

/* Buckets have at least this many grams on average. */
enum { BUCKET_GRAMS = TUNED(2048, 12) };

uint32_t buckets_for(uint32_t grams) {
    /* More buckets make gathering slower. Huge inputs get twice as many all the same, so that the
     * step which sorts one bucket stays short. */
    const uint32_t most = grams >> 28 ? MOST_BUCKETS : MOST_BUCKETS / 2;
    return min_u32(most, (uint32_t)bit(highest_bit(grams / BUCKET_GRAMS | 1)));
}

static size_t tables_bytes(uint32_t buckets) {
    return buckets * (sizeof(uint64_t) + sizeof(struct bound) + sizeof(uint32_t));
}

size_t buckets_bytes(uint32_t grams) {
    const uint32_t count = buckets_for(grams);
    return tables_bytes(count) +
           (grams + divide_up(grams, CHUNK_GRAMS) * (count + 1)) * sizeof(uint16_t);
}

bool buckets_open(struct buckets *buckets, struct memory *memory, const struct grams *grams) {
    ASSERT(grams->count > 0 && grams->length <= KEY_BYTES);
    uint64_t *words = memory_alloc(memory, 1, buckets_bytes(grams->count));
    if (!words)
        return false;
    const uint32_t count = buckets_for(grams->count);
    *buckets = (struct buckets){.grams = grams,
                                .count = count,
                                .chunks = (uint32_t)divide_up(grams->count, CHUNK_GRAMS),
                                .words = memset(words, 0, tables_bytes(count)),
                                .bounds = (struct bound *)(words + count)};
    buckets->sizes = (uint32_t *)(buckets->bounds + count);
    buckets->offsets = (uint16_t *)(buckets->sizes + count);
    return true;
}

void buckets_close(struct buckets *buckets, struct memory *memory) {
    if (buckets->words)
        memory_free(memory, buckets->words, 1, buckets_bytes(buckets->grams->count));
    *buckets = (struct buckets){0};
}

/* Takes one gram from each of so many equal ranges. Its offset in the range is a hash, so that a
 * periodic text does not give equal samples. */
void buckets_draw_sample(const struct buckets *buckets, uint32_t *sample) {
    const uint64_t grams = buckets->grams->count;
    const uint32_t size = sample_size(buckets->count);
    for (uint32_t i = 0; i < size; i++) {
        uint64_t mixed = (i + 1) * UINT64_C(0x9E3779B97F4A7C15);
        mixed = (mixed ^ mixed >> 31) * UINT64_C(0xD6E8FEB86659FD93) >> 32;
        sample[i] = (uint32_t)(grams * i / size + (mixed * (grams / size) >> 32));
    }
}

/* Bound 0 stays all zeroes, which no gram is below. */
void buckets_set_bounds(const struct buckets *buckets, const uint32_t *sorted_sample) {
    const struct grams *grams = buckets->grams;
    const size_t apart = sample_size(buckets->count) / buckets->count;
    for (uint32_t i = 1; i < buckets->count; i++) {
        struct bound *bound = &buckets->bounds[i];
        bound->gram = sorted_sample[i * apart];
        memcpy(bound->bytes, gram_bytes(grams, bound->gram), grams->length);
        buckets->words[i] = gram_word(grams, bound->bytes, 0);
    }
}

static uint16_t *chunk_starts(const struct buckets *buckets, uint32_t chunk) {
    return buckets->offsets + (size_t)chunk * (CHUNK_GRAMS + buckets->count + 1);
}

static bool reaches(const struct buckets *buckets, uint32_t gram, const uint8_t *bytes,
                    uint32_t bucket) {
    const struct bound *bound = &buckets->bounds[bucket];
    const size_t same = common_prefix(bytes, bound->bytes, buckets->grams->length);
    return same < buckets->grams->length ? bytes[same] > bound->bytes[same] : gram >= bound->gram;
}

/* Finds the bucket of a gram whose first word equals that of the bound of `last`, and is below
 * those of later buckets. It gallops back, and then bisects. */
static uint32_t break_tie(const struct buckets *buckets, uint32_t gram, uint32_t last) {
    const uint8_t *bytes = gram_bytes(buckets->grams, gram);
    uint32_t low = last;
    uint32_t high = last + 1;
    for (uint32_t back = 1; !reaches(buckets, gram, bytes, low); back *= 2) {
        high = low;
        low = (uint32_t)minus(low, back);
    }
    while (high - low > 1) {
        const uint32_t middle = (low + high) / 2;
        if (reaches(buckets, gram, bytes, middle))
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* Finds the bucket of each gram. Several binary searches are interleaved, so that their loads
 * overlap. */
static void classify(const struct buckets *buckets, uint32_t first, uint32_t count, uint16_t *out) {
    enum { AT_ONCE = 8 };
    const struct grams grams = *buckets->grams;
    const uint64_t *bounds = buckets->words;
    for (uint32_t done = 0; done < count; done += AT_ONCE) {
        uint64_t words[AT_ONCE];
        size_t found[AT_ONCE] = {0};
        for (uint32_t i = 0; i < AT_ONCE; i++)
            words[i] =
                gram_word(&grams, gram_bytes(&grams, first + min_u32(done + i, count - 1)), 0);
        for (size_t half = buckets->count / 2; half; half /= 2) {
#pragma GCC unroll 8
            for (uint32_t i = 0; i < AT_ONCE; i++)
                found[i] += half & -(size_t)(bounds[found[i] + half] <= words[i]);
        }
        for (uint32_t i = 0; i < min_u32(AT_ONCE, count - done); i++)
            out[done + i] =
                (uint16_t)(bounds[found[i]] == words[i]
                               ? break_tie(buckets, first + done + i, (uint32_t)found[i])
                               : found[i]);
    }
}

void buckets_distribute(const struct buckets *buckets, uint32_t chunk, uint16_t *scratch) {
    ASSERT(chunk < buckets->chunks);
    const uint32_t first = chunk * CHUNK_GRAMS;
    const uint32_t count = min_u32(buckets->grams->count - first, CHUNK_GRAMS);
    uint16_t *starts = chunk_starts(buckets, chunk);
    uint16_t *runs = starts + buckets->count + 1;
    classify(buckets, first, count, scratch);
    memset(starts, 0, (buckets->count + 1) * sizeof *starts);
    for (uint32_t i = 0; i < count; i++)
        starts[scratch[i]]++;
    for (uint32_t bucket = 1; bucket <= buckets->count; bucket++)
        starts[bucket] += starts[bucket - 1];
    for (uint32_t i = count; i-- > 0;)
        runs[--starts[scratch[i]]] = (uint16_t)i;
}

void buckets_measure(const struct buckets *buckets, uint32_t from, uint32_t to) {
    for (uint32_t chunk = from; chunk < to; chunk++) {
        const uint16_t *starts = chunk_starts(buckets, chunk);
        for (uint32_t bucket = 0; bucket < buckets->count; bucket++)
            buckets->sizes[bucket] += (uint32_t)(starts[bucket + 1] - starts[bucket]);
    }
}

uint32_t buckets_gather(const struct buckets *buckets, uint32_t bucket, uint32_t from, uint32_t to,
                        uint32_t *out) {
    ASSERT(bucket < buckets->count && from <= to && to <= buckets->chunks);
    enum { AHEAD = 8 };
    const size_t header = buckets->count + 1;
    uint32_t count = 0;
    for (uint32_t chunk = from; chunk < to; chunk++) {
        if (chunk + 2 * AHEAD < buckets->chunks) {
            const uint16_t *ahead = chunk_starts(buckets, chunk + AHEAD);
            PREFETCH(chunk_starts(buckets, chunk + 2 * AHEAD) + bucket);
            PREFETCH(ahead + header + ahead[bucket]);
            PREFETCH(ahead + header + ahead[bucket + 1]);
        }
        const uint16_t *starts = chunk_starts(buckets, chunk);
        for (size_t at = header + starts[bucket], end = header + starts[bucket + 1]; at < end; at++)
            out[count++] = chunk * CHUNK_GRAMS + starts[at];
    }
    return count;
}

uint32_t buckets_depth(const struct buckets *buckets, uint32_t bucket) {
    if (bucket + 1 == buckets->count)
        return 0;
    return (uint32_t)common_prefix(buckets->bounds[bucket].bytes, buckets->bounds[bucket + 1].bytes,
                                   buckets->grams->length);
}
