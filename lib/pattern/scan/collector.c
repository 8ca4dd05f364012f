#include "pattern/scan/collector.h"

/* Takes `count` occurrences that will all be kept, without looking at each. */
static void pass_over(struct collector *collector, dynsa_match first, size_t spacing,
                      size_t count) {
    const size_t unreported = divide_up(minus(collector->from, first.offset), spacing);
    const size_t last = first.offset + (count - 1) * spacing;
    collector->end = last + first.length;
    if (unreported < count) {
        collector->count += count - unreported;
        collector->last = (dynsa_match){last, first.length};
    }
}

void collector_add_run(struct collector *collector, dynsa_match first, size_t period,
                       size_t count) {
    ASSERT(period > 0 && period < first.length && count > 0);
    const size_t end = first.offset + count * period;
    size_t at = first.offset;
    /* Takes them one by one until one is kept. From there on, the kept ones are `spacing` apart. */
    do {
        collector_add(collector, at, first.length);
        at += period;
    } while (at < end && !collector_full(collector) &&
             (collector->words || collector->end != at - period + first.length));
    const size_t spacing = collector->greedy ? divide_up(first.length, period) * period : period;
    at += spacing - period;
    const size_t quiet_end = collector->out ? min_size(end, collector->from) : end;
    if (at < quiet_end && !collector_full(collector)) {
        const size_t quiet = divide_up(quiet_end - at, spacing);
        pass_over(collector, (dynsa_match){at, first.length}, spacing, quiet);
        at += quiet * spacing;
    }
    for (; at < end && !collector_full(collector); at += spacing)
        collector_add(collector, at, first.length);
}

/* Whether any two starts of a mask are less than `length` apart. */
static bool has_overlap(uint64_t mask, size_t length) {
    uint64_t covered = 0;
    for (size_t distance = 1; distance < length && distance < FILTER_BLOCK; distance++)
        covered |= mask << distance;
    return mask & covered;
}

void collector_add_all(struct collector *collector, struct candidates candidates, size_t length) {
    ASSERT(candidates.mask != 0);
    uint64_t mask = candidates.mask;
    const bool overlaps =
        collector->greedy &&
        (candidates.first + lowest_bit(mask) < collector->end || has_overlap(mask, length));
    if (overlaps || collector->words || candidates.first < collector->from ||
        collector->capacity - collector->count < FILTER_BLOCK) {
        for (; mask && !collector_full(collector); mask &= mask - 1)
            collector_add(collector, candidates.first + lowest_bit(mask), length);
        return;
    }
    collector->last = (dynsa_match){candidates.first + highest_bit(mask), length};
    collector->clear = collector->last.offset;
    collector->end = collector->last.offset + length;
    dynsa_match *out = collector->out ? collector->out + collector->count : NULL;
    collector->count += count_bits(mask);
    for (; out && mask; mask &= mask - 1)
        *out++ = (dynsa_match){candidates.first + lowest_bit(mask), length};
}
