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

void scanner_scan(struct scanner *scanner, size_t from, size_t to, struct collector *collector) {
    ASSERT(scanner->query->length > 0);
    const dynsa_query *query = scanner->query;
    to = min_size(to, minus(scanner->reader.length, query->tokens ? 0 : query->length - 1));
    if (from >= to || collector_full(collector))
        return;
    if (!scanner->filter)
        scanner->filter = query_filter(query, &scanner->spare);
    if (query->tokens)
        scan_tokens(scanner, from, to, collector);
    else if (query->length >= LONG_PATTERN && to - from >= TUNED(16 << 10, 20))
        scan_long(scanner, from, to, collector);
    else
        scan_exact(scanner, from, to, collector);
    COUNT_STEPS(scanned, (collector_full(collector) ? collector->last.offset + 1 : to) - from);
}
