/* Counting a pattern that overlaps itself, without listing its occurrences.
 *
 * The occurrences lie in chains, one period apart: "aaaaa" has a chain of four for "aa". Dropping
 * overlaps keeps every n-th of a chain, and keeps as many if it starts from the chain's end. So
 * whether an occurrence is kept depends only on its run: the number of bytes for which the period
 * continues from it.
 *
 * A run of less than KEY_BYTES bytes can be read from the key, so such occurrences are counted by a
 * few searches. The keys with longer runs are all equal, and so a packed tree has them in text
 * order, chain by chain. */
#include "search/find/costs.h"
#include "search/find/count.h"

struct chains {
    struct search *search;
    size_t length, period, spacing; /* in bytes; the last is between kept occurrences */
    uint8_t bytes[2 * KEY_BYTES];   /* the period, repeated */
    struct range known;             /* the last run that was measured in the text */
    const struct span *span;        /* the last one that was looked up */
    double budget;                  /* below 0, the count is given up */
};

/* How many of `count` consecutive occurrences are kept, if the first has this run. */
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
        size = min_size(min_size(size, limit - run), KEY_BYTES);
        same = common_prefix(chunk, chains->bytes + run % chains->period, size);
    }
    return run;
}

static size_t run_in_text(struct chains *chains, size_t at) {
    struct reader *reader = &chains->search->scanner.reader;
    struct range *known = &chains->known;
    if (at < known->from || at + chains->length > known->to ||
        (at - known->from) % chains->period) {
        *known = (struct range){at, at + measure(chains, reader, at, reader->length - at)};
        chains->budget -= RANGE_COST + (double)(known->to - at) / 2;
    }
    return known->to - at;
}

static bool look_up_run(struct chains *chains, struct lookup *lookup, size_t run) {
    chains->budget -= SEARCH_COST;
    if (!lookup_bytes(lookup, &chains->search->text->index.segments, LIVE_KEYS,
                      chains->search->query,
                      (struct symbols){chains->bytes, (uint32_t)min_size(run, KEY_BYTES)}, 0) ||
        lookup->sparse)
        chains->budget = -1;
    return chains->budget >= 0;
}

static size_t kept_of_short_runs(struct chains *chains, struct lookup *lookup) {
    size_t kept = 0;
    for (size_t run = chains->length;
         run < KEY_BYTES && look_up_run(chains, lookup, run) && lookup->keys;
         run += chains->spacing) {
        kept += lookup->keys;
        (void)look_up_run(chains, lookup, run + chains->period);
        kept -= lookup->keys;
    }
    return kept;
}

/* The keys of consecutive occurrences in one chain. */
struct chain_keys {
    struct string_position first;
    size_t count;
    bool to_its_end; /* the chain in the string is known to end with them */
};

/* The run, in the text, of the last of the first `inside` keys. Those lie in a live span. */
static size_t last_run(struct chains *chains, const struct span *span, struct chain_keys keys,
                       size_t inside) {
    const struct string *string = &span->string->base;
    const size_t last = keys.first.offset + (inside - 1) * chains->period;
    const size_t seen = KEY_BYTES + chains->period;
    struct reader reader = reader_of_string(&span->string->base);
    size_t run = seen;
    if (last + chains->period < span->offset + span->length)
        run = keys.to_its_end && chains->period == 1
                  ? KEY_BYTES
                  : measure(chains, &reader, last, min_size(seen, string->length - last));
    return run < seen ? run : run_in_text(chains, span_position(span, (uint32_t)last));
}

/* Chains come in text order, so the span of one is often that of the next. */
static const struct span *span_at_or_after(struct chains *chains, struct string_position position) {
    const struct span *span = chains->span;
    if (!span || span->string != position.string ||
        position.offset - span->offset >= span->length) {
        chains->span = span_from(&position.string->spans, position.offset);
        chains->budget -= RANGE_COST;
    }
    return chains->span;
}

static size_t kept_of_chain(struct chains *chains, struct chain_keys keys) {
    const uint32_t period = (uint32_t)chains->period;
    size_t kept = 0;
    chains->budget -= CHAIN_COST;
    for (const struct span *span = NULL;
         keys.count && (span = span_at_or_after(chains, keys.first));) {
        const uint32_t at = keys.first.offset;
        const bool in_spans = span->offset <= at;
        const uint32_t left = span->offset + (in_spans ? span->length : 0) - at;
        const size_t inside = keys.count * period <= left ? keys.count : divide_up(left, period);
        if (in_spans && span->state == LIVE)
            kept += kept_of(chains, (inside - 1) * period + last_run(chains, span, keys, inside),
                            inside);
        keys.first.offset += (uint32_t)inside * period;
        keys.count -= inside;
    }
    return kept;
}

