/* Sorting strings in bulk, and as much of them as the memory limit allows.
 *
 * A build takes a third more memory than the tree that it leaves. Where only the tree would fit,
 * the string is sorted in parts, each as long as the room that is left allows. */
#include "text/index/segments.h"

enum { MOST_STRINGS = TUNED(8192, 40) };

/* 1/RESERVED_SHARE of the memory limit is kept for edits. No part is sorted with less than
 * 1/SMALLEST_SHARE of it. */
enum { RESERVED_SHARE = 16, SMALLEST_SHARE = 64 };

size_t segments_room(const struct segments *segments) {
    const struct memory *memory = segments->cover->memory;
    return minus(memory->limit - memory->used, memory->limit / RESERVED_SHARE);
}

static uint32_t choose_stride(const struct segments *segments, size_t positions) {
    if (segments->stride)
        return segments->stride;
    uint32_t stride = 1;
    while (stride < DYNSA_STRIDE_LIMIT &&
           packed_bytes((uint32_t)divide_up(positions, stride)) > segments_room(segments) / 9 * 8)
        stride++;
    return stride;
}

/* How many of so many keys can be sorted now; 0 if too few to be worth a segment. */
static uint32_t keys_that_fit(const struct segments *segments, uint32_t wanted) {
    size_t bytes = segments_room(segments);
    for (unsigned i = 0; i < segments->failed_builds; i++)
        bytes -= bytes / 4;
    if (sorter_bytes(segments->workers, wanted) <= bytes)
        return wanted;
    if (bytes < segments->cover->memory->limit / SMALLEST_SHARE)
        return 0;
    uint32_t fitting = 0;
    for (uint32_t too_many = wanted; too_many - fitting > 1;) {
        const uint32_t middle = fitting + (too_many - fitting) / 2;
        if (sorter_bytes(segments->workers, middle) <= bytes)
            fitting = middle;
        else
            too_many = middle;
    }
    return fitting;
}

bool segments_can_sort(const struct segments *segments, size_t keys) {
    return keys <= INT32_MAX && keys_that_fit(segments, (uint32_t)keys) == keys;
}

bool segments_start_sorting(struct segments *segments, const struct extent *extents, uint32_t count,
                            uint32_t stride) {
    ASSERT(!segments->sorter && !segments->merge.count);
    struct memory *memory = segments->cover->memory;
    struct segment *segment = segment_new(memory, extents, count, stride);
    segments->sorter = segment ? sorter_new(memory, segments->workers, segment) : NULL;
    if (!segments->sorter)
        segment_free(memory, segment);
    return segments->sorter != NULL;
}

static dynsa_status start(struct segments *segments, const struct extent *extents, uint32_t count,
                          uint32_t stride) {
    if (!segments_start_sorting(segments, extents, count, stride))
        return DYNSA_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        indexed_string_set_state(extents[i].string, SORTING);
    return DYNSA_OK;
}

static dynsa_status start_alone(struct segments *segments, struct indexed_string *string) {
    ASSERT(string->state == AWAITING_SORT && indexed_string_can_pack(string) && !string->member);
    const uint32_t stride =
        string->parts ? string->parts->segment->stride : choose_stride(segments, string->starts);
    const uint32_t left = string->starts - string->indexed_end;
    const uint32_t keys = keys_that_fit(segments, (uint32_t)divide_up(left, stride));
    if (keys) {
        const uint32_t to = string->indexed_end + min_u32(keys * stride, left);
        return start(segments, &(struct extent){string, string->indexed_end, to}, 1, stride);
    }
    indexed_string_set_state(string, OVER_LIMIT);
    segments->room_refused = segments_room(segments);
    segments->failed_builds = 0;
    return DYNSA_OK;
}

static dynsa_status start_together(struct segments *segments, uint32_t count, uint32_t stride) {
    struct memory *memory = segments->cover->memory;
    struct extent *extents = memory_alloc(memory, count, sizeof *extents);
    struct indexed_string *string = segments_first_string(segments, AWAITING_SORT);
    for (uint32_t i = 0; extents && i < count; i++, string = indexed_string_next(string))
        extents[i] = (struct extent){string, 0, string->starts};
    const dynsa_status status =
        extents ? start(segments, extents, count, stride) : DYNSA_ERROR_MEMORY;
    memory_free(memory, extents, count, sizeof *extents);
    return status;
}

/* Starts a build for the strings that wait. Short ones are sorted together, and a long one alone.
 * If together they are too few for a segment, they go into the write buffer. */
