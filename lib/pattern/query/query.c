#include "pattern/query/query.h"

#include "base/options.h"
#include "buffer/unicode/loose.h"
#include "buffer/unicode/unicode.h"
#include "pattern/query/approximate.h"
#include "pattern/query/spellings.h"

#include <string.h>

#define KNOWN_FLAGS                                                                      \
    (DYNSA_OVERLAPPING | ANY_CASE | DECOMPOSING | DYNSA_WHOLE_WORD | DYNSA_ANY_NEWLINE | \
     DYNSA_TURKIC | DYNSA_UNSPACED_WORDS | DYNSA_TYPOS)

SPECIALISED void find_borders(const dynsa_query *query, uint32_t *borders, bool tokenized) {
    borders[0] = 0;
    for (uint32_t end = 0, border = 0; end < query->length; end++) {
        for (;; border = borders[border]) {
            const bool same = tokenized ? query->tokens[border] == query->tokens[end]
                                        : query->bytes[border] == query->bytes[end];
            if (same || !border) {
                border += same && end;
                break;
            }
        }
        borders[end + 1] = border;
    }
}

static void init(dynsa_query *query, const uint8_t *bytes, unsigned flags,
                 const uint32_t *borders) {
    query->flags = flags;
    query->words = NULL;
    query->route = CHEAPEST;
    query->regex = NULL;
    query->bytes = bytes;
    query->tokens = NULL;
    query->borders = borders;
    query->late = &query->room;
    query->simple = true;
    atomic_init(&query->room.filter_once.taken, false);
    atomic_init(&query->room.filter_once.made, false);
    atomic_init(&query->room.short_once.taken, false);
    atomic_init(&query->room.short_once.made, false);
}

const struct filter *query_filter(const dynsa_query *query, struct filter *spare) {
    ASSERT(!query->regex && query->length > 0);
    struct late_parts *late = query->late;
    if (atomic_load_explicit(&late->filter_once.made, memory_order_acquire))
        return &late->filter;
    struct filter *filter = atomic_exchange(&late->filter_once.taken, true) ? spare : &late->filter;
    if (query->tokens)
        spellings_make_filter(query, filter);
    else
        filter_of_bytes(filter, query->bytes, query->length);
    if (filter != spare)
        atomic_store_explicit(&late->filter_once.made, true, memory_order_release);
    return filter;
}

const struct short_pattern *query_short_pattern(const dynsa_query *query) {
    struct late_parts *late = query->late;
    if (!query->simple || query->length > LONGEST_SHORT_PATTERN)
        return NULL;
    if (!atomic_load_explicit(&late->short_once.made, memory_order_acquire)) {
        if (atomic_exchange(&late->short_once.taken, true))
            return NULL;
        if (!short_pattern_make(query, &late->short_pattern))
            late->short_pattern.length = 0;
        atomic_store_explicit(&late->short_once.made, true, memory_order_release);
    }
    return late->short_pattern.length ? &late->short_pattern : NULL;
}

void query_init_exact(dynsa_query *query, const uint8_t *bytes, uint32_t length, unsigned flags,
                      uint32_t *borders) {
    init(query, bytes, flags, borders);
    query->length = length;
    if (length && !memchr(bytes + 1, bytes[0], length - 1))
        memset(borders, 0, (length + 1) * sizeof *borders);
    else
        find_borders(query, borders, false);
}

void query_init_tokens(dynsa_query *query, const uint32_t *tokens, uint32_t length, unsigned flags,
                       uint32_t *borders) {
    init(query, NULL, flags, borders);
    query->tokens = tokens;
    query->length = length;
    query->spelled = spellings_are_complete(query);
    query->simple = query->spelled && query_stands_alone(query);
    find_borders(query, borders, true);
}

static size_t read_all(unsigned flags, const uint8_t *bytes, size_t length, struct tokens tokens) {
    struct reader reader = reader_of_bytes(bytes, length);
    for (size_t at = 0; at < length;)
        at = unit_read(flags, &reader, at, &tokens);
    return tokens.count;
}

