#include "text/index/marks.h"

enum { STEP_MARKS = TUNED(512, 9) };

/* Starts a sweep, and gives true, if the searches so far and those for this span would together
 * cost more than one. */
static bool sweeps(struct marker *marker, const struct span *span, bool live) {
    const struct segment_part *part = segment_part_at(span->string, span->offset);
    if (!part || marker->swept[live])
        return false;
    struct segment *segment = part->segment;
    const size_t keys = min_u32(span->length, part->to - span->offset) / segment->stride;
    if (marker->searched[live] + keys <= segment_keys(segment, ALL_KEYS) / SLOTS_PER_SEARCH ||
        !sweep_begin(&marker->sweep, marker->segments->cover->memory, segment, live))
        return false;
    marker->searched[live] = 0;
    marker->swept[live] = true;
    return true;
}

/* How many of a span's first positions one step takes. In a sparse segment it ends with a whole
 * group. */
static uint32_t step_length(const struct span *span) {
    const struct segment_part *part = segment_part_at(span->string, span->offset);
    if (!part)
        return min_u32(span->length, STEP_MARKS);
    const uint32_t end = span->offset + STEP_MARKS;
    return min_u32(span->length,
                   min_u32(part->to, end - end % part->segment->stride) - span->offset);
}

static void marks_set_live(struct marker *marker, const struct span *span, uint32_t length,
                           bool live) {
    const struct segment_part *part = segment_part_at(span->string, span->offset);
    if (!part) {
        suffixes_set_live(&marker->segments->array, span->string->member, span->offset, length,
                          live);
        return;
    }
    const dynsa_range keys = segment_part_keys(part, span->offset, span->offset + length, live);
    segment_set_live(part->segment, keys, live);
    marker->searched[live] += keys.count;
}

/* DYNSA_NOT_FOUND if a span's first keys can be marked now. Otherwise it does one step towards
 * allocating the marks of their stored tree. */
static dynsa_status prepare(const struct marker *marker, const struct span *span) {
    const struct segment_part *part = segment_part_at(span->string, span->offset);
    if (!part || packed_is_markable(&part->segment->packed))
        return DYNSA_NOT_FOUND;
    return packed_prepare_marks(&part->segment->packed, marker->segments->cover->memory)
               ? DYNSA_OK
               : DYNSA_ERROR_MEMORY;
}

dynsa_status marks_clear(struct marker *marker) {
    ASSERT(!marker->sweep.segment);
    struct cover *cover = marker->segments->cover;
    if (link_is_alone(&cover->pending)) {
        marker->searched[true] = 0;
        return DYNSA_NOT_FOUND;
    }
    /* Takes the newest, so that the rest of a long span comes next, and is joined to the part that
     * went live. */
    struct span *span = span_in_list(cover->pending.previous);
    struct indexed_string *string = span->string;
    if (span->offset >= string->indexed_end) {
        link_remove(&span->link);
        list_append(&string->pending, &span->link);
        return DYNSA_OK;
    }
    struct span *stale = span_from(&string->stale, span->offset);
    const bool unmarked = stale && stale->offset <= span->offset;
    if (!unmarked && sweeps(marker, span, true))
        return DYNSA_OK;
    uint32_t count = unmarked ? span->length : step_length(span);
    if (stale)
        count = min_u32(count, stale->offset + (unmarked ? stale->length : 0) - span->offset);
    if (!cover_split_pending(cover, span, count) ||
        (unmarked && !cover_cut_stale(cover, stale, span->offset, count)))
        return DYNSA_ERROR_MEMORY;
    if (!unmarked)
        marks_set_live(marker, span, count, true);
    cover_make_live(cover, span);
    marker->swept[true] = false;
    return DYNSA_OK;
}

dynsa_status marks_set(struct marker *marker) {
    ASSERT(!marker->sweep.segment);
    struct cover *cover = marker->segments->cover;
    if (link_is_alone(&cover->stale)) {
        marker->searched[false] = 0;
        marker->swept[false] = false;
        return DYNSA_NOT_FOUND;
    }
    struct span *span = span_in_list(cover->stale.next);
    const dynsa_status status = prepare(marker, span);
    if (status != DYNSA_NOT_FOUND)
        return status;
    if (sweeps(marker, span, false))
        return DYNSA_OK;
    const uint32_t count = step_length(span);
    marks_set_live(marker, span, count, false);
    marker->swept[false] = false;
    (void)cover_cut_stale(cover, span, span->offset, count);
    return DYNSA_OK;
}
