#include "pattern/scan/sieve.h"

#include "pattern/scan/block_avx2.h"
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

SPECIALISED void test_lanes(masked_block_test *test, struct masked_byte own, const uint8_t *bytes,
                            size_t step, sieve_lanes *out) {
    *out = (sieve_lanes){bytes_passing(test, own, bytes), bytes_passing(test, own, bytes + step),
                         bytes_passing(test, own, bytes + 2 * step),
                         bytes_passing(test, own, bytes + 3 * step)};
}

/* The bytes of characters but their last. A sequence that is cut short counts as one character,
 * which can only lower a distance. */
SPECIALISED void find_inner_bytes(masked_block_test *test, const uint8_t *bytes, size_t step,
                                  sieve_lanes *out) {
    sieve_lanes goes_on;
    sieve_lanes two;
    sieve_lanes three;
    sieve_lanes four;
    test_lanes(test, (struct masked_byte){0xC0, 0x80}, bytes, step, &goes_on);
    test_lanes(test, (struct masked_byte){0xC0, 0xC0}, bytes, step, &two);
    test_lanes(test, (struct masked_byte){0xE0, 0xE0}, bytes, step, &three);
    test_lanes(test, (struct masked_byte){0xF0, 0xF0}, bytes, step, &four);
    *out = (two | ((three << 1 | (four << 2 & goes_on << 1)) & goes_on)) & goes_on >> 1;
}

/* Moves each mark to the last byte of the next character. A carry passes the inner bytes. It is a
 * macro, since the way to pass a vector differs between the instruction sets of one build. */
#define ADVANCED(marks) (is_wide ? (((marks) << 1) + inner) & ~inner : (marks) << 1)

/* ended[d] marks where a prefix ends with at most d errors, and next[d] the characters after. */
struct sieve_automaton {
    sieve_lanes inner, equal_before;
    sieve_lanes ended[DYNSA_EDIT_LIMIT + 1], next[DYNSA_EDIT_LIMIT + 1];
    sieve_lanes next_before[DYNSA_EDIT_LIMIT + 1];
};

/* Makes the prefixes longer by the character with an index. */
SPECIALISED void add_sieved(masked_block_test *test, const struct sieve *sieve, unsigned edits,
                            bool is_wide, const uint8_t *bytes, size_t step, size_t index,
                            struct sieve_automaton *state) {
    const sieve_lanes inner = state->inner;
    sieve_lanes equal;
    test_lanes(test, sieve->usual[index], bytes, step, &equal);
    if (is_wide && sieve->odd[index].mask) {
        sieve_lanes odd;
        test_lanes(test, sieve->odd[index], bytes, step, &odd);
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

SPECIALISED bool has_marks(const sieve_lanes *marks) {
    return (*marks)[0] | (*marks)[1] | (*marks)[2] | (*marks)[3];
}

/* Most text is ruled out by the first few characters. */
SPECIALISED void run_automaton(masked_block_test *test, const struct sieve *sieve, unsigned edits,
                               bool is_wide, const uint8_t *bytes, size_t step, sieve_lanes *out) {
    const size_t few = min_size(sieve->length, 2 * edits + 3);
    struct sieve_automaton state = {0};
    if (is_wide)
        find_inner_bytes(test, bytes, step, &state.inner);
#pragma GCC unroll 4
    for (unsigned d = 0; d <= edits; d++)
        state.ended[d] = state.next[d] = ~state.inner;
    size_t index = 0;
#pragma GCC unroll 7
    for (; index <= (size_t)2 * edits; index++)
        add_sieved(test, sieve, edits, is_wide, bytes, step, index, &state);
    for (; index < few || (index < sieve->length && has_marks(&state.ended[edits])); index++)
        add_sieved(test, sieve, edits, is_wide, bytes, step, index, &state);
    *out = state.ended[edits];
}

#undef ADVANCED

SPECIALISED bool are_lanes_ascii(const uint8_t *bytes) {
    sieve_lanes all = {0};
#pragma GCC unroll 8
    for (size_t at = 0; at < SIEVE_READS; at += sizeof all) {
        sieve_lanes part;
        memcpy(&part, bytes + at, sizeof part);
        all |= part & TOP_BITS;
    }
    return !has_marks(&all);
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
            run_automaton(test, sieve, edits, false, bytes + from, out->step, &ends);
        } else {
            out->step = FILTER_BLOCK - sieve->bytes;
            run_automaton(test, sieve, edits, true, bytes + from, out->step, &ends);
        }
        if (has_marks(&ends) || from + SIEVE_LANES * out->step >= to) {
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

void sieve_next(const struct sieve *sieve, const uint8_t *bytes, size_t from, size_t to,
                struct sieved *out) {
#ifdef HAVE_VECTOR
    if (cpu_has_vector()) {
        sieve_next_vector(sieve, bytes, from, to, out);
        return;
    }
#endif
    sieve_next_portable(sieve, bytes, from, to, out);
}
