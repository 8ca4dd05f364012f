#include "search/history/prefilter.h"

#include "base/bytes.h"
#include "pattern/query/spellings.h"

/* A longer pattern has nearly every byte and hash, so those are not collected. */
enum { LONGEST_OUTLINED = 4096 };

/* Hashes eight bytes, ignoring the case of ASCII. */
static uint32_t hash_of(uint64_t word) {
    return (uint32_t)((word | TOP_BITS >> 2) * UINT64_C(0x9E3779B97F4A7C15) >>
                      (64 - WORD_HASH_BITS));
}

/* Adds the bytes of all spellings to the set, and returns the greatest length of an occurrence. */
static size_t note_spellings(struct history_prefilter *prefilter) {
    const dynsa_query *query = prefilter->query;
    size_t most = 0;
    for (uint32_t index = 0; index < query->length; index++) {
        struct spelling spellings[MOST_SPELLINGS];
        size_t longest = query->flags & ANY_FORM ? 4 + (query->flags & DYNSA_TURKIC ? 2U : 0) : 0;
        for (size_t i = spellings_list(query, index, spellings); i-- > 0;) {
            longest = max_size(longest, spellings[i].length);
            for (uint32_t at = 0; at < spellings[i].length; at++)
                byte_set_add(&prefilter->bytes, spellings[i].bytes[at]);
        }
        most += longest;
    }
    return query->flags & (DYNSA_IGNORE_ACCENTS | DYNSA_LOOSE) ? SIZE_MAX : most;
}

void history_prefilter_init(struct history_prefilter *prefilter, const dynsa_query *query) {
    const bool outlined = query->length <= LONGEST_OUTLINED && (!query->tokens || query->spelled);
    prefilter->query = query;
    prefilter->stands_alone = query_stands_alone(query);
    if (query->tokens)
        prefilter->filter = *query_filter(query, &(struct filter){0});
    else
        filter_of_bytes(&prefilter->filter, query->bytes, min_size(query->length, KEY_BYTES));
    memset(&prefilter->bytes, outlined ? 0 : 0xFF, sizeof prefilter->bytes);
    prefilter->may_be_long =
        !outlined || (query->tokens ? note_spellings(prefilter) : query->length) > KEY_BYTES;
    if (!prefilter->may_be_long)
        return;
    memset(prefilter->words, outlined ? 0 : 0xFF, sizeof prefilter->words);
    uint64_t word = 0;
    for (uint32_t i = 0; outlined && i < query->length; i++) {
        word = word >> 8 | (uint64_t)(query->tokens ? query->tokens[i] : query->bytes[i]) << 56;
        prefilter->words[hash_of(word) / 64] |= bit(hash_of(word) % 64);
    }
}

bool history_prefilter_may_start(const struct history_prefilter *prefilter, const uint8_t *bytes,
                                 size_t size, size_t *length) {
    const dynsa_query *query = prefilter->query;
    *length = !query->tokens && query->length <= size ? query->length : 0;
    if (!query->tokens)
        return common_prefix(bytes, query->bytes, min_size(size, query->length)) ==
               min_size(size, query->length);
    struct reader reader = reader_of_bytes(bytes, size);
    uint32_t own[LOOSE_TOKENS_PER_BYTE * KEY_BYTES];
    uint32_t marks[COUNT_OF(own)];
    struct tokens tokens = {own, marks, COUNT_OF(own), 0};
    size_t at = 0;
    for (size_t checked = 0; checked < query->length;) {
        at = unit_read(query->flags, &reader, at, &tokens);
        if (at + 4 > size) /* the next character could have changed that unit */
            return true;
        for (; checked < tokens.count; checked++)
            if (checked == query->length || own[checked] != query->tokens[checked])
                return false;
    }
    /* Combining marks may follow, after ignorable characters. */
    *length = query->flags & DYNSA_LOOSE ? 0 : at;
    return true;
}

static bool has_byte(uint64_t word, uint8_t byte) {
    return nonzero_bytes(word ^ byte * (TOP_BITS >> 7)) != 0xFF;
}

static bool may_have_word(const struct history_prefilter *prefilter, uint64_t word) {
    const dynsa_query *query = prefilter->query;
    const bool are_tokens =
        !query->tokens || !(word & TOP_BITS || query->flags & DYNSA_TURKIC ||
                            (query->flags & DYNSA_ANY_NEWLINE && has_byte(word, '\r')));
    return !are_tokens || prefilter->words[hash_of(word) / 64] >> hash_of(word) % 64 & 1;
}

bool history_prefilter_may_be_inside(const struct history_prefilter *prefilter,
                                     const uint8_t *bytes) {
    const dynsa_query *query = prefilter->query;
    for (size_t at = 0; at + 8 < KEY_BYTES; at += 7)
        if (!may_have_word(prefilter, load_word(bytes + at)))
            return false;
    /* The first byte may be the end of an accent. */
    for (size_t at = 1; query->tokens && at < KEY_BYTES - 1; at++) {
        const bool accent =
            query->flags & (DYNSA_IGNORE_ACCENTS | DYNSA_TURKIC) &&
            ((bytes[at] & ~1) == FIRST_ACCENT_LEAD || (bytes[at - 1] & ~1) == FIRST_ACCENT_LEAD);
        const bool ignorable = query->flags & DYNSA_LOOSE && bytes[at] >= 0x80;
        if (!accent && !ignorable && !byte_set_has(&prefilter->bytes, bytes[at]))
            return false;
    }
    return true;
}
