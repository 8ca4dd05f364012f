/* Counting a pattern that overlaps itself, without listing it.
 *
 * Its occurrences lie in chains, one period apart, and dropping overlaps keeps every so many of
 * each chain. As many are kept if a chain is taken from its end. Then whether an occurrence is kept
 * depends only on how far the period goes on after it, so the arrays can count the kept ones. Their
 * answer is corrected wherever a suffix and the text may disagree on that. */
#include "find/costs.h"
#include "find/search.h"

enum { LONGEST_CHAIN = TUNED(2048, 60) };

struct chains {
    struct search *search;
    size_t period, spacing;       /* in bytes: between occurrences, and between kept ones */
    uint8_t bytes[LONGEST_CHAIN]; /* the period, repeated */
    double budget;                /* below 0, the count is given up */
};

static size_t count_prefix(struct chains *chains, size_t length) {
    const struct shards *shards = &chains->search->text->index.shards;
    const struct symbols prefix = {chains->bytes, (uint32_t)length};
    size_t count = 0;
    for (const struct link *link = shards->all.next; link != &shards->all; link = link->next)
        count += tree_prefix_range(&shard_in_list(link)->array.tree, prefix, LIVE_KEYS).count;
    chains->budget -= SEARCH_COST;
    return count;
}

static size_t kept_in_arrays(struct chains *chains) {
    size_t kept = 0;
    for (size_t length = chains->search->query->length; chains->budget >= 0;
         length += chains->spacing) {
        const size_t reaching = count_prefix(chains, length);
        if (!reaching)
            break;
        if (length + chains->period + chains->spacing > LONGEST_CHAIN)
            chains->budget = -1;
        else
            kept += reaching - count_prefix(chains, length + chains->period);
    }
    return kept;
}

/* The kept ones that start in a range of a text or a string. */
static size_t kept_in_range(struct chains *chains, struct reader reader, struct stretch range) {
    struct scanner *scanner = &chains->search->scanner;
    const size_t period = chains->period;
    size_t kept = 0;
    scanner_use(scanner, reader);
    while (chains->budget >= 0) {
        struct collector next = {.capacity = 1};
        scan(scanner, range.from, range.to, &next);
        if (!next.count)
            break;
        const size_t first = next.last.offset;
        const size_t limit = min_size(reader.length - first, LONGEST_CHAIN);
        size_t run = next.last.length;
        while (run < limit && reader_byte(&scanner->reader, first + run) == chains->bytes[run])
            run++;
        chains->budget = run == LONGEST_CHAIN ? -1 : chains->budget - RANGE_COST;
        /* The chain, and its part in the range, as their occurrences times the period. */
        const size_t all = ((run - next.last.length) / period + 1) * period;
        const size_t inside = min_size(all, divide_up(range.to - first, period) * period);
        kept += divide_up(all, chains->spacing) - divide_up(all - inside, chains->spacing);
        range.from = first + inside - period + 1;
    }
    return kept;
}

static struct reader reader_of_span(const struct span *span) {
    return reader_of_bytes(span->string->bytes, span->string->length);
}

/* How many of a live span's last suffixes repeat the period as far as they are known to agree with
 * the text. */
static size_t doubtful_tail(const struct span *span, size_t period) {
    const uint8_t *bytes = span->string->bytes;
    const size_t end = span->offset + span->length;
    const size_t known = min_size(end + CONTEXT - 1, span->string->length);
    const size_t floor = max_size(span->offset, minus(end, LONGEST_CHAIN));
    size_t from = max_size(minus(known, period), floor);
    while (from > floor && bytes[from - 1] == bytes[from - 1 + period])
        from--;
    return minus(end, from);
}

/* It wraps around if it is negative. */
static size_t correction(struct chains *chains) {
    const struct cover *cover = &chains->search->text->index.cover;
    const struct reader text = reader_of_rope(chains->search->text->rope);
    size_t kept = 0;
    size_t at = 0;
    for (struct link *link = cover->stale.next; link != &cover->stale; link = link->next) {
        const struct span *span = span_in_list(link);
        kept -= kept_in_range(chains, reader_of_span(span),
                              (struct stretch){span->offset, span->offset + span->length});
    }
    for (struct item *item = sequence_first(&cover->spans); item; item = item_next(item)) {
        const struct span *span = span_in_text(item);
        const size_t live = span->state == LIVE ? span->length : 0;
        const size_t owed = span->gap + span->length - live;
        const size_t tail = live ? doubtful_tail(span, chains->period) : 0;
        const size_t end = span->offset + live;
        if (owed)
            kept += kept_in_range(chains, text, (struct stretch){at, at + owed});
        at += owed + live;
        if (tail)
            kept += kept_in_range(chains, text, (struct stretch){at - tail, at}) -
                    kept_in_range(chains, reader_of_span(span), (struct stretch){end - tail, end});
    }
    scanner_use(&chains->search->scanner, text);
    return kept;
}

bool chains_count(struct search *search, double budget, size_t *count) {
    const dynsa_query *query = search->query;
    struct chains chains = {.search = search, .period = query_period(query)};
    chains.spacing = divide_up(query->length, chains.period) * chains.period;
    chains.budget = budget - (double)search->text->index.cover.span_count * RANGE_COST / 2;
    for (size_t at = 0; at < LONGEST_CHAIN; at++)
        chains.bytes[at] = at < chains.period ? query->bytes[at] : chains.bytes[at - chains.period];
    *count = kept_in_arrays(&chains);
    if (chains.budget >= 0)
        *count += correction(&chains);
    return chains.budget >= 0;
}