static size_t most_tokens(unsigned flags, const uint8_t *bytes, size_t length) {
    return flags & DYNSA_LOOSE ? read_all(flags, bytes, length, (struct tokens){0})
                               : TOKENS_PER_BYTE * length;
}

/* How many bytes at the start of a loose pattern are ignorable. They are left out of the query. */
static size_t ignorable_start(const uint8_t *bytes, size_t length) {
    struct reader reader = reader_of_bytes(bytes, length);
    size_t at = 0;
    while (at < length && loose_is_ignorable(utf8_read(&reader, at).code))
        at += utf8_read(&reader, at).length;
    return at;
}

bool query_stands_alone(const dynsa_query *query) {
    for (uint32_t i = 0; query->tokens && i < query->length; i++)
        if (query->tokens[i] >= INVALID_BYTE)
            return false;
    return !(query->flags & (DECOMPOSING | DYNSA_ANY_NEWLINE));
}

static bool has_case(const uint8_t *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (bytes[i] >= 0x80 || unicode_is_letter(bytes[i]))
            return true;
    return false;
}

static unsigned flags_that_matter(const uint8_t *bytes, size_t length, unsigned flags) {
    if (!length)
        return 0;
    if (flags & DYNSA_ANY_NEWLINE && !memchr(bytes, '\n', length) && !memchr(bytes, '\r', length))
        flags &= ~DYNSA_ANY_NEWLINE;
    if (flags & DYNSA_LOOSE) /* a pattern that is all ignorable is matched exactly */
        flags &= ignorable_start(bytes, length) < length ? ~ANY_FORM : ~(DECOMPOSING | ANY_CASE);
    if (flags & ANY_CASE && !(flags & DECOMPOSING) && !has_case(bytes, length))
        flags &= ~ANY_CASE;
    if (!(flags & ANY_CASE))
        flags &= ~DYNSA_TURKIC;
    return flags;
}

dynsa_status dynsa_query_new(const dynsa_options *options, const void *pattern, size_t length,
                             unsigned flags, dynsa_query **out) {
    dynsa_options settings;
    if (length > DYNSA_PATTERN_LIMIT)
        return DYNSA_ERROR_LIMIT;
    if (!out || (!pattern && length) || flags & ~KNOWN_FLAGS || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    const unsigned edits = flags & DYNSA_TYPOS ? approximate_usual_edits(pattern, length) : 0;
    if (edits)
        return dynsa_query_new_approximate(
            options, pattern, length,
            (flags & ANY_CASE ? DYNSA_IGNORE_CASE : 0) | (flags & DYNSA_WHOLE_WORD), edits, out);
    flags = flags_that_matter(pattern, length, flags & ~DYNSA_TYPOS);
    const size_t skipped = flags & DYNSA_LOOSE ? ignorable_start(pattern, length) : 0;
    if (skipped) {
        pattern = (const uint8_t *)pattern + skipped;
        length -= skipped;
    }
    const bool tokenized = flags & (ANY_CASE | DECOMPOSING | DYNSA_ANY_NEWLINE);
    const size_t capacity = tokenized ? most_tokens(flags, pattern, length) : 0;
    const size_t words = (tokenized ? 2 * capacity : length) + 1;
    struct memory memory = memory_open(settings.allocator);
    dynsa_query *query =
        memory_alloc(&memory, words + divide_up(sizeof *query + length, 4), sizeof(uint32_t));
    if (!query)
        return DYNSA_ERROR_MEMORY;
    uint32_t *table = (uint32_t *)(query + 1);
    uint8_t *bytes = (uint8_t *)(table + words);
    if (length)
        memcpy(bytes, pattern, length);
    if (tokenized)
        query_init_tokens(query, table,
                          (uint32_t)read_all(flags, bytes, length,
                                             (struct tokens){table, table + capacity, capacity, 0}),
                          flags, table + capacity);
    else
        query_init_exact(query, bytes, (uint32_t)length, flags, table);
    query->memory = memory;
    query->words = settings.words;
    *out = query;
    return DYNSA_OK;
}

void dynsa_query_free(dynsa_query *query) {
    if (query && query->regex)
        regex_free_code(query->regex);
    if (query)
        memory_free(&query->memory, query, query->memory.used, 1);
}
