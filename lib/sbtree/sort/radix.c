#include "sbtree/sort/radix.h"

enum {
    FEW = TUNED(40, 3), /* up to this many are sorted by comparing */
    RADIX_STEP_WORK = TUNED(1 << 15, 24),
    RADIX_AHEAD = 48,
    AT_ONCE = 4,
    CACHED = 512, /* the copies of this many grams fit the nearest cache */
    DIGITS = 256
};

/* Groups on the stack have more than FEW grams each, and each byte of depth adds at most DIGITS. */
static size_t stack_size(uint32_t capacity) {
    return min_size(capacity / FEW, (size_t)DIGITS * KEY_BYTES) + 1;
}

/* It has a word to spare, since one may be read past the last copy. */
size_t radix_bytes(uint32_t capacity) {
    return (size_t)capacity * (2 * sizeof(uint64_t) + 3 * sizeof(uint32_t) + 2 + KEY_BYTES) +
           stack_size(capacity) * sizeof(struct group) + sizeof(uint64_t);
}

bool radix_open(struct radix *radix, struct memory *memory, const struct grams *grams,
                uint32_t capacity) {
    uint64_t *words = memory_alloc(memory, 1, radix_bytes(capacity));
    if (!words)
        return false;
    *radix =
        (struct radix){.grams = grams, .capacity = capacity, .words = {words, words + capacity}};
    radix->numbers[0] = (uint32_t *)(radix->words[1] + capacity);
    radix->numbers[1] = radix->numbers[0] + capacity;
    radix->gram_numbers = radix->numbers[1] + capacity;
    radix->stack = (struct group *)(radix->gram_numbers + capacity);
    radix->lcps = (uint8_t *)(radix->stack + stack_size(capacity));
    radix->symbols = radix->lcps + capacity;
    radix->copies = (void *)(radix->symbols + capacity);
    return true;
}

void radix_close(struct radix *radix, struct memory *memory) {
    memory_free(memory, radix->words[0], 1, radix_bytes(radix->capacity));
    *radix = (struct radix){0};
}

/* Records the LCP and symbol of the gram at `at`, whose word at `depth` differs by these bits from
 * that of the gram before it. */
static inline void note_branch(const struct radix *radix, uint32_t at, uint32_t depth,
                               uint64_t word, uint64_t difference) {
    const unsigned shift = highest_bit(difference) & ~7U;
    radix->lcps[at] = (uint8_t)(depth + 7 - shift / 8);
    radix->symbols[at] = (uint8_t)(word >> shift);
}

static void note_equals(const struct radix *radix, uint32_t first, uint32_t count) {
    memset(radix->lcps + first + 1, (int)radix->grams->length, count - 1);
    memset(radix->symbols + first + 1, 0, count - 1);
}

/* Each gram's place is the number of those that come before it. Counting them has no branch to
 * mispredict. The words are followed by AT_ONCE more, of any value. */
static inline void place_few(const uint64_t *words, const uint32_t *numbers, uint32_t count,
                             uint64_t *sorted_words, uint32_t *sorted_numbers) {
    uint8_t equals_placed[FEW] = {0};
    for (uint32_t first = 0; first < count; first += AT_ONCE) {
        size_t smaller[AT_ONCE] = {0};
        for (uint32_t other = 0; other < count; other++) {
#pragma GCC unroll 4
            for (uint32_t i = 0; i < AT_ONCE; i++)
                smaller[i] += words[other] < words[first + i];
        }
#pragma GCC unroll 4
        for (uint32_t i = 0; i < AT_ONCE; i++) {
            if (first + i == count)
                return;
            const size_t place = smaller[i] + equals_placed[smaller[i]]++;
            sorted_words[place] = words[first + i];
            sorted_numbers[place] = numbers[first + i];
        }
    }
}

/* A special case, since half of all small groups are pairs. */
static inline void sort_pair(const struct radix *radix, struct group group) {
    const uint32_t *from = radix->numbers[group.side] + group.first;
    const uint32_t pair[2] = {from[0], from[1]};
    const uint8_t *first = radix->copies[pair[0]];
    const uint8_t *second = radix->copies[pair[1]];
    uint64_t differ = bit(radix->grams->length);
    for (unsigned at = 0; at < KEY_BYTES; at += 8)
        differ |= nonzero_bytes(load_word(first + at) ^ load_word(second + at)) << at;
    const unsigned lcp = lowest_bit(differ);
    const uint8_t kept = lcp < radix->grams->length ? 0xFF : 0;
    const uint8_t symbols[2] = {first[lcp] & kept, second[lcp] & kept};
    const bool swapped = symbols[1] < symbols[0];
    radix->numbers[0][group.first] = pair[swapped];
    radix->numbers[0][group.first + 1] = pair[!swapped];
    radix->lcps[group.first + 1] = (uint8_t)lcp;
    radix->symbols[group.first + 1] = symbols[!swapped];
}