/* Removes the first chain from a range of equal keys of a packed tree, and returns it. */
static struct chain_keys take_chain(const struct chains *chains, struct keys *keys) {
    const struct packed *tree = &keys->segment->packed;
    const uint32_t slot = (uint32_t)keys->range.first;
    const uint32_t first = packed_key(tree, 0, slot);
    const uint32_t left = tree->grams.sources[gram_source(&tree->grams, first) + 1].first - first;
    size_t count = 1;
    for (size_t leap = 1; leap;) {
        const size_t last = count + leap - 1;
        const bool follows =
            last < keys->range.count && last * chains->period < left &&
            packed_key(tree, 0, slot + (uint32_t)last) == first + last * chains->period;
        count += follows ? leap : 0;
        leap = follows ? 2 * leap : leap / 2;
    }
    keys->range = (dynsa_range){slot + count, keys->range.count - count};
    return (struct chain_keys){segment_key_position(keys->segment, first), count,
                               count * chains->period < left};
}

struct long_runs {
    struct chains *chains;
    size_t kept;
};

static void add_key(void *context, struct string_position position) {
    struct long_runs *runs = context;
    if (runs->chains->budget >= 0)
        runs->kept += kept_of_chain(runs->chains, (struct chain_keys){position, 1, false});
}

static size_t kept_of_long_runs(struct chains *chains, const struct lookup *lookup,
                                struct keys keys) {
    struct long_runs runs = {chains, 0};
    if (keys.segment->tree.linked)
        lookup_visit_keys(lookup, keys, add_key, &runs);
    else
        while (keys.range.count && chains->budget >= 0)
            runs.kept += kept_of_chain(chains, take_chain(chains, &keys));
    return runs.kept;
}

/* How many kept occurrences start in a range of the text. With `stale`, the range is of a string,
 * and only occurrences with short runs count. */
static size_t kept_in_range(struct chains *chains, struct range range, bool stale) {
    struct scanner *scanner = &chains->search->scanner;
    struct reader *reader = &scanner->reader;
    size_t kept = 0;
    while (chains->budget >= 0) {
        struct collector next = {.capacity = 1};
        scanner_scan(scanner, range.from, range.to, &next);
        chains->budget -= RANGE_COST;
        if (!next.count)
            break;
        const size_t at = next.last.offset;
        const size_t run =
            stale ? measure(chains, reader, at, min_size(reader->length - at, KEY_BYTES))
                  : run_in_text(chains, at);
        const size_t count = stale ? 1
                                   : min_size((run - chains->length) / chains->period + 1,
                                              divide_up(range.to - at, chains->period));
        kept += stale && run == KEY_BYTES ? 0 : kept_of(chains, run, count);
        range.from = at + (count - 1) * chains->period + 1;
    }
    return kept;
}

/* The kept occurrences in unindexed ranges, less those in stale spans. A negative result wraps
 * around. */
static size_t kept_in_unindexed(struct chains *chains) {
    struct search *search = chains->search;
    const struct cover *cover = &search->text->index.cover;
    size_t kept = 0;
    for (struct range unindexed = {0, 0}; cover_next_unindexed(cover, unindexed.to, &unindexed);)
        kept += kept_in_range(chains, unindexed, false);
    for (struct link *link = cover->stale.next; link != &cover->stale; link = link->next) {
        const struct span *span = span_in_list(link);
        if (!string_is_dense(span->string))
            continue;
        scanner_use(&search->scanner, reader_of_string(&span->string->base));
        kept -=
            kept_in_range(chains, (struct range){span->offset, span->offset + span->length}, true);
    }
    scanner_use(&search->scanner, reader_of_rope(search->text->rope));
    return kept;
}

bool chains_count(struct search *search, double budget, size_t *count) {
    ASSERT(search->query->bytes && 2 * query_period(search->query) <= search->query->length);
    const dynsa_query *query = search->query;
    struct chains chains = {
        .search = search, .length = query->length, .period = query_period(query), .budget = budget};
    chains.spacing = divide_up(query->length, chains.period) * chains.period;
    for (size_t at = 0; at < sizeof chains.bytes; at++)
        chains.bytes[at] = at < chains.period ? query->bytes[at] : chains.bytes[at - chains.period];
    struct lookup lookup;
    *count = kept_of_short_runs(&chains, &lookup);
    if (!look_up_run(&chains, &lookup, KEY_BYTES))
        return false;
    for (size_t i = 0; i < lookup.count; i++)
        *count += kept_of_long_runs(&chains, &lookup, lookup.ranges[i]);
    *count += kept_in_unindexed(&chains);
    return chains.budget >= 0;
}
