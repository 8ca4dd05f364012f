/* Counting a pattern that overlaps itself, without listing it.
 *
 * Its occurrences lie in chains, one period apart, and dropping overlaps keeps every so many of
 * each chain. As many are kept if a chain is taken from its end. Then whether an occurrence is kept
 * depends only on how far the period goes on from it: its run.
 *
 * A run of less than CONTEXT bytes shows in the key, so those are counted by a few searches. The
 * keys with longer runs are all equal, and so a packed tree has them in text order, chain by chain.
 */
#include "find/costs.h"
#include "find/search.h"

struct chains {
    struct search *search;
    size_t length, period, spacing; /* in bytes; the last is between kept occurrences */
    uint8_t bytes[2 * CONTEXT];     /* the period, repeated */
    struct stretch known;           /* the last run that was measured in the text */
    double budget;                  /* below 0, the count is given up */
};

/* How many of `count` occurrences in a row are kept, if the first has this run. */
static size_t kept_of(const struct chains *chains, size_t run, size_t count) {
    const size_t all = ((run - chains->length) / chains->period + 1) * chains->period;
    return divide_up(all, chains->spacing) -
           divide_up(all - count * chains->period, chains->spacing);
}

/* The run of an occurrence, up to a limit. */
static size_t measure(const struct chains *chains, struct reader *reader, size_t at, size_t limit) {
    size_t run = chains->length;
    for (size_t size = 0, same = 0; same == size && run < limit; run += same) {
        const uint8_t *chunk = reader_chunk(reader, at + run, &size);
        size = min_size(min_size(size, limit - run), CONTEXT);
        same = common_prefix(chunk, chains->bytes + run % chains->period, size);
    }
    return run;
}

static size_t run_in_text(struct chains *chains, size_t at) {
    struct reader *reader = &chains->search->scanner.reader;
    struct stretch *known = &chains->known;
    if (at < known->from || at + chains->length > known->to ||
        (at - known->from) % chains->period) {
        *known = (struct stretch){at, at + measure(chains, reader, at, reader->length - at)};
        chains->budget -= RANGE_COST + (double)(known->to - at) / 2;
    }
    return known->to - at;
}

static bool look_up_run(struct chains *chains, struct lookup *lookup, size_t run) {
    chains->budget -= SEARCH_COST;
    if (!lookup_bytes(lookup, &chains->search->text->index.shards, LIVE_KEYS, chains->search->query,
                      (struct symbols){chains->bytes, (uint32_t)min_size(run, CONTEXT)}, 0) ||
        lookup->sparse)
        chains->budget = -1;
    return chains->budget >= 0;
}

static size_t kept_of_short_runs(struct chains *chains, struct lookup *lookup) {
    size_t kept = 0;
    for (size_t run = chains->length;
         run < CONTEXT && look_up_run(chains, lookup, run) && lookup->keys;
         run += chains->spacing) {
        kept += lookup->keys;
        (void)look_up_run(chains, lookup, run + chains->period);
        kept -= lookup->keys;
    }
    return kept;
}

/* The run in the text of a live span's suffix, which is the first of `count` in a row. */
static size_t run_in_span(struct chains *chains, const struct span *span, size_t at, size_t count) {
    const struct string *string = span->string;
    const size_t last = at + (count - 1) * chains->period;
    const size_t seen = CONTEXT + chains->period;
    struct reader reader = reader_of_bytes(string->bytes, string->length);
    const size_t run = last + chains->period < span->offset + span->length
                           ? measure(chains, &reader, last, min_size(seen, string->length - last))
                           : seen;
    return run < seen ? last - at + run : run_in_text(chains, span_position(span, (uint32_t)at));
}

/* For keys in a row of one chain, whose long runs need not be the same in the text. */
static size_t kept_of_keys(struct chains *chains, struct spot first, size_t count) {
    const size_t period = chains->period;
    size_t kept = 0;
    for (size_t at = first.offset, end = at + count * period; at < end && chains->budget >= 0;) {
        const struct span *span = span_from(&first.string->claims, (uint32_t)at);
        chains->budget -= CHAIN_COST;
        if (!span)
            break;
        if (span->offset > at) {
            at += divide_up(span->offset - at, period) * period;
            continue;
        }
        const size_t inside = divide_up(min_size(end, span->offset + span->length) - at, period);
        if (span->state == LIVE)
            kept += kept_of(chains, run_in_span(chains, span, at, inside), inside);
        at += inside * period;
    }
    return kept;
}

