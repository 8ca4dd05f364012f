/* Finding a long match in windows that grow from the start of both ranges.
 *
 * The old side is sampled at every s-th byte and the new one at every (s + 1)-th, so an old and a
 * new sample are equal within any match that is s * (s + 1) bytes longer than a sample, and within
 * many shorter ones. s grows with the window, so even a search that finds nothing reads only a part
 * of the bytes. */
#include "buffer/diff/comparison.h"

enum { SAMPLE = 2 * sizeof(uint64_t), FIRST_WINDOW = TUNED(4096, 64) };

struct match {
    struct point from;
    size_t length;
};

struct table {
    uint32_t *slots; /* a hash table: 1 + the number of an old sample, or 0 */
    unsigned bits;
    size_t spacing;
};

static uint32_t *slot_of(struct table table, const uint8_t *sample) {
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    return &table.slots[((load_word(sample) * odd >> 7) + load_word(sample + 8)) * odd >>
                        (64 - table.bits)];
}

static struct match longest_match(struct comparison *comparison, struct range_pair window,
                                  struct table table) {
    struct match best = {{0, 0}, 0};
    size_t floor = window.from.new;
    for (size_t new = floor; new + SAMPLE <= window.to.new; new += table.spacing + 1) {
        const uint32_t number = *slot_of(table, comparison->new + new);
        if (!number)
            continue;
        const struct point at = {window.from.old + (number - 1) * table.spacing, new};
        const size_t after = comparison_same_after(
            comparison, at, min_size(window.to.old - at.old, window.to.new - new));
        if (after < SAMPLE)
            continue;
        const size_t before =
            comparison_same_before(comparison, at, min_size(at.old - window.from.old, new - floor));
        if (before + after > best.length)
            best = (struct match){{at.old - before, new - before}, before + after};
        comparison_charge(comparison, 8 + (before + after) / 128);
        new = floor = new + after;
    }
    return best;
}

static struct match search_window(struct comparison *comparison, struct range_pair window,
                                  size_t size) {
    struct table table = {.spacing = comparison->by_words ? TUNED(4, 1) : TUNED(16, 2)};
    while (table.spacing * table.spacing < size / 1024)
        table.spacing *= 2;
    const size_t samples =
        divide_up(minus(window.to.old - window.from.old, SAMPLE - 1), table.spacing);
    table.bits = highest_bit(samples | 1) + 3;
    table.slots =
        memory_alloc_zeroed(comparison->memory, (size_t)bit(table.bits), sizeof *table.slots);
    comparison->failed |= !table.slots;
    if (!table.slots)
        return (struct match){{0, 0}, 0};
    for (size_t number = samples; number; number--) { /* of equal samples, the first stays */
        uint8_t sample[SAMPLE];
        reader_copy(&comparison->old, window.from.old + (number - 1) * table.spacing, SAMPLE,
                    sample);
        *slot_of(table, sample) = (uint32_t)number;
    }
    comparison_charge(comparison, 1 + samples + (window.to.new - window.from.new) / table.spacing);
    const struct match best = longest_match(comparison, window, table);
    memory_free(comparison->memory, table.slots, (size_t)bit(table.bits), sizeof *table.slots);
    return best;
}

bool diff_find_anchor(struct comparison *comparison, struct range_pair rest, struct point *anchor) {
    const size_t least = comparison->by_words ? 2 * SAMPLE : TUNED(512, SAMPLE);
    for (size_t size = FIRST_WINDOW; comparison->budget && !comparison->failed; size *= 4) {
        const struct range_pair window = {
            rest.from,
            {rest.from.old + min_size(size, rest.to.old - rest.from.old),
             rest.from.new + min_size(size, rest.to.new - rest.from.new)}};
        const bool all = window.to.old == rest.to.old && window.to.new == rest.to.new;
        const struct match match = search_window(comparison, window, size);
        /* A short match in a wide window is likely to be chance. It is taken only if no wider
         * window is left to try. */
        if (match.length >= max_size(least, all ? 0 : size / 32)) {
            size_t middle = match.length / 2;
            for (size_t i = 0; i < 3; i++)
                middle -= is_continuation(comparison->new[match.from.new + middle]);
            *anchor = (struct point){match.from.old + middle, match.from.new + middle};
            return true;
        }
        if (all)
            break;
    }
    return false;
}
