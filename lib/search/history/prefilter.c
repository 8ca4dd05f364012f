#include "search/history/prefilter.h"

#include "base/bytes.h"
#include "pattern/query/spellings.h"

/* A longer pattern has nearly every byte and hash, so those are not collected. */
enum { LONGEST_OUTLINED = 4096 };

enum { UNKNOWN_TOKEN = 0x8000 };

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

static uint32_t token_at(const dynsa_query *query, size_t index) {
    return query->tokens ? query->tokens[index] : query->bytes[index];
}

/* Sets a bit for the bytes that are this token by themselves. */
static void note_token(const dynsa_query *query, uint16_t table[256], uint32_t token,
                       size_t index) {
    if (token < (query->tokens ? 0x80U : 0x100U))
        table[token] |= (uint16_t)bit((unsigned)index);
    if (query->tokens && query->flags & ANY_CASE && token >= 'a' && token <= 'z')
        table[token - 'a' + 'A'] |= (uint16_t)bit((unsigned)index);
}

static void note_ends(const dynsa_query *query, uint16_t table[256], bool from_end) {
    for (size_t byte = 0; byte < 256; byte++)
        table[byte] = query->tokens && byte >= 0x80 ? UNKNOWN_TOKEN : 0;
    for (size_t i = 0; i < min_size(query->length, 8); i++)
        note_token(query, table, token_at(query, from_end ? query->length - 1 - i : i), i);
    if (query->flags & DYNSA_ANY_NEWLINE)
        table['\r'] = UNKNOWN_TOKEN;
    if (query->flags & DYNSA_TURKIC)
        table['I'] = UNKNOWN_TOKEN;
}

static void note_words(struct history_prefilter *prefilter) {
    const dynsa_query *query = prefilter->query;
    const bool outlined = query->length <= LONGEST_OUTLINED;
    memset(prefilter->words, outlined ? 0 : 0xFF, sizeof prefilter->words);
    uint64_t word = 0;
    for (uint32_t i = 0; outlined && i < query->length; i++) {
        word = word >> 8 | (uint64_t)token_at(query, i) << 56;
        prefilter->words[hash_of(word) / 64] |= bit(hash_of(word) % 64);
    }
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
    note_words(prefilter);
    note_ends(query, prefilter->from_start, false);
    note_ends(query, prefilter->from_end, true);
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

/* Reads away from a seam, and tells whether the pattern may end within eight bytes. Bit i of
 * `tokens` is set while it may end i tokens after the last byte. */
static inline bool may_end_near_seam(const uint16_t table[256], const uint8_t *nearest,
                                     ptrdiff_t direction, size_t size) {
    if (size > 1) { /* one branch, which is seldom taken, rules out most seams */
        const unsigned first = table[nearest[0]];
        const unsigned second = table[nearest[direction]];
        const unsigned any_second = second & UNKNOWN_TOKEN ? UINT8_MAX : second;
        if (!((first & (1 | UNKNOWN_TOKEN)) | (first >> 1 & any_second)))
            return false;
    }
    unsigned tokens = UINT8_MAX;
    for (size_t i = 0; i < size && tokens; i++, tokens >>= 1) {
        const unsigned own = table[nearest[(ptrdiff_t)i * direction]];
        tokens &= own;
        if (tokens & 1 || own & UNKNOWN_TOKEN)
            return true;
    }
    return false;
}

bool history_prefilter_may_reach_seam(const struct history_prefilter *prefilter,
                                      const uint8_t *before, size_t size) {
    if (KEY_BYTES <= 8)
        return true;
    return size && (may_end_near_seam(prefilter->from_start, before + size - 1, -1, size) ||
                    (size >= 8 && prefilter->query->length > 8 &&
                     may_have_word(prefilter, load_word(before + size - 8))));
}

bool history_prefilter_may_pass_seam(const struct history_prefilter *prefilter,
                                     const uint8_t *after, size_t size) {
    if (KEY_BYTES <= 8)
        return true;
    return may_end_near_seam(prefilter->from_end, after, 1, size) ||
           (size >= 8 && prefilter->query->length > 8 &&
            may_have_word(prefilter, load_word(after)));
}
