#include "search/find/planner.h"

/* Counts the occurrences in stale spans of dense segments. The lookup has their keys, but they are
 * not in the text. */
static size_t count_stale(struct search *search) {
    const struct cover *cover = &search->text->index.cover;
    struct scanner *scanner = &search->scanner;
    struct collector found = scanner_collector(scanner);
    for (struct link *link = cover->stale.next; link != &cover->stale; link = link->next) {
        const struct span *span = span_in_list(link);
        if (!string_is_dense(span->string))
            continue;
        scanner_use(scanner, reader_of_string(&span->string->base));
        scanner_scan(scanner, span->offset, span->offset + span->length, &found);
    }
    scanner_use(scanner, reader_of_rope(search->text->rope));
    return found.count;
}

static void count_live(void *count, struct string_position position) {
    *(size_t *)count += span_live_at(position.string, position.offset) != NULL;
}

size_t indexed_count(struct search *search) {
    ASSERT(search->state == LOOKED_UP && planner_can_count_keys(search));
    const struct cover *cover = &search->text->index.cover;
    const struct lookup *lookup = &search->lookup;
    struct collector scanned = scanner_collector(&search->scanner);
    for (struct range unindexed = {0, 0}; cover_next_unindexed(cover, unindexed.to, &unindexed);)
        scanner_scan(&search->scanner, unindexed.from, unindexed.to, &scanned);
    size_t count = scanned.count;
    for (size_t i = 0; lookup->sparse && i < lookup->count; i++)
        if (lookup->ranges[i].segment->stride > 1)
            lookup_visit_keys(lookup, lookup->ranges[i], count_live, &count);
    const size_t dense = lookup->keys - lookup->sparse;
    return count + (dense && cover->stale_count ? dense - count_stale(search) : dense);
}

struct starts {
    const struct lookup *lookup;
    struct range range;
    bool will_read;
    /* The last position that was listed; verifying it covers `taken` positions. */
    struct string_position last;
    uint32_t taken;
    size_t *at;
    size_t count;
};

static void note_start(void *context, struct string_position position) {
    struct starts *starts = context;
    if (position.offset - starts->last.offset < starts->taken &&
        position.string == starts->last.string)
        return;
    const size_t shift = starts->lookup->shift;
    const struct span *span = span_live_at(position.string, position.offset);
    if (!span)
        return;
    const size_t in_text = span_position(span, position.offset);
    if (in_text < starts->range.from + shift || in_text >= starts->range.to + shift)
        return;
    if (starts->will_read)
        PREFETCH(position.string->base.bytes + position.offset);
    starts->last = position;
    starts->taken = min_u32(starts->lookup->spread, span->offset + span->length - position.offset);
    starts->at[starts->count++] = in_text - shift;
}

static void sort_few(size_t *values, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const size_t value = values[i];
        size_t at = i;
        for (; at && values[at - 1] > value; at--)
            values[at] = values[at - 1];
        values[at] = value;
    }
}

const size_t *indexed_sort_offsets(size_t *values, size_t *spare, size_t count, size_t limit) {
    enum {
        FEW_OFFSETS = TUNED(32, 3),
        OFFSET_DIGIT_BITS = 9,
        OFFSET_DIGITS = 1 << OFFSET_DIGIT_BITS
    };
    if (count <= FEW_OFFSETS) {
        sort_few(values, count);
        return values;
    }
    for (unsigned shift = 0; (uint64_t)limit >> shift; shift += OFFSET_DIGIT_BITS) {
        uint32_t next[OFFSET_DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++)
            next[(values[i] >> shift) % OFFSET_DIGITS + 1]++;
        for (size_t digit = 1; digit < OFFSET_DIGITS; digit++)
            next[digit] += next[digit - 1];
        for (size_t i = 0; i < count; i++)
            spare[next[(values[i] >> shift) % OFFSET_DIGITS]++] = values[i];
        size_t *sorted = spare;
        spare = values;
        values = sorted;
    }
    return values;
}

/* The next range of starts, from `from` on, for which the lookup can have no key. If there is none,
 * an empty range at `to`. */
static struct range next_unindexed(const struct search *search, size_t from, size_t to) {
    const size_t shift = search->lookup.shift;
    struct range unindexed;
    if (!cover_next_unindexed(&search->text->index.cover, from + shift, &unindexed))
        return (struct range){to, to};
    return (struct range){min_size(unindexed.from - shift, to), min_size(unindexed.to - shift, to)};
}

static void merge(struct search *search, const size_t *starts, size_t count, struct range range,
                  struct collector *collector) {
    const size_t *end = starts + count;
    const bool verify = planner_verifies(search);
    while (range.from < range.to && !collector_full(collector)) {
        const struct range unindexed = next_unindexed(search, range.from, range.to);
        for (; starts < end && *starts < unindexed.from && !collector_full(collector); starts++)
            if (verify)
                scanner_scan(&search->scanner, *starts,
                             min_size(*starts + search->lookup.spread,
                                      starts + 1 < end ? min_size(starts[1], unindexed.from)
                                                       : unindexed.from),
                             collector);
            else
                collector_add(collector, *starts, search->query->length);
        scanner_scan(&search->scanner, unindexed.from, unindexed.to, collector);
        range.from = unindexed.to;
    }
}

bool indexed_collect(struct search *search, struct range range, struct collector *collector) {
    ASSERT(search->state == LOOKED_UP);
    enum { ON_STACK = TUNED(256, 4) };
    const struct lookup *lookup = &search->lookup;
    struct memory scratch = memory_open(search->text->memory.allocator);
    size_t few[2 * ON_STACK];
    size_t *room = few;
    if (lookup->most > ON_STACK)
        room = memory_alloc(&scratch, lookup->most, 2 * sizeof *room);
    if (!room)
        return false;
    struct starts starts = {.lookup = lookup,
                            .range = range,
                            .will_read = planner_verifies(search) || collector->words,
                            .at = room};
    lookup_visit(lookup, note_start, &starts);
    merge(search, indexed_sort_offsets(room, room + starts.count, starts.count, range.to),
          starts.count, range, collector);
    if (room != few)
        memory_free(&scratch, room, lookup->most, 2 * sizeof *room);
    return true;
}
