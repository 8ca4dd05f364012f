/* Choosing the suffixes that will cover a gap. A position whose next KEY_BYTES bytes lie in one
 * piece gets the suffix of that piece's string. The others get suffixes of a bridge: a new string
 * that is a copy of the text across the seams. */
#include "buffer/reader.h"
#include "text/index/index.h"

#include <dynsa/text.h>

enum {
    /* A gap this short at the cursor is left; scanning it is quick. */
    DEFERRED_GAP = TUNED(2048, 6),
    /* A shorter piece is bridged, unless its string has keys already. */
    SHORTEST_OWN_PIECE = TUNED(128, 14),
    STEP_BRIDGE = TUNED(2048, 12), /* positions bridged in one step */
    MANY_UNINDEXED_RANGES =
        TUNED(512, 6), /* past this, many seams share one bridge, which is sorted in bulk */
    LONGEST_BRIDGE = TUNED(16 << 20, 500)
};

/* The positions from `at` on, up to `limit` of them, that can all be covered by their own piece's
 * suffixes, or that all cannot. The result has a string only in the first case. */
static struct piece find_own_suffixes(const struct rope *rope, size_t at, size_t limit) {
    size_t start = 0;
    const struct piece piece = rope_piece_at(rope, at, &start);
    const uint32_t offset = piece.offset + (uint32_t)(at - start);
    const size_t rest = start + piece.length - at;
    const struct indexed_string *string = indexed_string_of(piece.string);
    const bool usable = piece.length >= SHORTEST_OWN_PIECE || string->indexed_end;
    const size_t with_keys = usable ? minus(rest, KEY_BYTES - 1) : 0;
    if (!with_keys)
        return (struct piece){.length = (uint32_t)min_size(rest, limit)};
    /* If the same bytes of a string are in the text twice, its suffixes can cover only one of the
     * copies. */
    const struct span *span = span_from(&string->spans, offset);
    const bool taken = span && span->offset <= offset;
    if (span)
        limit = min_size(limit, span->offset + (taken ? span->length : 0) - offset);
    return (struct piece){taken ? NULL : piece.string, offset,
                          (uint32_t)min_size(with_keys, limit)};
}

static dynsa_status close_bridge(struct index *index) {
    if (!index->bridge)
        return DYNSA_NOT_FOUND;
    if (index->bridge->base.references > 1)
        segments_request(&index->segments, index->bridge);
    index_drop_bridge(index);
    return DYNSA_OK;
}

static dynsa_status assign_bridge(struct index *index, const struct rope *rope, struct span *next,
                                  size_t from, uint32_t count) {
    /* The text's last positions have short keys, which only the write buffer can hold. They get a
     * bridge of their own, which ends with the text. */
    const size_t with_context = minus(rope->length - from, KEY_BYTES - 1);
    if (!with_context && close_bridge(index) == DYNSA_OK)
        return DYNSA_OK;
    if (with_context)
        count = (uint32_t)min_size(count, with_context);
    if (!index->bridge)
        index->bridge = indexed_string_of(string_open(&index->bridges));
    struct indexed_string *bridge = index->bridge;
    const uint32_t length = (uint32_t)min_size(count + KEY_BYTES - 1, rope->length - from);
    uint8_t *bytes = bridge ? string_extend(&bridge->base, length) : NULL;
    if (!bytes)
        return DYNSA_ERROR_MEMORY;
    const uint32_t offset = bridge->base.length - length;
    if (!cover_add_pending(&index->cover, next, bridge, offset, count)) {
        bridge->base.length = offset;
        return DYNSA_ERROR_MEMORY;
    }
    struct reader reader = reader_of_rope(rope);
    reader_copy(&reader, from, length, bytes);
    bridge->starts = offset + count;
    const bool more = count == STEP_BRIDGE || index->cover.unindexed_count > MANY_UNINDEXED_RANGES;
    if (!more || !with_context || bridge->base.length > LONGEST_BRIDGE - STEP_BRIDGE - KEY_BYTES)
        close_bridge(index);
    return DYNSA_OK;
}

static dynsa_status assign_start(struct index *index, const struct rope *rope, struct span *next,
                                 struct range gap) {
    struct piece run = find_own_suffixes(rope, gap.from, gap.to - gap.from);
    if (run.string) {
        struct indexed_string *string = indexed_string_of(run.string);
        if (!cover_add_pending(&index->cover, next, string, run.offset, run.length))
            return DYNSA_ERROR_MEMORY;
        segments_request(&index->segments, string);
        return DYNSA_OK;
    }
    const size_t limit = min_size(gap.to, gap.from + STEP_BRIDGE);
    size_t end = gap.from;
    while (!run.string && (end += run.length) < limit)
        run = find_own_suffixes(rope, end, limit - end);
    return assign_bridge(index, rope, next, gap.from, (uint32_t)(min_size(end, limit) - gap.from));
}

dynsa_status index_assign_gap(struct index *index, const struct rope *rope) {
    ASSERT(rope_length(rope) == cover_total(&index->cover, EXTENT));
    struct range gap;
    /* After edits all over the text, the next one is not likely to be where the last one was. */
    if (index->cover.unindexed_count > MANY_UNINDEXED_RANGES)
        index->cursor = NO_CURSOR;
    struct span *next = cover_find_gap(&index->cover, 0, &gap);
    if (next && next->gap <= DEFERRED_GAP && gap.from <= index->cursor && index->cursor <= gap.to) {
        index->cover.deferred = gap;
        next = cover_find_gap(&index->cover, next->gap, &gap);
    }
    if (!next)
        return close_bridge(index);
    if (rope->length > TUNED(DYNSA_INDEX_LIMIT, 50000))
        return DYNSA_ERROR_LIMIT;
    return assign_start(index, rope, next, gap);
}
