/* Counting a simple query by the histograms of sparse segments (see sbtree/packed/histograms.h).
 *
 * Those count all positions of a segment's strings, whatever the cover says. So the occurrences
 * outside its live spans are found by a scan, and subtracted. The text that no such segment covers
 * is scanned too. */
#include "pattern/query/spellings.h"
#include "search/find/costs.h"
#include "search/find/count.h"

#include <math.h>

enum { MOST_OPENINGS = 64, MOST_PREFIXES = 64 };

/* One spelling of the query's first symbols. */
struct spelled_prefix {
    uint8_t bytes[KEY_BYTES + 4];
    uint32_t length, symbols;
};

struct segment_count {
    const dynsa_query *query;
    const struct cases *cases; /* of each symbol */
    const struct segment *segment;
    size_t count;
};

/* Writes each prefix with each case of its next symbol. Returns how many, or 0 if they do not fit.
 */
static size_t extend_prefixes(const struct segment_count *counting,
                              const struct spelled_prefix *from, size_t count,
                              struct spelled_prefix *out, size_t capacity) {
    const struct cases *cases = &counting->cases[from->symbols];
    if (count * cases->count > capacity)
        return 0;
    for (size_t i = 0; i < count * cases->count; i++) {
        const struct spelling *spelling = &cases->at[i % cases->count];
        out[i] = from[i / cases->count];
        memcpy(out[i].bytes + out[i].length, spelling->bytes, sizeof spelling->bytes);
        out[i].length += spelling->length;
        out[i].symbols++;
    }
    return count * cases->count;
}

/* Keeps the prefixes with which some key begins, and writes their ranges. SIZE_MAX if one of those
 * is longer than a key. */
static size_t keep_occurring(const struct segment *segment, struct spelled_prefix *prefixes,
                             size_t count, dynsa_range *ranges) {
    size_t kept = 0;
    for (size_t done = 0; done < count; done += SEARCHES_AT_ONCE) {
        struct prefix_search searches[SEARCHES_AT_ONCE];
        const size_t batch = min_size(count - done, SEARCHES_AT_ONCE);
        for (size_t i = 0; i < batch; i++)
            searches[i] =
                (struct prefix_search){segment->tree,
                                       {prefixes[done + i].bytes,
                                        min_u32(prefixes[done + i].length, segment_depth(segment))},
                                       {0, 0}};
        tree_prefix_ranges(searches, batch, ALL_KEYS);
        for (size_t i = 0; i < batch; i++) {
            if (!searches[i].range.count)
                continue;
            if (prefixes[done + i].length > segment_depth(segment))
                return SIZE_MAX;
            ranges[kept] = searches[i].range;
            prefixes[kept++] = prefixes[done + i];
        }
    }
    return kept;
}

/* Adds the occurrences whose key begins with `head` and follows one of the contexts. The spellings
 * that no key has are dropped whenever there are more than a few. */
static bool count_after_contexts(struct segment_count *counting, struct spelled_prefix head,
                                 struct context_set contexts) {
    enum { FEW_PREFIXES = 4 };
    const struct segment *segment = counting->segment;
    struct spelled_prefix sides[2][MOST_PREFIXES];
    dynsa_range ranges[MOST_PREFIXES];
    size_t side = 0;
    size_t count = 1;
    for (sides[0][0] = head;; side = !side) {
        const bool complete = sides[side][0].symbols == counting->query->length;
        bool too_long = false;
        for (size_t i = 0; i < count; i++)
            too_long |= sides[side][i].length > segment_depth(segment);
        if (complete || too_long || count > FEW_PREFIXES)
            count = keep_occurring(segment, sides[side], count, ranges);
        if (count == SIZE_MAX)
            return false;
        if (complete || !count)
            break;
        if (!(count = extend_prefixes(counting, sides[side], count, sides[!side], MOST_PREFIXES)))
            return false;
    }
    for (size_t i = 0; i < count; i++)
        counting->count += contexts.length ? histograms_count(&segment->histograms,
                                                              &segment->packed, ranges[i], contexts)
                                           : ranges[i].count;
    return true;
}

/* Lists the spellings of the first symbols that have at least so many bytes, or end the query.
 * Returns how many, or 0 if they are too many. */
static size_t list_openings(const struct segment_count *counting, uint32_t bytes,
                            struct spelled_prefix *openings) {
    size_t count = 1;
    openings[0] = (struct spelled_prefix){.length = 0};
    for (size_t i = 0; i < count;) {
        if (openings[i].length >= bytes || openings[i].symbols == counting->query->length) {
            i++;
            continue;
        }
        const struct spelled_prefix shorter = openings[i];
        openings[i] = openings[--count];
        const size_t added =
            extend_prefixes(counting, &shorter, 1, openings + count, MOST_OPENINGS - count);
        if (!added)
            return 0;
        count += added;
    }
    return count;
}

/* The part of an opening that lies at or after the key's start. */
static struct spelled_prefix head_of(const struct spelled_prefix *opening, uint32_t key_offset) {
    struct spelled_prefix head = {{0}, opening->length - key_offset, opening->symbols};
    memcpy(head.bytes, opening->bytes + key_offset, head.length);
    return head;
}

/* Adds the occurrences that start so many bytes before a key. Openings that go on alike after the
 * key's start share one search. */
