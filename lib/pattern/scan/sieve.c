#include "pattern/scan/sieve.h"

#include "pattern/scan/block_avx2.h"
#include "pattern/scan/block_avx512.h"
#include "pattern/scan/block_neon.h"
#include "pattern/scan/block_wasm.h"

typedef uint64_t sieve_lanes __attribute__((vector_size(8 * SIEVE_LANES)));
typedef uint64_t masked_block_test(struct masked_probes probes, const uint8_t *block);

SPECIALISED uint64_t bytes_passing(masked_block_test *test, struct masked_byte own,
                                   const uint8_t *block) {
    return test((struct masked_probes){{0, 0, 0},
                                       {own.mask, own.mask, own.mask},
                                       {own.value, own.value, own.value}},
                block);
}

SPECIALISED void test_lanes(masked_block_test *test, struct masked_byte own, struct windows bytes,
                            sieve_lanes *out) {
    *out =
        (sieve_lanes){bytes_passing(test, own, bytes.at[0]), bytes_passing(test, own, bytes.at[1]),
                      bytes_passing(test, own, bytes.at[2]), bytes_passing(test, own, bytes.at[3])};
}

/* Finds the bytes that are not the last of their character. A sequence that is cut short counts as
 * one character, which can only lower a distance. */
SPECIALISED void find_inner_bytes(masked_block_test *test, struct windows bytes, sieve_lanes *out) {
    sieve_lanes goes_on;
    sieve_lanes two;
    sieve_lanes three;
    sieve_lanes four;
    test_lanes(test, (struct masked_byte){0xC0, 0x80}, bytes, &goes_on);
    test_lanes(test, (struct masked_byte){0xC0, 0xC0}, bytes, &two);
    test_lanes(test, (struct masked_byte){0xE0, 0xE0}, bytes, &three);
    test_lanes(test, (struct masked_byte){0xF0, 0xF0}, bytes, &four);
    *out = (two | ((three << 1 | (four << 2 & goes_on << 1)) & goes_on)) & goes_on >> 1;
}

/* Moves each bit to the last byte of the next character. A carry passes the inner bytes. It is a
 * macro, since the way to pass a vector differs between the instruction sets of one build. */
#define ADVANCED(bits) (is_wide ? (((bits) << 1) + inner) & ~inner : (bits) << 1)

/* ended[d] has a bit where a prefix ends with at most d errors, and next[d] the characters after.
 */
struct sieve_automaton {
    sieve_lanes inner, equal_before;
    sieve_lanes ended[DYNSA_EDIT_LIMIT + 1], next[DYNSA_EDIT_LIMIT + 1];
    sieve_lanes next_before[DYNSA_EDIT_LIMIT + 1];
};

/* Makes the prefixes longer by the character with an index. */
SPECIALISED void add_sieved(masked_block_test *test, const struct sieve *sieve, unsigned edits,
                            bool is_wide, struct windows bytes, size_t index,
                            struct sieve_automaton *state) {
    const sieve_lanes inner = state->inner;
    sieve_lanes equal;
    test_lanes(test, sieve->usual[index], bytes, &equal);
    if (is_wide && sieve->odd[index].mask) {
        sieve_lanes odd;
        test_lanes(test, sieve->odd[index], bytes, &odd);
        equal |= odd;
    }
    sieve_lanes with_error = {0};
#pragma GCC unroll 4
    for (unsigned d = 0; d <= edits; d++) {
        const sieve_lanes now = (state->next[d] & equal) | with_error;
        /* A prefix that can be dropped whole also ends before the lane. */
        const sieve_lanes after = index < d ? ~inner : ADVANCED(now);
        const sieve_lanes swapped = ADVANCED(state->next_before[d] & equal) & state->equal_before;
        /* Dropped, changed, inserted or swapped. */
        with_error = state->ended[d] | state->next[d] | after | swapped;
        state->next_before[d] = state->next[d];
        state->ended[d] = now;
        state->next[d] = after;
    }
    state->equal_before = equal;
}

