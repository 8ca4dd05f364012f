/* Aligning the next words of both sides by their longest common subsequence. A punctuation
 * character counts as a word of less weight. Blanks are ignored, so words stay paired when a
 * formatter changes only the space between them. */
#include "buffer/diff/comparison.h"
#include "buffer/diff/lcs.h"

enum {
    FEWEST_WORDS = TUNED(128, 6),
    MOST_WORDS = 16 * FEWEST_WORDS,
    BYTES_PER_WORD = 16,
    SETTLED = TUNED(32, 3), /* after this many words with no edit, bytes are compared again */
    WORD_WEIGHT = 4
};

/* The first words of one range. */
struct word_window {
    const uint8_t *bytes;
    size_t count, weight;
    bool whole; /* the range has no more */
    struct diff_word {
        uint32_t from, to;
    } words[MOST_WORDS];
    /* For each word, the index of the first equal word on the old side. */
    uint16_t numbers[MOST_WORDS];
};

struct aligner {
    struct word_window old, new;
    uint8_t copy[MOST_WORDS * BYTES_PER_WORD];
    uint16_t slots[4 * MOST_WORDS]; /* a hash table: 1 + the index of an old word, or 0 */
    struct pair pairs[MOST_WORDS];
    uint64_t *scratch;
    size_t scratch_words;
};

void diff_free_aligner(struct comparison *comparison) {
    struct aligner *aligner = comparison->aligner;
    if (aligner)
        memory_free(comparison->memory, aligner->scratch, aligner->scratch_words, sizeof(uint64_t));
    memory_free(comparison->memory, aligner, 1, sizeof *aligner);
}

static size_t weight_of(const struct word_window *window, size_t index) {
    const uint8_t first = window->bytes[window->words[index].from];
    return is_word_lead(first) || first >= 0x80 ? WORD_WEIGHT : 1;
}

static uint32_t word_end(const uint8_t *bytes, uint32_t from, uint32_t size) {
    uint32_t to = from;
    do {
        const uint32_t limit = min_u32(size, to + 4);
        for (to++; to < limit && is_continuation(bytes[to]);)
            to++;
    } while (to < size && to - from < LONGEST_DIFF_WORD && is_word_lead(bytes[from]) &&
             is_word_lead(bytes[to]));
    return to;
}

static void cut_words(struct word_window *window, const uint8_t *bytes, size_t length,
                      size_t most) {
    const uint32_t size = (uint32_t)min_size(length, most * BYTES_PER_WORD);
    uint32_t at = 0;
    window->bytes = bytes;
    window->count = window->weight = 0;
    for (; at < size && window->count < most; at++) {
        if (is_white_byte(bytes[at]))
            continue;
        const struct diff_word word = {at, word_end(bytes, at, size)};
        if (word.to == size && size < length) /* the word may go on past the window */
            break;
        window->words[window->count] = word;
        window->weight += weight_of(window, window->count++);
        at = word.to - 1;
    }
    window->whole = at == length;
}

/* Fills in a window's `numbers`. A word that the old side lacks gets the count of old words. */
static void number_words(struct aligner *aligner, struct word_window *window, size_t slot_count) {
    const struct word_window *old = &aligner->old;
    for (size_t i = 0; i < window->count; i++) {
        const uint8_t *bytes = window->bytes + window->words[i].from;
        const uint32_t length = window->words[i].to - window->words[i].from;
        uint32_t hash = 0;
        for (uint32_t at = 0; at < length; at++)
            hash = (hash + bytes[at]) * UINT32_C(0x9E3779B1);
        size_t slot = (size_t)((uint64_t)hash * slot_count >> 32);
        for (; aligner->slots[slot]; slot = slot + 1 < slot_count ? slot + 1 : 0) {
            const struct diff_word other = old->words[aligner->slots[slot] - 1];
            if (other.to - other.from == length &&
                common_prefix(old->bytes + other.from, bytes, length) == length)
                break;
        }
        if (window == old && !aligner->slots[slot])
            aligner->slots[slot] = (uint16_t)(i + 1);
        window->numbers[i] =
            (uint16_t)(aligner->slots[slot] ? aligner->slots[slot] - 1U : old->count);
    }
}

/* Returns how many pairs of words it has found. */
static size_t pair_words(struct comparison *comparison, struct range_pair rest, size_t most) {
    struct aligner *aligner = comparison->aligner;
    const size_t old_length = rest.to.old - rest.from.old;
    reader_copy(&comparison->old, rest.from.old, min_size(old_length, most * BYTES_PER_WORD),
                aligner->copy);
    cut_words(&aligner->old, aligner->copy, old_length, most);
    cut_words(&aligner->new, comparison->new + rest.from.new, rest.to.new - rest.from.new, most);
    const size_t slot_count = 3 * aligner->old.count + 1;
    memset(aligner->slots, 0, slot_count * sizeof *aligner->slots);
    number_words(aligner, &aligner->old, slot_count);
    number_words(aligner, &aligner->new, slot_count);
    const struct numbers old = {aligner->old.numbers, aligner->old.count};
    const struct numbers new = {aligner->new.numbers, aligner->new.count};
    comparison_charge(comparison, most / 8 + old.count + new.count + lcs_words(old, new) / 16);
    uint64_t *scratch = memory_grow(comparison->memory, aligner->scratch, &aligner->scratch_words,
                                    lcs_words(old, new), sizeof *scratch);
    comparison->failed |= !scratch;
    if (!scratch)
        return 0;
    aligner->scratch = scratch;
    return lcs_pairs(old, new, scratch, aligner->pairs);
}

