#include "search/find/full_scan.h"

#include "pattern/matcher/candidate_ranges.h"

bool full_scan_open(struct full_scan *plain, const dynsa_query *query, dynsa_allocator allocator) {
    plain->query = query;
    if (!query->regex)
        return scanner_open(&plain->scanner, query, allocator);
    matcher_open(&plain->matcher, query->regex, allocator);
    return plain->matcher.status == DYNSA_OK;
}

void full_scan_close(struct full_scan *plain) {
    if (plain->query->regex)
        matcher_close(&plain->matcher);
    else
        scanner_close(&plain->scanner);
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

dynsa_status full_scan_run(struct full_scan *plain, struct reader reader, match_callback *take,
                           void *context) {
    if (plain->query->regex) {
        matcher_begin(&plain->matcher, reader, resume_at_text_start(), take, context);
        candidate_ranges_scan(&plain->matcher, reader.length + 1);
        return plain->matcher.status;
    }
    scanner_use(&plain->scanner, reader);
    if (plain->query->length)
        scan_in_batches(&plain->scanner, take, context);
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
    struct full_scan plain;
    if (!full_scan_open(&plain, query, query->memory.allocator))
        return DYNSA_ERROR_MEMORY;
    const dynsa_status status = full_scan_run(&plain, reader_of_bytes(bytes, length), pass_on,
                                              &(struct visit){visitor, context});
    full_scan_close(&plain);
    return status;
}