SPECIALISED bool has_bits(const sieve_lanes *lanes) {
    return (*lanes)[0] | (*lanes)[1] | (*lanes)[2] | (*lanes)[3];
}

/* Adds the sieve's characters one by one. It stops once no prefix is left, which in most text is
 * after the first few. */
SPECIALISED void run_automaton(masked_block_test *test, const struct sieve *sieve, unsigned edits,
                               bool is_wide, struct windows bytes, sieve_lanes *out) {
    const size_t few = min_size(sieve->length, 2 * edits + 3);
    struct sieve_automaton state = {0};
    if (is_wide)
        find_inner_bytes(test, bytes, &state.inner);
#pragma GCC unroll 4
    for (unsigned d = 0; d <= edits; d++)
        state.ended[d] = state.next[d] = ~state.inner;
    size_t index = 0;
#pragma GCC unroll 7
    for (; index <= (size_t)2 * edits; index++)
        add_sieved(test, sieve, edits, is_wide, bytes, index, &state);
    for (; index < few || (index < sieve->length && has_bits(&state.ended[edits])); index++)
        add_sieved(test, sieve, edits, is_wide, bytes, index, &state);
    *out = state.ended[edits];
}

#undef ADVANCED

static inline struct windows windows_apart(const uint8_t *bytes, size_t step) {
    return (struct windows){{bytes, bytes + step, bytes + 2 * step, bytes + 3 * step}};
}

SPECIALISED bool are_lanes_ascii(const uint8_t *bytes) {
    sieve_lanes all = {0};
#pragma GCC unroll 8
    for (size_t at = 0; at < SIEVE_READS; at += sizeof all) {
        sieve_lanes part;
        memcpy(&part, bytes + at, sizeof part);
        all |= part & TOP_BITS;
    }
    return !has_bits(&all);
}

/* The most bytes that the sieve's characters can take among those of all lanes. Where few bytes are
 * continuation bytes, as in most languages of the Latin script, the lanes need overlap little. */
SPECIALISED size_t widest_in_lanes(masked_block_test *test, const struct sieve *sieve,
                                   const uint8_t *bytes) {
    size_t widest = sieve->length + sieve->edits;
#pragma GCC unroll 4
    for (size_t at = 0; at < SIEVE_READS; at += FILTER_BLOCK)
        widest += count_bits(bytes_passing(test, (struct masked_byte){0xC0, 0x80}, bytes + at));
    return min_size(widest, sieve->bytes);
}

SPECIALISED void sieve_with_edits(masked_block_test *test, const struct sieve *sieve,
                                  unsigned edits, const uint8_t *bytes, size_t from, size_t to,
                                  struct sieved *out) {
    enum { AHEAD = 2048 };
    for (;; from += SIEVE_LANES * out->step) {
        sieve_lanes ends;
        for (size_t line = 0; from + AHEAD < to && line < SIEVE_LANES; line++)
            prefetch_past(bytes + from, AHEAD + line * FILTER_BLOCK);
        if (are_lanes_ascii(bytes + from)) {
            out->step = FILTER_BLOCK - sieve->length - edits;
            run_automaton(test, sieve, edits, false, windows_apart(bytes + from, out->step), &ends);
        } else {
            out->step = FILTER_BLOCK - widest_in_lanes(test, sieve, bytes + from);
            run_automaton(test, sieve, edits, true, windows_apart(bytes + from, out->step), &ends);
        }
        if (has_bits(&ends) || from + SIEVE_LANES * out->step >= to) {
            out->first = from;
            memcpy(out->lanes, &ends, sizeof ends);
            return;
        }
    }
}

