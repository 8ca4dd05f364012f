#include "find/search.h"

static size_t count_in_string(struct scanner *scanner, const struct span *span, size_t last) {
    struct collector found = scanner_collector(scanner);
    const size_t end = span->offset + span->length;
    scanner_use(scanner, reader_of_bytes(span->string->bytes, span->string->length));
    scan(scanner, end - min_size(last, span->length), end, &found);
    return found.count;
}

/* The suffixes of the lookup that cover nothing. */
static size_t count_idle(struct search *search) {
    const struct cover *cover = &search->text->index.cover;
    const size_t margin = search->lookup.margin;
    size_t count = 0;
    for (struct link *link = cover->stale.next; link != &cover->stale; link = link->next)
        count += count_in_string(&search->scanner, span_in_list(link), SIZE_MAX);
    for (struct item *item = margin ? sequence_first(&cover->spans) : NULL; item;
         item = item_next(item))
        if (span_in_text(item)->length && span_in_text(item)->state == LIVE)
            count += count_in_string(&search->scanner, span_in_text(item), margin);
    scanner_use(&search->scanner, reader_of_rope(search->text->rope));
    return count;
}

size_t indexed_count(struct search *search) {
    const struct cover *cover = &search->text->index.cover;
    const struct lookup *lookup = &search->lookup;
    struct collector owed = scanner_collector(&search->scanner);
    for (struct stretch debt = {0, 0}; cover_next_debt(cover, debt.to, lookup->margin, &debt);)
        scan(&search->scanner, debt.from, debt.to, &owed);
    return owed.count + (lookup->suffixes ? lookup->suffixes - count_idle(search) : 0);
}

struct starts {
    const struct lookup *lookup;
    struct stretch range;
    bool will_read;
    size_t *at;
    size_t count;
};

static void note_start(void *context, const struct string *string, uint32_t offset) {
    struct starts *starts = context;
    const size_t shift = starts->lookup->shift;
    size_t position = 0;
    if (!cover_locate(string, offset, starts->lookup->margin, &position) ||
        position < starts->range.from + shift || position >= starts->range.to + shift)
        return;
    if (starts->will_read)
        PREFETCH(string->bytes + offset);
    starts->at[starts->count++] = position - shift;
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

/* Sorts values below `limit`, by radix. Returns the one of the two arrays that has the result. */
static const size_t *sort(size_t *values, size_t *spare, size_t count, size_t limit) {
    enum { FEW = TUNED(32, 3), BITS = 9, DIGITS = 1 << BITS };
    if (count <= FEW) {
        sort_few(values, count);
        return values;
    }
    for (unsigned shift = 0; (uint64_t)limit >> shift; shift += BITS) {
        uint32_t next[DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++)
            next[(values[i] >> shift) % DIGITS + 1]++;
        for (size_t digit = 1; digit < DIGITS; digit++)
            next[digit] += next[digit - 1];
        for (size_t i = 0; i < count; i++)
            spare[next[(values[i] >> shift) % DIGITS]++] = values[i];
        size_t *sorted = spare;
        spare = values;
        values = sorted;
    }
    return values;
}

/* The next starts from `from` on that the lookup cannot have; an empty range at `to` if none. */
static struct stretch next_debt(const struct search *search, size_t from, size_t to) {
    const size_t shift = search->lookup.shift;
    struct stretch debt;
    if (!cover_next_debt(&search->text->index.cover, from + shift, search->lookup.margin, &debt))
        return (struct stretch){to, to};
    return (struct stretch){min_size(debt.from - shift, to), min_size(debt.to - shift, to)};
}

static void merge(struct search *search, const size_t *starts, size_t count, struct stretch range,
                  struct collector *collector) {
    const size_t *end = starts + count;
    const bool verify = search->lookup.verify || search->query->tokens;
    while (range.from < range.to && !collector_full(collector)) {
        const struct stretch debt = next_debt(search, range.from, range.to);
        for (; starts < end && *starts < debt.from && !collector_full(collector); starts++)
            if (verify)
                scan(&search->scanner, *starts, *starts + 1, collector);
            else
                collect(collector, *starts, search->query->length);
        scan(&search->scanner, debt.from, debt.to, collector);
        range.from = debt.to;
    }
}

bool indexed_collect(struct search *search, struct stretch range, struct collector *collector) {
    enum { ON_STACK = TUNED(256, 4) };
    const struct lookup *lookup = &search->lookup;
    struct memory scratch = memory_open(search->text->memory.allocator);
    size_t few[2 * ON_STACK];
    size_t *room = few;
    if (lookup->suffixes > ON_STACK)
        room = memory_take(&scratch, lookup->suffixes, 2 * sizeof *room);
    if (!room)
        return false;
    struct starts starts = {lookup, range,
                            lookup->verify || search->query->tokens || collector->words, room, 0};
    lookup_visit(lookup, note_start, &starts);
    merge(search, sort(room, room + starts.count, starts.count, range.to), starts.count, range,
          collector);
    if (room != few)
        memory_give(&scratch, room, lookup->suffixes, 2 * sizeof *room);
    return true;
}