static bool count_at_key_offset(struct segment_count *counting, uint32_t key_offset) {
    struct spelled_prefix openings[MOST_OPENINGS];
    size_t count = list_openings(counting, key_offset, openings);
    if (!count)
        return false;
    while (count) {
        const struct spelled_prefix opening = openings[count - 1];
        uint32_t values[MOST_OPENINGS];
        struct context_set contexts = {min_u32(opening.length, key_offset), 0, values};
        if (opening.length <= key_offset && opening.symbols == counting->query->length) {
            values[contexts.count++] = context_value(opening.bytes, opening.length);
            counting->count += histograms_total(&counting->segment->histograms,
                                                key_offset - opening.length, contexts);
            count--;
            continue;
        }
        const struct spelled_prefix head = head_of(&opening, key_offset);
        for (size_t i = count; i-- > 0;) {
            if (openings[i].length != opening.length || openings[i].symbols != opening.symbols ||
                memcmp(openings[i].bytes + key_offset, head.bytes, head.length) != 0)
                continue;
            values[contexts.count++] =
                key_offset ? context_value(openings[i].bytes, key_offset) : 0;
            openings[i] = openings[--count];
        }
        if (!count_after_contexts(counting, head, contexts))
            return false;
    }
    return true;
}

static size_t segment_positions(const struct segment *segment) {
    return (size_t)segment->packed.grams.count * segment->stride;
}

/* About how many of a segment's positions are in live spans. */
static size_t live_positions(const struct segment *segment) {
    return segment_keys(segment, LIVE_KEYS) * segment->stride;
}

/* Whether a segment's histograms are used. If under half of its positions are live, a scan of its
 * live spans is cheaper than one of the rest. */
static bool is_counted(const struct segment *segment) {
    return segment->histograms.state == HISTOGRAMS_READY &&
           live_positions(segment) >= segment_positions(segment) / 2;
}

/* Scans the positions of a part that are in no live span. Its last group may have some past its
 * end. */
static void scan_dead_positions(struct scanner *scanner, const struct segment_part *part,
                                struct collector *found) {
    const uint32_t stride = part->segment->stride;
    const uint32_t end = (uint32_t)divide_up(part->to, stride) * stride;
    uint32_t from = part->from;
    scanner_use(scanner, reader_of_string(&part->string->base));
    for (const struct span *span = span_from(&part->string->spans, from);
         span && span->offset < part->to; span = span_next_in_string(span)) {
        if (span->state != LIVE)
            continue;
        scanner_scan(scanner, from, span->offset, found);
        from = min_u32(span->offset + span->length, part->to);
    }
    scanner_scan(scanner, from, end, found);
}

/* Scans all of the text except the live spans of the segments that are counted. */
static void scan_uncounted(struct search *search, struct collector *found) {
    size_t from = 0;
    size_t at = 0;
    for (struct item *item = sequence_first(&search->text->index.cover.spans); item;
         item = sequence_next(item)) {
        const struct span *span = span_in_text(item);
        at += span->gap;
        const struct segment_part *part = span->string && span->state == LIVE
                                              ? segment_part_at(span->string, span->offset)
                                              : NULL;
        for (; part && part->from < span->offset + span->length; part = part->next) {
            if (!is_counted(part->segment))
                continue;
            scanner_scan(&search->scanner, from, at + minus(part->from, span->offset), found);
            from = at + min_u32(part->to - span->offset, span->length);
        }
        at += span->length;
    }
    scanner_scan(&search->scanner, from, at, found);
}

double sparse_count_cost(const struct search *search) {
    const dynsa_query *query = search->query;
    const struct index *index = &search->text->index;
    if (!query->simple || query->flags & DYNSA_WHOLE_WORD || query->length > KEY_BYTES ||
        query->route == BY_SCAN || index_is_damaged(index))
        return INFINITY;
    size_t counted = 0;
    size_t scanned = index->cover.stale_bytes;
    double cost = (double)index->cover.span_count * 2 * RANGE_COST;
    for (struct link *link = index->segments.all.next; link != &index->segments.all;
         link = link->next) {
        const struct segment *segment = segment_in_list(link);
        if (!is_counted(segment))
            continue;
        counted += live_positions(segment);
        scanned += segment_positions(segment) - live_positions(segment);
        cost += HISTOGRAMS_COST * (query->tokens ? 4 : 1) + segment->part_count * RANGE_COST;
    }
    scanned += minus(search->scanner.reader.length + index->cover.stale_bytes, counted);
    return counted ? cost + (double)scanned * byte_cost(query) : INFINITY;
}

bool sparse_count(struct search *search, size_t *count) {
    ASSERT(sparse_count_cost(search) < INFINITY || index_is_damaged(&search->text->index));
    const struct link *all = &search->text->index.segments.all;
    struct cases cases[KEY_BYTES];
    struct segment_count counting = {search->query, cases, NULL, 0};
    for (uint32_t i = 0; i < search->query->length; i++)
        if (!spellings_of_symbol(search->query, i, &cases[i]))
            return false;
    for (struct link *link = all->next; link != all; link = link->next) {
        counting.segment = segment_in_list(link);
        for (uint32_t key_offset = 0;
             is_counted(counting.segment) && key_offset < counting.segment->stride; key_offset++)
            if (!count_at_key_offset(&counting, key_offset))
                return false;
    }
    struct collector dead = scanner_collector(&search->scanner);
    struct collector others = dead;
    for (struct link *link = all->next; link != all; link = link->next) {
        const struct segment *segment = segment_in_list(link);
        for (uint32_t i = 0; is_counted(segment) && i < segment->part_count; i++)
            scan_dead_positions(&search->scanner, &segment->parts[i], &dead);
    }
    scanner_use(&search->scanner, reader_of_rope(search->text->rope));
    scan_uncounted(search, &others);
    *count = counting.count - dead.count + others.count;
    return true;
}