static dynsa_status begin_build(struct segments *segments) {
    uint32_t count = 0;
    size_t positions = 0;
    struct indexed_string *first = segments_first_string(segments, AWAITING_SORT);
    ASSERT(first);
    for (const struct indexed_string *string = first; string;
         string = indexed_string_next(string)) {
        const size_t more = positions + string->starts;
        if (string->parts || string->starts >= segments->batch / 8 || count == MOST_STRINGS ||
            positions >= segments->batch ||
            (positions >= SEGMENT_WORTH &&
             !segments_can_sort(segments, more / choose_stride(segments, more) + count + 1)))
            break;
        positions = more;
        count++;
    }
    const uint32_t stride = choose_stride(segments, positions);
    if (count > 1 && positions >= SEGMENT_WORTH &&
        segments_can_sort(segments, positions / stride + count))
        return start_together(segments, count, stride);
    if (first->parts || first->starts >= SEGMENT_WORTH)
        return start_alone(segments, first);
    for (; count && first->starts < SEGMENT_WORTH; count--) {
        indexed_string_set_state(first, AWAITING_INSERT);
        first = segments_first_string(segments, AWAITING_SORT);
    }
    return DYNSA_OK;
}

/* Ends the build, and returns its segment, whether or not that is complete. */
static struct segment *end_sorting(struct segments *segments) {
    struct segment *segment = segments->sorter->segment;
    sorter_free(segments->sorter);
    segments->sorter = NULL;
    string_states_move_all(&segments->cover->strings, SORTING, AWAITING_SORT, LIST_FRONT);
    string_states_move_all(&segments->cover->strings, UNREFERENCED_IN_SORT, UNREFERENCED,
                           LIST_BACK);
    return segment;
}

void segments_cancel(struct segments *segments) {
    struct memory *memory = segments->cover->memory;
    segment_free(memory, segments->sorter ? end_sorting(segments) : segments->merge.output);
    sweep_end(&segments->merge.sweep, memory);
    segments->merge = (struct merge){0};
}

bool segments_adopt(struct segments *segments, struct segment *segment) {
    struct link spans;
    link_init(&spans);
    if (!cover_alloc_spans(segments->cover, &spans, segment->part_count))
        return false;
    list_append(&segments->all, &segment->link);
    segments->count++;
    for (struct segment_part *part = segment->parts; part < segment->parts + segment->part_count;
         part++) {
        struct indexed_string *string = part->string;
        struct span *span = span_in_list(spans.next);
        link_remove(&span->link);
        *(part->from ? &segment_part_at(string, part->from - 1)->next : &string->parts) = part;
        cover_add_stale(segments->cover, span, string, part->from, part->to - part->from);
        cover_note_keys(segments->cover, string, part->to);
    }
    return true;
}

static dynsa_status publish_segment(struct segments *segments) {
    if (!segments_adopt(segments, segments->sorter->segment))
        return DYNSA_ERROR_MEMORY;
    (void)end_sorting(segments);
    return DYNSA_OK;
}

static dynsa_status continue_build(struct segments *segments) {
    if (sorter_is_orphan(segments->sorter)) {
        segments_cancel(segments);
        return DYNSA_OK;
    }
    dynsa_status status = sorter_step(segments->sorter);
    if (status == DYNSA_NOT_FOUND && segments->merge.count) {
        segments->merge.output = end_sorting(segments);
        return DYNSA_OK;
    }
    if (status == DYNSA_NOT_FOUND && (status = publish_segment(segments)) == DYNSA_OK)
        segments->failed_builds = 0;
    if (status == DYNSA_ERROR_MEMORY)
        segments_cancel(segments);
    return status;
}

dynsa_status segments_build(struct segments *segments) {
    if (!segments->sorter && segments_room(segments) / 2 > segments->room_refused)
        string_states_move_all(&segments->cover->strings, OVER_LIMIT, AWAITING_SORT, LIST_BACK);
    if (!segments->sorter && !segments_first_string(segments, AWAITING_SORT))
        return segments_first_string(segments, OVER_LIMIT) ? DYNSA_ERROR_LIMIT : DYNSA_NOT_FOUND;
    const dynsa_status status = segments->sorter ? continue_build(segments) : begin_build(segments);
    if (status != DYNSA_ERROR_MEMORY || !segments->cover->memory->capped)
        return status;
    segments->failed_builds++;
    return DYNSA_OK;
}

dynsa_status segments_make_histograms(struct segments *segments) {
    struct memory *memory = segments->cover->memory;
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next) {
        struct segment *segment = segment_in_list(link);
        struct histograms *histograms = &segment->histograms;
        const bool due = histograms->state == NO_HISTOGRAMS && !segments->sorter &&
                         histograms_are_worthwhile(&segment->packed) &&
                         histograms_build_bytes(&segment->packed) <= segments_room(segments);
        if (due || histograms->state == HISTOGRAMS_BEGUN)
            return histograms_build_step(histograms, &segment->packed, memory) || memory->capped
                       ? DYNSA_OK
                       : DYNSA_ERROR_MEMORY;
    }
    return DYNSA_NOT_FOUND;
}
