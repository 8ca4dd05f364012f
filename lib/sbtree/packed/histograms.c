#include "sbtree/packed/histograms.h"

#include "base/steps.h"

void histograms_read_contexts(const struct packed *tree, uint32_t first, uint32_t count,
                              uint32_t *out) {
    enum { CONTEXTS_AHEAD = 96 };
    const struct grams grams = tree->grams;
    const uint32_t before = grams.stride - 1;
    ASSERT(before >= 1 && before <= CONTEXT_BYTES);
    for (uint32_t i = 0; i < count + CONTEXTS_AHEAD; i++) {
        if (i < count) {
            out[i] = packed_key(tree, 0, first + i);
            PREFETCH(gram_bytes(&grams, out[i]) - before);
        }
        if (i < CONTEXTS_AHEAD)
            continue;
        const uint32_t key = out[i - CONTEXTS_AHEAD];
        const uint8_t *bytes = gram_bytes(&grams, key) - before;
        if (tree->checker)
            checker_check(grams.sources[gram_source(&grams, key)].checker, bytes, HISTOGRAM_ITEM);
        out[i - CONTEXTS_AHEAD] = load_u32(bytes) << 8 * (CONTEXT_BYTES - before) & 0xFFFFFF;
    }
}

static uint32_t histogram_number(const struct histograms *histograms, size_t index) {
    const uint8_t *bytes = histograms->bytes + index * HISTOGRAM_ITEM;
    checker_check(histograms->checker, bytes, HISTOGRAM_ITEM);
    return load_u32(bytes);
}

static uint32_t first_slot_of(const struct histograms *histograms, uint32_t run) {
    return histogram_number(histograms, 2 * (size_t)run);
}

/* The index of a histogram's first entry. It lies within the blob even if that is damaged. */
static size_t first_entry_of(const struct histograms *histograms, uint32_t histogram) {
    return min_size(histogram_number(histograms, 2 * (size_t)histogram + 1),
                    histograms->length / HISTOGRAM_ITEM);
}

static uint32_t context_mask(struct context_set contexts) {
    return 0xFFFFFFU << 8 * (CONTEXT_BYTES - contexts.length) & 0xFFFFFF;
}

/* Searches some consecutive histograms in step, so that their cache misses overlap. */
enum { HISTOGRAMS_AT_ONCE = 16 };

static size_t sum_of_few(const struct histograms *histograms, uint32_t first, uint32_t count,
                         uint32_t value, uint32_t mask) {
    size_t at[HISTOGRAMS_AT_ONCE + 1];
    size_t left[HISTOGRAMS_AT_ONCE];
    size_t longest = 0;
    for (uint32_t i = 0; i <= count; i++)
        at[i] = first_entry_of(histograms, first + i);
    for (uint32_t i = 0; i < count; i++)
        longest = max_size(longest, left[i] = minus(at[i + 1], at[i]));
    for (; longest > 1; longest -= longest / 2) {
        for (uint32_t i = 0; i < count; i++) {
            const size_t half = left[i] / 2;
            if (half)
                at[i] += histogram_number(histograms, at[i] + half - 1) >> 8 < value ? half : 0;
            left[i] -= half;
            prefetch_past(histograms->bytes, (at[i] + left[i] / 2) * HISTOGRAM_ITEM);
        }
    }
    size_t sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        for (size_t end = first_entry_of(histograms, first + i + 1); at[i] < end; at[i]++) {
            const uint32_t entry = histogram_number(histograms, at[i]);
            if ((entry >> 8 & mask) > value)
                break;
            sum += entry >> 8 < value ? 0 : entry & 0xFF;
        }
    }
    return sum;
}

static size_t sum_of_histograms(const struct histograms *histograms, uint32_t from, uint32_t to,
                                struct context_set contexts) {
    size_t sum = 0;
    COUNT_STEPS(histograms, minus(to, from));
    for (; from < to; from += HISTOGRAMS_AT_ONCE)
        for (uint32_t i = 0; i < contexts.count; i++)
            sum += sum_of_few(histograms, from, min_u32(to - from, HISTOGRAMS_AT_ONCE),
                              contexts.values[i], context_mask(contexts));
    return sum;
}

size_t histograms_total(const struct histograms *histograms, uint32_t distance,
                        struct context_set contexts) {
    ASSERT(histograms->state == HISTOGRAMS_READY && distance + contexts.length <= CONTEXT_BYTES);
    return sum_of_histograms(histograms, histograms->runs + distance,
                             histograms->runs + distance + 1, contexts);
}

static size_t count_by_reading(const struct packed *tree, uint32_t from, uint32_t to,
                               struct context_set contexts) {
    enum { READ_AT_ONCE = TUNED(1024, 3) };
    const uint32_t mask = context_mask(contexts);
    size_t sum = 0;
    COUNT_STEPS(checked, minus(to, from));
    for (; from < to; from += READ_AT_ONCE) {
        uint32_t read[READ_AT_ONCE];
        const uint32_t count = min_u32(to - from, READ_AT_ONCE);
        histograms_read_contexts(tree, from, count, read);
        for (uint32_t i = 0; i < contexts.count; i++)
            for (uint32_t at = 0; at < count; at++)
                sum += (read[at] & mask) == contexts.values[i];
    }
    return sum;
}

/* The run that has a slot. */
static uint32_t run_of_slot(const struct histograms *histograms, uint32_t slot) {
    uint32_t run = 0;
    for (uint32_t left = histograms->runs; left > 1; left -= left / 2)
        run += first_slot_of(histograms, run + left / 2) <= slot ? left / 2 : 0;
    return run;
}

/* Counts the part of a range that lies in one run. It reads that part, or else the rest of the run
 * if that is shorter. */
static size_t count_in_run(const struct histograms *histograms, const struct packed *tree,
                           uint32_t run, dynsa_range slots, struct context_set contexts) {
    const uint32_t end = min_u32(first_slot_of(histograms, run + 1), tree->grams.count);
    const uint32_t start = min_u32(first_slot_of(histograms, run), end);
    const uint32_t to = (uint32_t)min_size(slots.first + slots.count, end);
    const uint32_t from = min_u32((uint32_t)max_size(slots.first, start), to);
    if (to - from <= (end - start) / 2)
        return count_by_reading(tree, from, to, contexts);
    return sum_of_histograms(histograms, run, run + 1, contexts) -
           count_by_reading(tree, start, from, contexts) -
           count_by_reading(tree, to, end, contexts);
}

size_t histograms_count(const struct histograms *histograms, const struct packed *tree,
                        dynsa_range slots, struct context_set contexts) {
    ASSERT(histograms->state == HISTOGRAMS_READY && slots.count > 0);
    const uint32_t first = run_of_slot(histograms, (uint32_t)slots.first);
    const uint32_t last = run_of_slot(histograms, (uint32_t)(slots.first + slots.count - 1));
    return count_in_run(histograms, tree, first, slots, contexts) +
           sum_of_histograms(histograms, first + 1, last, contexts) +
           (last > first ? count_in_run(histograms, tree, last, slots, contexts) : 0);
}