/* Sorts a small group completely, and leaves the result on side 0. */
static void radix_sort_few(const struct radix *radix, struct group group) {
    ASSERT(group.count >= 2 && group.count <= FEW);
    if (group.count == 2) {
        sort_pair(radix, group);
        return;
    }
    const struct grams *grams = radix->grams;
    uint32_t numbers[FEW];
    uint64_t words[FEW + AT_ONCE];
    uint32_t depth = group.depth;
    uint64_t differ = 0;
    for (bool fetched = group.fetched; !differ; fetched = false, depth += differ ? 0 : 8) {
        if (depth >= grams->length) {
            memmove(radix->numbers[0] + group.first, radix->numbers[group.side] + group.first,
                    group.count * sizeof *numbers);
            note_equals(radix, group.first, group.count);
            return;
        }
        depth = word_depth(grams, depth);
        for (uint32_t i = 0; i < group.count; i++) {
            numbers[i] = radix->numbers[group.side][group.first + i];
            words[i] = fetched ? radix->words[group.side][group.first + i]
                               : gram_word(grams, radix->copies[numbers[i]], depth);
            differ |= words[i] ^ words[0];
        }
    }
    memset(words + group.count, 0, AT_ONCE * sizeof *words);
    uint64_t *sorted = radix->words[0] + group.first;
    place_few(words, numbers, group.count, sorted, radix->numbers[0] + group.first);
    for (uint32_t start = 0, end = 1; start < group.count; start = end++) {
        while (end < group.count && sorted[end] == sorted[start])
            end++;
        if (end < group.count)
            note_branch(radix, group.first + end, depth, sorted[end], sorted[end] ^ sorted[start]);
        if (end - start > 1)
            radix_sort_few(radix, (struct group){group.first + start, end - start, 0,
                                                 (uint8_t)(depth + 8), 0});
    }
}

/* Sorts a small group now, and pushes a larger one on the stack. */
static inline void radix_take(struct radix *radix, struct group group) {
    ASSERT(radix->height < stack_size(radix->capacity) || group.count <= FEW);
    if (group.count > FEW)
        radix->stack[radix->height++] = group;
    else if (group.count > 1)
        radix_sort_few(radix, group);
    else
        radix->numbers[0][group.first] = radix->numbers[group.side][group.first];
}

void radix_begin(struct radix *radix, uint32_t count, uint32_t depth) {
    ASSERT(count <= radix->capacity && depth <= radix->grams->length);
    radix->count = count;
    radix->copied = radix->restored = 0;
    radix->height = count > 0;
    radix->stack[0] = (struct group){.count = count, .depth = (uint8_t)depth};
}

/* Reads no byte past a gram's end, and yet copies by a constant size. */
static inline void copy_gram(uint8_t *copy, const uint8_t *bytes, uint32_t length) {
    enum { HALF = KEY_BYTES / 2 + KEY_BYTES % 2 };
    if (length < HALF) {
        memcpy(copy, bytes, length);
        return;
    }
    memcpy(copy, bytes, HALF);
    memcpy(copy + length - HALF, bytes + length - HALF, HALF);
}

static void radix_copy(struct radix *radix) {
    const struct grams grams = *radix->grams;
    uint32_t *numbers = radix->numbers[0];
    uint32_t *gram_numbers = radix->gram_numbers;
    uint8_t(*copies)[KEY_BYTES] = radix->copies;
    const uint32_t count = radix->count;
    const uint32_t stop = min_u32(count, radix->copied + RADIX_STEP_WORK);
    for (uint32_t i = radix->copied; i < stop; i++) {
        if (i + RADIX_AHEAD < count) {
            const uint8_t *ahead = gram_bytes(&grams, numbers[i + RADIX_AHEAD]);
            PREFETCH(ahead);
            PREFETCH(ahead + grams.length - 1);
        }
        gram_numbers[i] = numbers[i];
        numbers[i] = i;
        copy_gram(copies[i], gram_bytes(&grams, gram_numbers[i]), grams.length);
    }
    radix->copied = stop;
}

static void restore_numbers(struct radix *radix) {
    uint32_t *numbers = radix->numbers[0];
    const uint32_t stop = min_u32(radix->count, radix->restored + 4 * RADIX_STEP_WORK);
    for (uint32_t i = radix->restored; i < stop; i++)
        numbers[i] = radix->gram_numbers[numbers[i]];
    radix->restored = stop;
}