/* Adds an edit for what lies between two paired words, without the blanks that both sides have at
 * its ends. */
static void note_gap(struct comparison *comparison, struct point origin, struct range_pair gap) {
    const uint8_t *old = comparison->aligner->old.bytes;
    const uint8_t *new = comparison->aligner->new.bytes;
    struct point *from = &gap.from;
    struct point *to = &gap.to;
    while (shorter_side(gap) && old[from->old] == new[from->new] && is_white_byte(old[from->old]))
        *from = moved_on(*from, 1);
    while (shorter_side(gap) && old[to->old - 1] == new[to->new - 1] &&
           is_white_byte(old[to->old - 1]))
        *to = moved_back(*to, 1);
    comparison_add_edit(comparison,
                        (struct range_pair){{origin.old + from->old, origin.new + from->new},
                                            {origin.old + to->old, origin.new + to->new}});
}

static bool follows(struct pair before, struct pair pair) {
    return pair.old == before.old + 1 && pair.new == before.new + 1;
}

/* Whether a pair is among one or two punctuation characters that lie between changed words. Those
 * are dropped, so that the changes make one edit and not two. */
static bool is_stray(const struct aligner *aligner, size_t index, size_t count) {
    const struct pair *pairs = aligner->pairs;
    size_t first = index;
    size_t last = index;
    while (first && index - first < 2 && follows(pairs[first - 1], pairs[first]))
        first--;
    while (last + 1 < count && last - index < 2 && follows(pairs[last], pairs[last + 1]))
        last++;
    bool stray =
        last - first < 2 && (pairs[first].old || pairs[first].new) &&
        !(pairs[last].old + 1U == aligner->old.count && pairs[last].new + 1U == aligner->new.count);
    for (size_t i = first; i <= last; i++)
        stray &= weight_of(&aligner->old, pairs[i].old) < WORD_WEIGHT;
    return stray;
}

/* Whether a word is in the last quarter of a window that ends before its range does. A later window
 * may align it better. */
static bool is_doubtful(const struct word_window *window, size_t index) {
    return !window->whole && index > window->count - window->count / 4;
}

static bool note_pairs(struct comparison *comparison, struct range_pair *rest, size_t count) {
    const struct aligner *aligner = comparison->aligner;
    const struct point origin = rest->from;
    struct point kept = {0, 0};
    size_t index = 0;
    for (size_t calm = 0; index < count && calm < SETTLED; index++) {
        const struct pair pair = aligner->pairs[index];
        if (is_doubtful(&aligner->old, pair.old) || is_doubtful(&aligner->new, pair.new))
            break;
        if (is_stray(aligner, index, count))
            continue;
        const struct diff_word old = aligner->old.words[pair.old];
        const struct diff_word new = aligner->new.words[pair.new];
        const size_t edits = comparison->edits->count;
        note_gap(comparison, origin, (struct range_pair){kept, {old.from, new.from}});
        calm = comparison->edits->count == edits ? calm + 1 : 0;
        kept = (struct point){old.to, new.to};
    }
    rest->from = (struct point){origin.old + kept.old, origin.new + kept.new};
    if (index < count || !aligner->old.whole || !aligner->new.whole)
        return kept.old > 0;
    note_gap(comparison, origin,
             (struct range_pair){kept, {rest->to.old - origin.old, rest->to.new - origin.new}});
    rest->from = rest->to;
    return true;
}

bool diff_align_words(struct comparison *comparison, struct range_pair *rest) {
    if (!comparison->aligner) {
        comparison->aligner = memory_alloc(comparison->memory, 1, sizeof *comparison->aligner);
        comparison->failed = !comparison->aligner;
        if (!comparison->aligner)
            return false;
        comparison->aligner->scratch = NULL;
        comparison->aligner->scratch_words = 0;
    }
    const struct aligner *aligner = comparison->aligner;
    for (size_t most = FEWEST_WORDS; most <= MOST_WORDS && !comparison->failed; most *= 4) {
        const size_t count = pair_words(comparison, *rest, most);
        size_t weight = 0;
        for (size_t i = 0; i < count; i++)
            weight += weight_of(&aligner->old, aligner->pairs[i].old);
        /* How much of the lighter side's weight must be paired, in twelfths. More is asked while a
         * wider window can still be tried. */
        const bool whole = aligner->old.whole && aligner->new.whole;
        const size_t needed = whole ? 3 : most < MOST_WORDS ? 8 : 5;
        if (12 * weight >= needed * min_size(aligner->old.weight, aligner->new.weight) &&
            note_pairs(comparison, rest, count))
            return true;
        if (whole)
            break;
    }
    return false;
}
