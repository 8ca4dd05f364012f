#include "buffer/diff/comparison.h"

enum { DEEPEST_DIFF = 32, WORK_PER_BYTE = 2, LEAST_WORK = TUNED(1 << 18, 400) };

static bool is_in_word(uint8_t byte) {
    return is_word_lead(byte) || is_continuation(byte);
}

/* Whether a point within the ranges lies, on either side, inside a character; or inside a word. */
static bool splits(struct comparison *comparison, struct range_pair ranges, struct point at,
                   bool words) {
    const size_t offsets[] = {at.old, at.new};
    const bool inside[] = {ranges.from.old < at.old && at.old < ranges.to.old,
                           (ranges.from.new < at.new) && (at.new < ranges.to.new)};
    for (size_t side = 0; side < 2; side++) {
        uint8_t bytes[2] = {0, 0};
        for (size_t i = 0; inside[side] && i < 2; i++)
            bytes[i] = side ? comparison->new[offsets[side] - 1 + i]
                            : reader_byte(&comparison->old, offsets[side] - 1 + i);
        if (is_continuation(bytes[1]) || (words && is_in_word(bytes[0]) && is_word_lead(bytes[1])))
            return true;
    }
    return false;
}

/* How much of a run of equal bytes at one end of the ranges to keep, so that it splits no word. */
static size_t whole_words(struct comparison *comparison, struct range_pair ranges, size_t same,
                          bool at_start) {
    for (size_t back = 0; back < same && back < LONGEST_DIFF_WORD + 3; back++) {
        const struct point at =
            at_start ? moved_on(ranges.from, same - back) : moved_back(ranges.to, same - back);
        if (!splits(comparison, ranges, at, back < LONGEST_DIFF_WORD))
            return same - back;
    }
    return minus(same, LONGEST_DIFF_WORD + 3);
}

static void skip_start(struct comparison *comparison, struct range_pair *rest) {
    const size_t same = comparison_same_after(comparison, rest->from, shorter_side(*rest));
    rest->from = moved_on(rest->from, whole_words(comparison, *rest, same, true));
}

static void skip_end(struct comparison *comparison, struct range_pair *rest) {
    const size_t same = comparison_same_before(comparison, rest->to, shorter_side(*rest));
    rest->to = moved_back(rest->to, whole_words(comparison, *rest, same, false));
}

static void diff_compare(struct comparison *comparison, struct range_pair rest, unsigned depth) {
    skip_start(comparison, &rest);
    skip_end(comparison, &rest);
    while (shorter_side(rest) && comparison->budget && !comparison->failed) {
        struct point anchor;
        if (!comparison->by_words || !diff_align_words(comparison, &rest)) {
            if (depth == DEEPEST_DIFF || !diff_find_anchor(comparison, rest, &anchor))
                break;
            diff_compare(comparison, (struct range_pair){rest.from, anchor}, depth + 1);
            rest.from = anchor;
        }
        skip_start(comparison, &rest);
    }
    comparison_add_edit(comparison, rest);
}

bool diff_find_edits(struct memory *memory, const struct rope *rope, dynsa_edit whole,
                     bool by_words, struct edits *out) {
    ASSERT(whole.offset + whole.old_length <= rope_length(rope));
    const size_t size = whole.old_length / 2 + whole.new_length / 2;
    struct comparison comparison = {.memory = memory,
                                    .old = reader_of_rope(rope),
                                    .new = whole.new_length ? whole.bytes : "",
                                    .edits = out,
                                    .noted = {whole.offset, 0},
                                    .budget =
                                        LEAST_WORK + (by_words ? WORK_PER_BYTE * size : size / 16),
                                    .by_words = by_words};
    *out = (struct edits){0};
    diff_compare(
        &comparison,
        (struct range_pair){comparison.noted, {whole.offset + whole.old_length, whole.new_length}},
        0);
    diff_free_aligner(&comparison);
    return !comparison.failed;
}