SPECIALISED void sieve_with_test(masked_block_test *test, const struct sieve *sieve,
                                 const uint8_t *bytes, size_t from, size_t to, struct sieved *out) {
    ASSERT(from < to && sieve->bytes <= WIDEST_SIEVED);
    if (!sieve->length)
        *out =
            (struct sieved){from, FILTER_BLOCK, {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}};
    else if (sieve->edits == 0)
        sieve_with_edits(test, sieve, 0, bytes, from, to, out);
    else if (sieve->edits == 1)
        sieve_with_edits(test, sieve, 1, bytes, from, to, out);
    else if (sieve->edits == 2)
        sieve_with_edits(test, sieve, 2, bytes, from, to, out);
    else
        sieve_with_edits(test, sieve, 3, bytes, from, to, out);
}

void sieve_next_portable(const struct sieve *sieve, const uint8_t *bytes, size_t from, size_t to,
                         struct sieved *out) {
    sieve_with_test(block_of_masked_portable, sieve, bytes, from, to, out);
}

#ifdef HAVE_VECTOR
VECTOR_CODE static void sieve_next_vector(const struct sieve *sieve, const uint8_t *bytes,
                                          size_t from, size_t to, struct sieved *out) {
    sieve_with_test(block_of_masked_vector, sieve, bytes, from, to, out);
}
#endif

#ifdef HAVE_AVX512
AVX512_CODE static void sieve_next_avx512(const struct sieve *sieve, const uint8_t *bytes,
                                          size_t from, size_t to, struct sieved *out) {
    sieve_with_test(block_of_masked_avx512, sieve, bytes, from, to, out);
}
#endif

void sieve_next(const struct sieve *sieve, const uint8_t *bytes, size_t from, size_t to,
                struct sieved *out) {
#ifdef HAVE_AVX512
    if (cpu_has_avx512()) {
        sieve_next_avx512(sieve, bytes, from, to, out);
        return;
    }
#endif
#ifdef HAVE_VECTOR
    if (cpu_has_vector()) {
        sieve_next_vector(sieve, bytes, from, to, out);
        return;
    }
#endif
    sieve_next_portable(sieve, bytes, from, to, out);
}

SPECIALISED unsigned windows_with_edits(masked_block_test *test, const struct sieve *sieve,
                                        unsigned edits, struct windows bytes, size_t most_wide) {
    sieve_lanes wide;
    sieve_lanes ends;
    test_lanes(test, (struct masked_byte){0x80, 0x80}, bytes, &wide);
    if (has_bits(&wide))
        run_automaton(test, sieve, edits, true, bytes, &ends);
    else
        run_automaton(test, sieve, edits, false, bytes, &ends);
    unsigned passing = 0;
#pragma GCC unroll 4
    for (unsigned lane = 0; lane < SIEVE_LANES; lane++)
        passing |= (unsigned)((ends[lane] != 0) | (count_bits(wide[lane]) > most_wide)) << lane;
    return passing;
}

SPECIALISED unsigned windows_with_test(masked_block_test *test, const struct sieve *sieve,
                                       struct windows bytes, size_t most_wide) {
    ASSERT(sieve->length > 0);
    if (sieve->edits == 0)
        return windows_with_edits(test, sieve, 0, bytes, most_wide);
    if (sieve->edits == 1)
        return windows_with_edits(test, sieve, 1, bytes, most_wide);
    if (sieve->edits == 2)
        return windows_with_edits(test, sieve, 2, bytes, most_wide);
    return windows_with_edits(test, sieve, 3, bytes, most_wide);
}

unsigned sieve_windows_portable(const struct sieve *sieve, const struct windows *bytes,
                                size_t most_wide) {
    return windows_with_test(block_of_masked_portable, sieve, *bytes, most_wide);
}

#ifdef HAVE_VECTOR
VECTOR_CODE static unsigned sieve_windows_vector(const struct sieve *sieve,
                                                 const struct windows *bytes, size_t most_wide) {
    return windows_with_test(block_of_masked_vector, sieve, *bytes, most_wide);
}
#endif

unsigned sieve_windows(const struct sieve *sieve, const struct windows *bytes, size_t most_wide) {
#ifdef HAVE_VECTOR
    if (cpu_has_vector())
        return sieve_windows_vector(sieve, bytes, most_wide);
#endif
    return sieve_windows_portable(sieve, bytes, most_wide);
}