/* How many of some equal keys, from the first on, follow one another by the period. */
static uint32_t chain_length(const struct chains *chains, const struct packed *tree,
                             dynsa_range slots) {
    const uint32_t slot = (uint32_t)slots.first;
    const uint32_t first = packed_key(tree, 0, slot);
    const uint32_t end = tree->grams.sources[gram_source(&tree->grams, first) + 1].first;
    const size_t most = min_size(slots.count, divide_up(end - first, chains->period));
    uint32_t count = 1;
    for (uint32_t leap = 1; leap;) {
        const uint32_t last = count + leap - 1;
        const bool follows =
            last < most && packed_key(tree, 0, slot + last) == first + last * chains->period;
        count += follows ? leap : 0;
        leap = follows ? 2 * leap : leap / 2;
    }
    return count;
}

static size_t kept_of_long_runs(struct chains *chains, const struct lookup *lookup,
                                struct keys keys) {
    const struct packed *tree = keys.shard->tree.packed;
    size_t kept = 0;
    while (keys.range.count && chains->budget >= 0) {
        struct spot spots[MOST_SPOTS];
        const size_t count = tree ? chain_length(chains, tree, keys.range) : 1;
        const size_t listed = tree ? 1 : lookup_read(lookup, &keys, spots);
        if (tree) {
            spots[0] = shard_spot(keys.shard, packed_key(tree, 0, (uint32_t)keys.range.first));
            keys.range = (dynsa_range){keys.range.first + count, keys.range.count - count};
        }
        for (size_t i = 0; i < listed; i++)
            kept += kept_of_keys(chains, spots[i], count);
    }
    return kept;
}

/* The kept ones that start in a range of the text; or of a stale string, with a short run. */
static size_t kept_in_range(struct chains *chains, struct stretch range, bool stale) {
    struct scanner *scanner = &chains->search->scanner;
    struct reader *reader = &scanner->reader;
    size_t kept = 0;
    while (chains->budget >= 0) {
        struct collector next = {.capacity = 1};
        scan(scanner, range.from, range.to, &next);
        chains->budget -= RANGE_COST;
        if (!next.count)
            break;
        const size_t at = next.last.offset;
        const size_t run = stale
                               ? measure(chains, reader, at, min_size(reader->length - at, CONTEXT))
                               : run_in_text(chains, at);
        const size_t count = stale ? 1
                                   : min_size((run - chains->length) / chains->period + 1,
                                              divide_up(range.to - at, chains->period));
        kept += stale && run == CONTEXT ? 0 : kept_of(chains, run, count);
        range.from = at + (count - 1) * chains->period + 1;
    }
    return kept;
}

/* It wraps around if it is negative. */
static size_t kept_in_debts(struct chains *chains) {
    struct search *search = chains->search;
    const struct cover *cover = &search->text->index.cover;
    size_t kept = 0;
    for (struct stretch debt = {0, 0}; cover_next_debt(cover, debt.to, &debt);)
        kept += kept_in_range(chains, debt, false);
    for (struct link *link = cover->stale.next; link != &cover->stale; link = link->next) {
        const struct span *span = span_in_list(link);
        if (!is_dense(span->string))
            continue;
        scanner_use(&search->scanner, reader_of_bytes(span->string->bytes, span->string->length));
        kept -= kept_in_range(chains, (struct stretch){span->offset, span->offset + span->length},
                              true);
    }
    scanner_use(&search->scanner, reader_of_rope(search->text->rope));
    return kept;
}

bool chains_count(struct search *search, double budget, size_t *count) {
    const dynsa_query *query = search->query;
    struct chains chains = {
        .search = search, .length = query->length, .period = query_period(query), .budget = budget};
    chains.spacing = divide_up(query->length, chains.period) * chains.period;
    for (size_t at = 0; at < sizeof chains.bytes; at++)
        chains.bytes[at] = at < chains.period ? query->bytes[at] : chains.bytes[at - chains.period];
    struct lookup lookup;
    *count = kept_of_short_runs(&chains, &lookup);
    if (!look_up_run(&chains, &lookup, CONTEXT))
        return false;
    for (size_t i = 0; i < lookup.count; i++)
        *count += kept_of_long_runs(&chains, &lookup, lookup.ranges[i]);
    *count += kept_in_debts(&chains);
    return chains.budget >= 0;
}
