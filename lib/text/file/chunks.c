#include "text/file/chunks.h"

#include "base/base.h"
#include "base/heapsort.h"
#include "base/tuning.h"

enum { SHORTEST = TUNED(512, 8), CUT_BITS = TUNED(10, 4), LONGEST_CHUNK = 16 * SHORTEST };

bool chunks_add(struct chunks *chunks, struct memory *memory, struct chunk chunk) {
    struct chunk *grown =
        memory_grow(memory, chunks->at, &chunks->capacity, chunks->count + 1, sizeof *grown);
    if (!grown)
        return false;
    chunks->at = grown;
    grown[chunks->count++] = chunk;
    return true;
}

bool chunks_copy(struct chunks *chunks, struct memory *memory, const struct chunks *others) {
    chunks_free(chunks, memory);
    struct chunk *copy = others->count ? memory_alloc(memory, others->count, sizeof *copy) : NULL;
    if (copy)
        *chunks = (struct chunks){memcpy(copy, others->at, others->count * sizeof *copy),
                                  others->count, others->count};
    return chunks->count == others->count;
}

/* The length of the first chunk. It ends where the top bits of a gear hash, which depend only on
 * the last 64 bytes, are 0. */
static size_t first_cut(const uint8_t *bytes, size_t length) {
    const size_t end = min_size(length, LONGEST_CHUNK);
    uint64_t hash = 0;
    for (size_t at = minus(SHORTEST, 64); at < end; at++) {
        hash = 2 * hash + (bytes[at] + 1U) * UINT64_C(0x9E3779B97F4A7C15);
        if (at >= SHORTEST && !(hash >> (64 - CUT_BITS)))
            return at;
    }
    return end;
}

bool chunks_cut(struct chunks *chunks, struct memory *memory, const uint8_t *bytes, size_t length) {
    for (size_t at = 0, size = 0; at < length; at += size) {
        size = first_cut(bytes + at, length - at);
        if (!chunks_add(
                chunks, memory,
                (struct chunk){.digest = checksum_digest(bytes + at, size), .length = size}))
            return false;
    }
    return true;
}

static bool chunk_precedes(const void *first, const void *second) {
    const struct digest a = ((const struct chunk *)first)->digest;
    const struct digest b = ((const struct chunk *)second)->digest;
    return a.high != b.high ? a.high < b.high : a.low < b.low;
}

/* Finds an equal old chunk that is not reused yet, and marks it. Among equal ones, the reused come
 * first. */
static struct chunk *take_equal(const struct chunks *old, const struct chunk *chunk) {
    size_t low = 0;
    for (size_t high = old->count; low < high;) {
        const struct chunk *middle = &old->at[low + (high - low) / 2];
        if (chunk_precedes(middle, chunk) || (middle->reused && !chunk_precedes(chunk, middle)))
            low = (size_t)(middle - old->at) + 1;
        else
            high = (size_t)(middle - old->at);
    }
    if (low == old->count || chunk_precedes(chunk, &old->at[low]))
        return NULL;
    old->at[low].reused = true;
    return &old->at[low];
}

void chunks_reuse(struct chunks *chunks, struct chunks *old) {
    heapsort_items(old->at, old->count, sizeof *old->at, chunk_precedes);
    for (size_t i = 0; i < old->count; i++)
        old->at[i].reused = false;
    for (size_t i = 0; i < chunks->count; i++) {
        const struct chunk *equal = take_equal(old, &chunks->at[i]);
        chunks->at[i].position = equal ? equal->position : 0;
    }
}

void chunks_free(struct chunks *chunks, struct memory *memory) {
    memory_free(memory, chunks->at, chunks->capacity, sizeof *chunks->at);
    *chunks = (struct chunks){0};
}
