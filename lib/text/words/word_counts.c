#include "text/words/word_counts.h"

#include <string.h>

static uint64_t hash_of_word(struct word word) {
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hash = word.length;
    for (size_t at = 0; at + 8 < word.length; at += 8) {
        hash = (hash ^ load_word(word.bytes + at)) * odd;
        hash ^= hash >> 29;
    }
    if (word.length >= 8)
        hash ^= load_word(word.bytes + word.length - 8) * 3;
    else if (word.length >= 4)
        hash ^= ((uint64_t)load_u32(word.bytes) << 32 | load_u32(word.bytes + word.length - 4)) * 3;
    else
        hash ^= (uint64_t)word.bytes[0] << 8 | (uint64_t)word.bytes[word.length / 2] << 16 |
                (uint64_t)word.bytes[word.length - 1] << 24;
    hash = (hash ^ hash >> 32) * odd;
    return hash ^ hash >> 32;
}

/* The slot that has a word, or the free one that it would take. */
static size_t *slot_for_word(const struct word_counts *counts, struct word word, uint64_t hash) {
    const size_t mask = 2 * counts->capacity - 1;
    for (size_t at = (size_t)hash & mask;; at = (at + 1) & mask) {
        size_t *slot = &counts->slots[at];
        if (!*slot || (counts->words[*slot - 1].hash == hash &&
                       word_compare(word_counts_word(counts, *slot - 1), word) == 0))
            return slot;
    }
}

static bool grow_word_counts(struct word_counts *counts) {
    const size_t capacity = counts->capacity ? 4 * counts->capacity : TUNED(64, 1);
    size_t *slots = memory_alloc_zeroed(counts->memory, 2 * capacity, sizeof *slots);
    struct counted_word *words = slots ? memory_resize(counts->memory, counts->words,
                                                       counts->capacity, capacity, sizeof *words)
                                       : NULL;
    if (!words) {
        memory_free(counts->memory, slots, 2 * capacity, sizeof *slots);
        return false;
    }
    memory_free(counts->memory, counts->slots, 2 * counts->capacity, sizeof *slots);
    counts->words = words;
    counts->slots = slots;
    counts->capacity = capacity;
    for (size_t i = 0; i < counts->count; i++)
        *slot_for_word(counts, word_counts_word(counts, i), words[i].hash) = i + 1;
    return true;
}

void word_counts_add(struct word_counts *counts, struct word word, ptrdiff_t change) {
    ASSERT(word.length > 0 && word.length <= LONGEST_WORD);
    counts->failed =
        counts->failed || (counts->count == counts->capacity && !grow_word_counts(counts));
    if (counts->failed)
        return;
    const uint64_t hash = hash_of_word(word);
    size_t *slot = slot_for_word(counts, word, hash);
    if (*slot) {
        counts->words[*slot - 1].count += change;
        return;
    }
    uint8_t *spellings =
        memory_grow(counts->memory, counts->spellings, &counts->room,
                    max_size(counts->spelled + 1 + word.length, TUNED(1024, 1)), 1);
    counts->failed = !spellings;
    if (!spellings)
        return;
    counts->spellings = spellings;
    spellings[counts->spelled] = (uint8_t)word.length;
    memcpy(spellings + counts->spelled + 1, word.bytes, word.length);
    counts->words[counts->count] = (struct counted_word){counts->spelled, change, hash};
    counts->spelled += 1 + word.length;
    *slot = ++counts->count;
}

ptrdiff_t word_counts_of(const struct word_counts *counts, struct word word) {
    const size_t slot = counts->count ? *slot_for_word(counts, word, hash_of_word(word)) : 0;
    return slot ? counts->words[slot - 1].count : 0;
}

void word_counts_free(struct word_counts *counts) {
    memory_free(counts->memory, counts->words, counts->capacity, sizeof *counts->words);
    memory_free(counts->memory, counts->slots, 2 * counts->capacity, sizeof *counts->slots);
    memory_free(counts->memory, counts->spellings, counts->room, 1);
}
