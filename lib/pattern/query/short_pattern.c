#include "pattern/query/short_pattern.h"

#include "buffer/unicode/unicode.h"
#include "pattern/query/spellings.h"

#include <string.h>

_Static_assert((int)MOST_CASES <= MOST_TEST_ALTERNATIVES, "each case can be an alternative");

/* The bytes of the usual spellings: one of them, and the bits on which all agree. */
struct usual_bytes {
    uint8_t value[LONGEST_SHORT_PATTERN], mask[LONGEST_SHORT_PATTERN];
};

/* Probes for up to three bytes of a spelling, from one of them on. The spelling starts at `offset`.
 */
static struct masked_probes probes_of_spelling(const struct spelling *spelling, uint32_t from,
                                               uint32_t offset) {
    struct masked_probes probes;
    for (uint32_t i = 0; i < PROBES; i++) {
        const uint32_t at = min_u32(from + i, spelling->length - 1);
        probes.offset[i] = (uint8_t)(offset + at);
        probes.mask[i] = UINT8_MAX;
        probes.value[i] = spelling->bytes[at];
    }
    return probes;
}

/* Odd spellings that differ only in their third byte share their probes. */
static bool add_odd_spelling(struct short_pattern *pattern, const struct spelling *spelling) {
    const struct masked_probes own = probes_of_spelling(spelling, 0, 0);
    for (struct masked_probes *known = pattern->odd; known < pattern->odd + pattern->odd_count;
         known++) {
        if (known->value[0] == own.value[0] && known->value[1] == own.value[1]) {
            known->mask[2] &= (uint8_t) ~(known->value[2] ^ own.value[2]);
            known->value[2] &= known->mask[2];
            return true;
        }
    }
    if (pattern->odd_count == MOST_ODD)
        return false;
    pattern->odd[pattern->odd_count++] = own;
    return true;
}

/* Adds a symbol to the usual bytes. If their masks would let other characters through, it also
 * appends a test to `extra`. */
static bool add_symbol(struct short_pattern *pattern, struct usual_bytes *bytes,
                       const struct cases *cases, uint32_t length, struct start_test *extra) {
    uint8_t *value = bytes->value + pattern->length;
    uint8_t *mask = bytes->mask + pattern->length;
    extra->count = 0;
    for (const struct spelling *spelling = cases->at; spelling < cases->at + cases->count;
         spelling++) {
        if (spelling->length != length) {
            if (!add_odd_spelling(pattern, spelling))
                return false;
            continue;
        }
        for (uint32_t i = 0; i < length; i++) {
            mask[i] =
                extra->count ? mask[i] & (uint8_t) ~(value[i] ^ spelling->bytes[i]) : UINT8_MAX;
            value[i] = spelling->bytes[i];
        }
        extra->alternatives[extra->count++] =
            probes_of_spelling(spelling, (uint32_t)minus(length, PROBES), pattern->length);
    }
    unsigned free_bits = 0;
    for (uint32_t i = 0; extra->count && i < length; i++)
        free_bits += count_bits((uint8_t)~mask[i]);
    if (!extra->count || (length > PROBES && mask[0] != UINT8_MAX))
        return false;
    if (extra->count == bit(free_bits))
        extra->count = 0;
    pattern->length += length;
    return true;
}

/* Makes tests of all the usual bytes, three to a test and the rarest first. */
static uint32_t make_byte_tests(const struct usual_bytes *bytes, uint32_t length,
                                struct start_test *tests) {
    uint8_t order[LONGEST_SHORT_PATTERN];
    unsigned weights[LONGEST_SHORT_PATTERN];
    for (uint32_t at = 0; at < length; at++) {
        const unsigned weight = byte_commonness(bytes->value[at] | (uint8_t)~bytes->mask[at]);
        uint32_t place = at;
        for (; place && weights[place - 1] > weight; place--) {
            order[place] = order[place - 1];
            weights[place] = weights[place - 1];
        }
        order[place] = (uint8_t)at;
        weights[place] = weight;
    }
    const uint32_t count = (uint32_t)divide_up(length, PROBES);
    for (uint32_t i = 0; i < count * PROBES; i++) {
        const uint8_t at = order[min_u32(i, length - 1)];
        struct masked_probes *probes = tests[i / PROBES].alternatives;
        tests[i / PROBES].count = 1;
        probes->offset[i % PROBES] = at;
        probes->mask[i % PROBES] = bytes->mask[at];
        probes->value[i % PROBES] = bytes->value[at] & bytes->mask[at];
    }
    return count;
}

static void describe_ends(struct short_pattern *pattern, const uint8_t *bytes) {
    struct reader reader = reader_of_bytes(bytes, pattern->length);
    pattern->starts_with_word = unicode_is_word(utf8_read(&reader, 0).code);
    pattern->ends_with_word =
        unicode_is_word(utf8_read(&reader, utf8_start(&reader, pattern->length - 1)).code);
    pattern->is_valid = utf8_valid_prefix(bytes, pattern->length) == pattern->length;
    pattern->is_ascii = true;
    for (uint32_t i = 0; i < pattern->length; i++)
        pattern->is_ascii &= bytes[i] < 0x80;
}

bool short_pattern_make(const dynsa_query *query, struct short_pattern *pattern) {
    ASSERT(query->simple && query->length > 0);
    struct usual_bytes bytes = {0};
    struct start_test extra[LONGEST_SHORT_PATTERN + 1];
    uint32_t extra_count = 0;
    pattern->length = pattern->odd_count = 0;
    for (uint32_t index = 0; index < query->length; index++) {
        struct cases cases;
        uint8_t own[4];
        const uint32_t length = query->tokens ? utf8_write(query->tokens[index], own) : 1;
        if (pattern->length + length > LONGEST_SHORT_PATTERN ||
            !spellings_of_symbol(query, index, &cases) ||
            !add_symbol(pattern, &bytes, &cases, length, &extra[extra_count]))
            return false;
        extra_count += extra[extra_count].count > 0;
    }
    pattern->test_count = make_byte_tests(&bytes, pattern->length, pattern->tests);
    if (pattern->test_count + extra_count > MOST_TESTS)
        return false;
    memcpy(pattern->tests + pattern->test_count, extra, extra_count * sizeof *extra);
    pattern->test_count += extra_count;
    describe_ends(pattern, bytes.value);
    return true;
}
