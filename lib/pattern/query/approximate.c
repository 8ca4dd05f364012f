/* Making an approximate query: one that allows typing errors. */
#include "pattern/query/approximate.h"

#include "base/options.h"
#include "buffer/unicode/unicode.h"
#include "buffer/unicode/utf8.h"
#include "buffer/unicode/word_rule.h"
#include "pattern/query/spellings.h"

#include <string.h>

/* How many characters a pattern has; or one more than the limit. */
static uint32_t count_characters(const uint8_t *pattern, size_t length) {
    struct reader reader = reader_of_bytes(pattern, length);
    uint32_t count = 0;
    for (size_t at = 0; at < length && count <= DYNSA_APPROXIMATE_LIMIT; count++)
        at += utf8_read(&reader, at).length;
    return count;
}

unsigned approximate_usual_edits(const uint8_t *pattern, size_t length) {
    const uint32_t count = count_characters(pattern, length);
    if (count < 4 || count > DYNSA_APPROXIMATE_LIMIT)
        return 0;
    return count < 8 ? 1 : count < 16 ? 2 : 3;
}

static void read_pattern(struct approximate *own, const uint8_t *pattern, size_t length) {
    struct reader reader = reader_of_bytes(pattern, length);
    for (size_t at = 0; at < length; own->length++) {
        const struct character next = utf8_read(&reader, at);
        own->ends_with_word = word_rule_kind(own->words, next.code) != NO_WORD_KIND;
        own->starts_with_word |= !at && own->ends_with_word;
        own->has_break |= next.code == '\n' || next.code == '\r';
        own->codes[own->length] = own->ignores_case ? unicode_fold_simply(next.code) : next.code;
        at += next.length;
    }
}

/* The ways to write a character, the shortest first. None for an invalid byte. */
static size_t list_spellings(const struct approximate *own, size_t index, struct spelling *out) {
    if (own->codes[index] >= INVALID_BYTE)
        return 0;
    if (own->ignores_case)
        return spellings_of_cases(own->codes[index], out);
    out->length = utf8_write(own->codes[index], out->bytes);
    return 1;
}

/* A character whose spellings are not known has a class with no code. */
static void make_classes(struct regex *regex, struct approximate *own, bool knows_cases) {
    regex->class_count = min_u32(own->length, MOST_CLASSES);
    for (uint32_t i = 0; i < own->length; i++) {
        struct spelling spellings[MOST_SPELLINGS];
        const size_t count = knows_cases ? list_spellings(own, i, spellings) : 0;
        struct class class = {.code = count ? (int32_t)own->codes[i] : NO_CODE,
                              .caseless = count > 1};
        for (size_t j = 0; j < count; j++)
            byte_set_add(&class.first, spellings[j].bytes[0]);
        own->widths[i] = count ? (uint8_t)spellings[count - 1].length : 4;
        if (i < regex->class_count)
            regex->classes[i] = class;
    }
}

static struct masked_byte common_last_bits(const struct spelling *spellings, size_t count) {
    const uint8_t first = spellings->bytes[spellings->length - 1];
    uint8_t differing = 0;
    for (size_t i = 1; i < count; i++)
        differing |= first ^ spellings[i].bytes[spellings[i].length - 1];
    return (struct masked_byte){(uint8_t)~differing, (uint8_t)(first & ~differing)};
}

static void make_sieve_tests(struct sieve *sieve, const struct approximate *own) {
    for (uint32_t i = 0; i < sieve->length; i++) {
        struct spelling spellings[MOST_SPELLINGS];
        const size_t count = list_spellings(own, sieve->first + i, spellings);
        ASSERT(count > 0);
        size_t usual = 1;
        while (usual < count && spellings[usual].length == spellings->length)
            usual++;
        sieve->usual[i] = common_last_bits(spellings, usual);
        if (usual < count)
            sieve->odd[i] = common_last_bits(spellings + usual, count - usual);
    }
}

/* Takes the characters that are likely to be the rarest. A few more than twice the errors are
 * enough, and each one more costs time. */
static void make_sieve(struct approximate *own, const struct regex *regex) {
    const uint32_t wanted = min_u32(2 * own->edits + 6, MOST_SIEVED);
    struct sieve *sieve = &own->sieve;
    double least = 2;
    for (uint32_t first = 0; first < regex->class_count; first++) {
        double probability = 1;
        uint32_t end = first;
        for (; end < min_u32(first + wanted, regex->class_count) &&
               regex->classes[end].code != NO_CODE &&
               approximate_most_bytes(own, first, end + 1) <= WIDEST_SIEVED;
             end++)
            probability *= class_probability(&regex->classes[end]);
        const uint32_t length = end - first;
        if (length > 2 * own->edits &&
            (length > sieve->length || (length == sieve->length && probability < least))) {
            least = probability;
            *sieve = (struct sieve){first, length, own->edits,
                                    .bytes = approximate_most_bytes(own, first, end)};
        }
    }
    make_sieve_tests(sieve, own);
    own->bytes_to_sieved =
        approximate_most_bytes(own, 0, sieve->first + (sieve->length ? sieve->length : 1));
}

static void make_reach(struct regex *regex, const struct approximate *own) {
    memset(&regex->reach.set, 0xFF, sizeof regex->reach.set);
    if (!own->has_break)
        regex->reach.set.row[0] &= (uint16_t) ~(bit('\n') | bit('\r'));
    regex->reach.bytes = approximate_most_bytes(own, 0, own->length);
    regex->reach.breaks = UNBOUNDED;
}

struct approximate_query {
    dynsa_query query;
    struct regex regex;
    struct approximate own;
};

dynsa_status dynsa_query_new_approximate(const dynsa_options *options, const void *pattern,
                                         size_t length, unsigned flags, unsigned edits,
                                         dynsa_query **out) {
    dynsa_options settings;
    if (!out || (!pattern && length) || flags & ~(DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD) ||
        edits > DYNSA_EDIT_LIMIT || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    const uint32_t count = count_characters(pattern, length);
    if (count <= 2 * edits || count > DYNSA_APPROXIMATE_LIMIT)
        return count <= 2 * edits ? DYNSA_ERROR_ARGUMENT : DYNSA_ERROR_LIMIT;
    struct memory memory = memory_open(settings.allocator);
    struct approximate_query *all = memory_alloc_zeroed(&memory, 1, sizeof *all);
    if (!all)
        return DYNSA_ERROR_MEMORY;
    struct regex *regex = &all->regex;
    struct approximate *own = &all->own;
    own->edits = edits;
    own->ignores_case = flags & DYNSA_IGNORE_CASE;
    own->is_whole_word = flags & DYNSA_WHOLE_WORD;
    own->words = settings.words;
    read_pattern(own, pattern, length);
    regex->approximate = own;
    regex->group_count = 1;
    make_classes(regex, own,
                 spellings_are_complete(
                     &(dynsa_query){.flags = flags, .tokens = own->codes, .length = count}));
    make_sieve(own, regex);
    make_reach(regex, own);
    regex->required_count = fragments_guess(regex, regex->required);
    prefilter_make(regex);
    all->query =
        (dynsa_query){.memory = memory, .flags = flags, .words = settings.words, .regex = regex};
    *out = &all->query;
    return DYNSA_OK;
}
