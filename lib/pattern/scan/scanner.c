#include "pattern/scan/scanner.h"

#include "base/steps.h"

static const size_t BYTES_PER_TOKEN = sizeof(size_t) + 2 * sizeof(uint32_t);

bool scanner_open(struct scanner *scanner, const dynsa_query *query, dynsa_allocator allocator) {
    ASSERT(!query->regex);
    scanner->query = query;
    scanner->filter = NULL;
    scanner->starts = scanner->short_starts;
    scanner->tokens = scanner->short_tokens;
    if (!query->tokens || query->length <= SHORT_TOKENS)
        return true;
    scanner->memory = memory_open(allocator);
    scanner->starts = memory_alloc(&scanner->memory, query->length, BYTES_PER_TOKEN);
    if (scanner->starts)
        scanner->tokens = (uint32_t *)(scanner->starts + query->length);
    return scanner->starts != NULL;
}

void scanner_close(struct scanner *scanner) {
    if (scanner->starts != scanner->short_starts)
        memory_free(&scanner->memory, scanner->starts, scanner->query->length, BYTES_PER_TOKEN);
}

/* The query's tests for scan_short. Null where another scanner is quicker: in a short range, and
 * for an exact pattern that may lie in long runs of overlapping occurrences. */
static const struct short_pattern *short_pattern_for(const dynsa_query *query, size_t starts,
                                                     const struct collector *collector) {
    const bool in_runs =
        collector->greedy && !collector->words && !query->tokens && query->length > PROBES;
    return starts < TUNED(512, 8) || in_runs ? NULL : query_short_pattern(query);
}

void scanner_scan(struct scanner *scanner, size_t from, size_t to, struct collector *collector) {
    ASSERT(scanner->query->length > 0);
    const dynsa_query *query = scanner->query;
    to = min_size(to, minus(scanner->reader.length, query->tokens ? 0 : query->length - 1));
    if (from >= to || collector_full(collector))
        return;
    if (!scanner->filter)
        scanner->filter = query_filter(query, &scanner->spare);
    const struct short_pattern *pattern = short_pattern_for(query, to - from, collector);
    if (pattern)
        scan_short(scanner, pattern, from, to, collector);
    else if (query->tokens)
        scan_tokens(scanner, from, to, collector);
    else if (query->length >= LONG_PATTERN && to - from >= TUNED(16 << 10, 20))
        scan_long(scanner, from, to, collector);
    else
        scan_exact(scanner, from, to, collector);
    COUNT_STEPS(scanned, (collector_full(collector) ? collector->last.offset + 1 : to) - from);
}
