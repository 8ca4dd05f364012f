#include "search/history/broken.h"

enum { BATCH = TUNED(128, 2) };

void broken_scan(struct scanner *scanner, dynsa_version version, struct range range, size_t cut,
                 struct newest *found, size_t wanted) {
    dynsa_match batch[BATCH];
    for (size_t count = BATCH; count == BATCH && found->count < wanted;) {
        struct collector collector = scanner_collector(scanner);
        const bool only_count = !found->capacity && range.from >= cut;
        if (!only_count) {
            collector.out = batch;
            collector.capacity = BATCH;
        }
        scanner_scan(scanner, range.from, range.to, &collector);
        found->count += only_count ? collector.count : 0;
        count = only_count ? 0 : collector.count;
        for (size_t i = 0; i < count; i++)
            if (batch[i].offset + batch[i].length > cut)
                newest_add(found, (dynsa_past_match){version, batch[i].offset, batch[i].length});
        range.from = collector.last.offset + 1;
    }
}

size_t broken_first_start(const dynsa_query *query, struct reader *reader,
                          const struct outgoing_step *outgoing, size_t change) {
    const dynsa_match before = change ? outgoing_range(outgoing, change - 1) : (dynsa_match){0, 0};
    return max_size(before.offset + before.length,
                    query_earliest_start(query, reader, outgoing_range(outgoing, change).offset));
}
