/* The scanner for queries with tokens: the filter finds candidates, and only from those on are
 * units decoded and their tokens fed to Morris and Pratt's automaton. */
#include "pattern/scan/scanner.h"

struct token_pass {
    struct scanner *scanner;
    struct collector *collector;
    size_t to;
    struct candidates ahead; /* from the last block that was filtered */
    size_t filtered;         /* where that block ends */
    uint8_t odd;             /* an ASCII byte that needs unit_read: I with DYNSA_TURKIC, else CR */
    uint32_t matched;
    uint32_t slot; /* of the ring, for the next token */
};

/* The first start from `at` on that the filter does not rule out, or `to`. */
static size_t next_candidate(struct token_pass *pass, size_t at) {
    const struct filter *filter = pass->scanner->filter;
    while (at < pass->to) {
        for (struct candidates *ahead = &pass->ahead; ahead->mask; ahead->mask &= ahead->mask - 1)
            if (ahead->first + lowest_bit(ahead->mask) >= at)
                return ahead->first + lowest_bit(ahead->mask);
        at = max_size(at, pass->filtered);
        if (at == pass->to)
            break;
        size_t size = 0;
        const uint8_t *bytes = reader_chunk(&pass->scanner->reader, at, &size);
        const size_t starts = min_size(filter_starts(filter, size), pass->to - at);
        if (!starts)
            return at;
        pass->ahead = filter_next(filter, bytes, 0, starts);
        pass->filtered = at + min_size(starts, pass->ahead.first + FILTER_BLOCK);
        pass->ahead.first += at;
    }
    return pass->to;
}

/* The ring's entry for an earlier token: twice the start of the token's unit, plus 1 unless it is
 * the unit's first token. */
static size_t origin(const struct token_pass *pass, uint32_t tokens_back) {
    const uint32_t length = pass->scanner->query->length;
    return pass->scanner
        ->starts[pass->slot + (pass->slot < tokens_back ? length : 0) - tokens_back];
}

static inline void feed(struct token_pass *pass, uint32_t token, size_t entry) {
    const dynsa_query *query = pass->scanner->query;
    uint32_t matched = pass->matched;
    while (matched && (matched == query->length || query->tokens[matched] != token))
        matched = query->borders[matched];
    pass->matched = matched + (query->tokens[matched] == token);
    pass->scanner->starts[pass->slot] = entry;
    pass->slot = pass->slot + 1 < query->length ? pass->slot + 1 : 0;
}

/* Feeds the tokens of the unit at `start` to the automaton, and returns the unit's end. No
 * occurrence ends with a unit that has no token. */
static size_t feed_unit(struct token_pass *pass, size_t start) {
    struct scanner *scanner = pass->scanner;
    const dynsa_query *query = scanner->query;
    size_t size = 0;
    const uint8_t *bytes = reader_chunk(&scanner->reader, start, &size);
    if (size > 1 && (bytes[0] | bytes[1]) < 0x80 && bytes[0] != '\r' &&
        bytes[0] != pass->odd) { /* one ASCII byte that is a unit by itself */
        const bool upper = query->flags & ANY_CASE && bytes[0] >= 'A' && bytes[0] <= 'Z';
        feed(pass, bytes[0] + (upper ? 32U : 0), 2 * start);
        return start + 1;
    }
    struct tokens tokens = {scanner->tokens, scanner->tokens + query->length, query->length, 0};
    const size_t end = unit_read(query->flags, &scanner->reader, start, &tokens);
    if (!tokens.count && pass->matched == query->length)
        pass->matched = query->borders[pass->matched];
    else if (tokens.count > tokens.capacity)
        pass->matched = 0;
    else
        for (size_t i = 0; i < tokens.count; i++)
            feed(pass, tokens.token[i], 2 * start + (i > 0));
    return end;
}

/* unit_align, starting from the last boundary that was found, so that many calls within one huge
 * cluster take linear time in all. */
static size_t align(struct scanner *scanner, size_t offset, size_t floor) {
    if (offset < scanner->asked || offset > scanner->known) {
        floor = max_size(floor, offset > scanner->known ? scanner->known : 0);
        scanner->known = unit_align(scanner->query->flags, &scanner->reader, offset, floor);
        scanner->asked = offset;
    }
    return scanner->known;
}

void scan_tokens(struct scanner *scanner, size_t from, size_t to, struct collector *collector) {
    ASSERT(scanner->query->tokens && scanner->filter);
    ASSERT(from < to && to <= scanner->reader.length);
    struct token_pass pass = {.scanner = scanner,
                              .collector = collector,
                              .to = to,
                              .odd = scanner->query->flags & DYNSA_TURKIC ? 'I' : '\r'};
    const uint32_t length = scanner->query->length;
    for (size_t at = from, floor = 0; !collector_full(collector); floor = at) {
        if (!pass.matched) {
            at = next_candidate(&pass, at);
            if (at >= to || (at != floor && (at = align(scanner, at, floor)) >= to))
                return;
        }
        if (at == scanner->reader.length)
            return;
        at = feed_unit(&pass, at);
        const size_t entry = pass.matched ? origin(&pass, pass.matched) : 0;
        if (entry / 2 >= to)
            return;
        if (pass.matched == length && entry % 2 == 0)
            collector_add(collector, entry / 2, at - entry / 2);
    }
}
