#include "search/find/full_scan.h"

#include "pattern/matcher/candidate_ranges.h"

bool full_scan_open(struct full_scan *scan, const dynsa_query *query, dynsa_allocator allocator) {
    scan->query = query;
    if (!query->regex)
        return scanner_open(&scan->scanner, query, allocator);
    matcher_open(&scan->matcher, query->regex, allocator);
    return scan->matcher.status == DYNSA_OK;
}

void full_scan_close(struct full_scan *scan) {
    if (scan->query->regex)
        matcher_close(&scan->matcher);
    else
        scanner_close(&scan->scanner);
}

static void scan_in_batches(struct scanner *scanner, match_callback *take, void *context) {
    dynsa_match batch[TUNED(256, 2)];
    struct collector collector = scanner_collector(scanner);
    collector.out = batch;
    collector.capacity = COUNT_OF(batch);
    collector.greedy = query_drops_overlaps(scanner->query);
    for (size_t from = 0;; from = collector.last.offset + 1) {
        collector.count = 0;
        scanner_scan(scanner, from, scanner->reader.length, &collector);
        for (size_t i = 0; i < collector.count; i++)
            if (!take(context, NULL, batch[i]))
                return;
        if (!collector_full(&collector))
            return;
    }
}

dynsa_status full_scan_run(struct full_scan *scan, struct reader reader, match_callback *take,
                           void *context) {
    if (scan->query->regex) {
        matcher_begin(&scan->matcher, reader, resume_at_text_start(), take, context);
        candidate_ranges_scan(&scan->matcher, reader.length + 1);
        return scan->matcher.status;
    }
    scanner_use(&scan->scanner, reader);
    if (scan->query->length)
        scan_in_batches(&scan->scanner, take, context);
    return DYNSA_OK;
}

struct visit {
    dynsa_visitor *visitor;
    void *context;
};

static bool pass_on(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)matcher;
    const struct visit *visit = context;
    return visit->visitor(visit->context, match);
}

dynsa_status dynsa_query_scan(const dynsa_query *query, const void *bytes, size_t length,
                              dynsa_visitor *visitor, void *context) {
    if (!query || !visitor || (!bytes && length))
        return DYNSA_ERROR_ARGUMENT;
    if (length > DYNSA_TEXT_LIMIT)
        return DYNSA_ERROR_LIMIT;
    struct full_scan scan;
    if (!full_scan_open(&scan, query, query->memory.allocator))
        return DYNSA_ERROR_MEMORY;
    const dynsa_status status = full_scan_run(&scan, reader_of_bytes(bytes, length), pass_on,
                                              &(struct visit){visitor, context});
    full_scan_close(&scan);
    return status;
}
