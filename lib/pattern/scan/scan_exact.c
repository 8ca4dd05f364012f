/* The scanner for exact bytes: the filter finds candidates, and Morris and Pratt's automaton takes
 * over from each. Its state carries a partial match from one piece into the next. */
#include "base/bytes.h"
#include "base/steps.h"
#include "pattern/scan/scanner.h"

/* The most bytes of a periodic run that are skipped at once, so that finding only the first match
 * stays quick. */
enum { LONGEST_RUN = TUNED(1 << 16, 24) };

struct pass {
    const dynsa_query *query;
    const struct filter *filter;
    struct collector *collector;
    size_t to;
    const uint8_t *bytes; /* the chunk */
    size_t base, size;    /* where it lies in the text */
    uint32_t matched;
    bool done;
};

/* How often the last `period` bytes before `at` repeat. The automaton is in the same state after
 * each repetition, so they can be skipped. */
static size_t count_repeats(const struct pass *pass, size_t at, size_t period) {
    if (!period || at < period || at + period > pass->size ||
        pass->bytes[at] != pass->bytes[at - period])
        return 0;
    const size_t same = common_prefix(pass->bytes + at, pass->bytes + at - period,
                                      min_size(pass->size - at, LONGEST_RUN));
    COUNT_STEPS(compared, same);
    return (uint32_t)same / (uint32_t)period;
}

/* Runs the automaton until it has no partial match, or the chunk ends. Returns where it got. */
static size_t follow(struct pass *pass, size_t at) {
    const dynsa_query *query = pass->query;
    uint32_t matched = pass->matched;
    do {
        const size_t same = common_prefix(pass->bytes + at, query->bytes + matched,
                                          min_size(pass->size - at, query->length - matched));
        COUNT_STEPS(compared, same + 1);
        at += same;
        matched += (uint32_t)same;
        if (matched < query->length && (at == pass->size || !matched)) {
            at += at < pass->size;
            break;
        }
        const size_t period = matched - query->borders[matched];
        const size_t repeats = period < matched ? count_repeats(pass, at, period) : 0;
        const dynsa_match match = {pass->base + at - matched, matched};
        if (matched == query->length && repeats)
            collector_add_run(pass->collector, match, period, repeats + 1);
        else if (matched == query->length)
            collector_add(pass->collector, match.offset, match.length);
        at += repeats * period;
        if (matched == query->length ||
            !repeats) /* otherwise the next byte may continue the partial match */
            matched -= (uint32_t)period;
        pass->done = collector_full(pass->collector) || pass->base + at - matched >= pass->to;
    } while (matched && !pass->done);
    pass->matched = matched;
    return at;
}

static size_t scan_filtered(struct pass *pass, size_t at, size_t end) {
    const dynsa_query *query = pass->query;
    while (at < end && !pass->done) {
        struct candidates found = filter_next(pass->filter, pass->bytes, at, end);
        if (!found.mask)
            return end;
        const size_t block_end = min_size(found.first + FILTER_BLOCK, end);
        if (query->length <= PROBES) { /* the probes have tested every byte of the pattern */
            found.first += pass->base;
            collector_add_all(pass->collector, found, query->length);
            pass->done = collector_full(pass->collector);
            found.mask = 0;
        }
        for (; found.mask && !pass->done; found.mask &= found.mask - 1)
            if (found.first + lowest_bit(found.mask) >= at)
                at = follow(pass, found.first + lowest_bit(found.mask));
        at = max_size(at, block_end);
    }
    return at;
}

static void scan_chunk(struct pass *pass) {
    const size_t starts = min_size(pass->size, minus(pass->to, pass->base));
    size_t at = pass->matched ? follow(pass, 0) : 0;
    at = scan_filtered(pass, at, min_size(starts, filter_starts(pass->filter, pass->size)));
    while (at < starts && !pass->done) {
        const uint8_t *first = memchr(pass->bytes + at, pass->query->bytes[0], starts - at);
        at = first ? follow(pass, (size_t)(first - pass->bytes)) : starts;
    }
}

void scan_exact(struct scanner *scanner, size_t from, size_t to, struct collector *collector) {
    ASSERT(scanner->query->bytes && scanner->filter);
    ASSERT(from < to && to + scanner->query->length - 1 <= scanner->reader.length);
    struct pass pass = {.query = scanner->query,
                        .filter = scanner->filter,
                        .collector = collector,
                        .to = to,
                        .base = from};
    const size_t end = to + scanner->query->length - 1;
    for (; !pass.done && pass.base < end && pass.base - pass.matched < to; pass.base += pass.size) {
        pass.bytes = reader_chunk(&scanner->reader, pass.base, &pass.size);
        pass.size = min_size(pass.size, end - pass.base);
        scan_chunk(&pass);
    }
}