static void fetch(const struct radix *radix, struct group *group) {
    const struct grams grams = *radix->grams;
    const uint32_t *numbers = radix->numbers[group->side] + group->first;
    uint64_t *words = radix->words[group->side] + group->first;
    uint8_t(*copies)[KEY_BYTES] = radix->copies;
    const uint32_t depth = word_depth(&grams, group->depth);
    const uint32_t stop = min_u32(group->count, group->fetched + RADIX_STEP_WORK);
    for (uint32_t i = group->fetched; i < stop; i++)
        words[i] = gram_word(&grams, copies[numbers[i]], depth);
    group->depth = (uint8_t)depth;
    group->fetched = stop;
}

/* Splits a group by one byte of its words. Most words have one of a few digits, and each use of a
 * digit's counter waits for the last. So the group's two halves have their own, and go in step. */
static void radix_split(struct radix *radix, struct group group, unsigned shift) {
    const uint64_t *words = radix->words[group.side] + group.first;
    const uint32_t *numbers = radix->numbers[group.side] + group.first;
    const uint32_t half = group.count / 2;
    const uint32_t last = group.count - 1;
    uint32_t front[DIGITS] = {0};
    uint32_t next[DIGITS] = {0};
    for (uint32_t i = 0; i < half; i++) {
        front[(uint8_t)(words[i] >> shift)]++;
        next[(uint8_t)(words[half + i] >> shift)]++;
    }
    next[(uint8_t)(words[last] >> shift)] += group.count % 2;
    uint8_t digits[DIGITS + 1];
    unsigned kinds = 0;
    for (uint32_t digit = 0, start = group.first; start < group.first + group.count; digit++) {
        const uint32_t in_front = front[digit];
        const uint32_t count = in_front + next[digit];
        digits[kinds] = (uint8_t)digit;
        kinds += count > 0;
        front[digit] = start;
        next[digit] = start + in_front;
        start += count;
    }
    uint64_t *moved_words = radix->words[!group.side];
    uint32_t *moved_numbers = radix->numbers[!group.side];
    for (uint32_t i = 0; i < half; i++) {
        const uint64_t pair[2] = {words[i], words[half + i]};
        const uint32_t pair_numbers[2] = {numbers[i], numbers[half + i]};
        const uint32_t places[2] = {front[(uint8_t)(pair[0] >> shift)]++,
                                    next[(uint8_t)(pair[1] >> shift)]++};
        moved_words[places[0]] = pair[0];
        moved_numbers[places[0]] = pair_numbers[0];
        moved_words[places[1]] = pair[1];
        moved_numbers[places[1]] = pair_numbers[1];
    }
    if (group.count % 2) {
        const uint32_t place = next[(uint8_t)(words[last] >> shift)]++;
        moved_words[place] = words[last];
        moved_numbers[place] = numbers[last];
    }
    for (uint32_t i = 0; group.count < CACHED && i < group.count; i++)
        PREFETCH(radix->copies[numbers[i]]);
    for (uint32_t kind = 0, start = group.first; kind < kinds; start = next[digits[kind++]]) {
        const uint32_t count = next[digits[kind]] - start;
        if (kind)
            note_branch(radix, start, group.depth, (uint64_t)digits[kind] << shift, bit(shift));
        radix_take(radix, (struct group){start, count, count, group.depth, !group.side});
    }
}

static uint64_t differing_bits(const uint64_t *words, uint32_t count) {
    uint64_t differ[2] = {0, words[count - 1] ^ words[0]};
    for (uint32_t i = 0; i + 1 < count; i += 2) {
        differ[0] |= words[i] ^ words[0];
        differ[1] |= words[i + 1] ^ words[0];
    }
    return differ[0] | differ[1];
}

/* Does the next thing for the group on top of the stack: loads its words, splits it, or goes eight
 * bytes deeper. */
static void refine(struct radix *radix) {
    struct group *top = &radix->stack[radix->height - 1];
    if (top->depth >= radix->grams->length) {
        radix->height--;
        if (top->side)
            memcpy(radix->numbers[0] + top->first, radix->numbers[1] + top->first,
                   top->count * sizeof(uint32_t));
        note_equals(radix, top->first, top->count);
        return;
    }
    if (top->fetched < top->count) {
        fetch(radix, top);
        return;
    }
    const uint64_t differ = differing_bits(radix->words[top->side] + top->first, top->count);
    if (differ) {
        radix->height--;
        radix_split(radix, *top, highest_bit(differ) & ~7U);
    } else {
        top->depth += 8;
        top->fetched = 0;
    }
}

bool radix_step(struct radix *radix) {
    if (radix->copied < radix->count) {
        radix_copy(radix);
        return false;
    }
    for (size_t work = 0; radix->height && work < RADIX_STEP_WORK; refine(radix))
        work += radix->stack[radix->height - 1].count;
    if (!radix->height)
        restore_numbers(radix);
    return radix->restored == radix->count;
}
