#include "text/index/segments.h"

enum {
    STEP_SUFFIXES = TUNED(64, 3),
    /* The write buffer is flushed once it has a key for every so many bytes of the text, but at no
     * fewer than LEAST_FLUSH keys and no more than MOST_FLUSH. */
    BYTES_PER_BUFFERED_KEY = 128,
    LEAST_FLUSH = TUNED(16 << 10, 150),
    MOST_FLUSH = TUNED(128 << 10, 150)
};

void segments_init(struct segments *segments, struct cover *cover, const dynsa_options *options) {
    *segments =
        (struct segments){.cover = cover,
                          .write_buffer = {.tree.linked = &segments->array.tree, .stride = 1},
                          .stride = (uint32_t)options->index_stride,
                          .batch = TUNED(32 << 20, 3200),
                          .workers = {pool_retain(options->pool), pool_size_for(options)}};
    link_init(&segments->all);
    suffixes_init(&segments->array, cover->memory, DYNSA_SYMBOLS_8);
    list_append(&segments->all, &segments->write_buffer.link);
}

void segments_request(struct segments *segments, struct indexed_string *string) {
    ASSERT(string->base.references > 0);
    string_seal(&string->base);
    if (!string->starts)
        string->starts = string->base.length - (KEY_BYTES - 1);
    /* A short string does not wait behind a build that is running. */
    const bool at_once =
        !indexed_string_can_pack(string) || (string->starts < SEGMENT_WORTH && segments->sorter);
    if (string->state == NOT_REQUESTED)
        indexed_string_set_state(string, at_once ? AWAITING_INSERT : AWAITING_SORT);
}

void segments_free_string(struct segments *segments, struct indexed_string *string) {
    ASSERT(string->base.references == 0);
    cover_drop_stale(segments->cover, string);
    indexed_string_free(string);
}

static dynsa_status add_to_write_buffer(struct segments *segments, struct indexed_string *string) {
    const dynsa_status status = suffixes_add(
        &segments->array,
        (struct symbols){string_bytes(&string->base, 0, string->base.length), string->base.length},
        string->starts, &string->member);
    if (status == DYNSA_OK)
        string->member->owner = string;
    return status;
}

dynsa_status segments_insert(struct segments *segments) {
    struct indexed_string *string = segments_first_string(segments, AWAITING_INSERT);
    if (!string)
        return DYNSA_NOT_FOUND;
    if (!string->member)
        return add_to_write_buffer(segments, string);
    struct span *span = cover_alloc_span(segments->cover);
    if (!span)
        return DYNSA_ERROR_MEMORY;
    struct member *member = string->member;
    const uint32_t from = member->end;
    const bool inserted = suffixes_insert(&segments->array, member, STEP_SUFFIXES);
    if (member->end > from)
        cover_add_stale(segments->cover, span, string, from, member->end - from);
    else
        cover_free_span(segments->cover, span);
    if (member->end == member->suffixes)
        cover_note_keys(segments->cover, string, member->end);
    return inserted ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

/* For a string whose keys are being freed: frees it too if it is unreferenced, and else queues it
 * to be indexed again. */
static void lose_keys(struct segments *segments, struct indexed_string *string) {
    if (!string->base.references) {
        segments_free_string(segments, string);
        return;
    }
    cover_suspend(segments->cover, string);
    string->member = NULL;
    string->parts = NULL;
    indexed_string_set_indexed_end(string, 0);
    indexed_string_set_state(string,
                             indexed_string_can_pack(string) ? AWAITING_SORT : AWAITING_INSERT);
}

static void leave_write_buffer(const struct member *member, void *segments) {
    lose_keys(segments, member->owner);
}

/* The write buffer is small, so its positions are simply unindexed, and scanned, until they are
 * sorted. */
dynsa_status segments_flush(struct segments *segments) {
    const size_t keys = segment_keys(&segments->write_buffer, ALL_KEYS);
    const size_t share = cover_total(segments->cover, EXTENT) / BYTES_PER_BUFFERED_KEY;
    if (keys < max_size(LEAST_FLUSH, min_size(share, MOST_FLUSH)) || segments->sorter ||
        segments->failed_builds || segments_first_string(segments, AWAITING_INSERT) ||
        !segments_can_sort(segments, keys))
        return DYNSA_NOT_FOUND;
    suffixes_free(&segments->array, leave_write_buffer, segments);
    suffixes_init(&segments->array, segments->cover->memory, DYNSA_SYMBOLS_8);
    return DYNSA_OK;
}

static void drop_segment(struct segments *segments, struct segment *segment) {
    segment_free(segments->cover->memory, segment);
    segments->count--;
}

/* Frees the segments of a string that shares none of them. */
static void drop_segments_of(struct segments *segments, const struct indexed_string *string) {
    for (struct segment_part *part = string->parts, *next = NULL; part; part = next) {
        next = part->next;
        drop_segment(segments, part->segment);
    }
}

/* Keys cannot be removed from a packed tree. So an unreferenced string stays until all strings of
 * its segment are unreferenced, or a merge leaves it out. */
static void leave_in_segment(struct segments *segments, struct indexed_string *string) {
    ASSERT(string->state == UNREFERENCED && string->parts);
    struct segment *segment = string->parts->segment;
    indexed_string_set_state(string, AWAITING_MERGE);
    segment->dead_keys += (uint32_t)divide_up(string->starts, segment->stride);
    if (++segment->dead_parts < segment->part_count)
        return;
    for (uint32_t i = 0; i < segments->merge.count; i++)
        if (segments->merge.inputs[i] == segment)
            segments_cancel(segments);
    for (uint32_t i = 0; i < segment->part_count; i++)
        segments_free_string(segments, segment->parts[i].string);
    drop_segment(segments, segment);
}

dynsa_status segments_retire(struct segments *segments) {
    if (segments_first_string(segments, UNREFERENCED_IN_SORT) &&
        !segments_first_string(segments, SORTING))
        segments_cancel(segments); /* every string of the build is unreferenced */
    struct indexed_string *string = segments_first_string(segments, UNREFERENCED);
    if (!string)
        return DYNSA_NOT_FOUND;
    if (string->member) {
        indexed_string_set_state(string, AWAITING_REMOVAL);
    } else if (string->parts && segment_has_whole_strings(string->parts->segment)) {
        leave_in_segment(segments, string);
    } else {
        drop_segments_of(segments, string);
        segments_free_string(segments, string);
    }
    return DYNSA_OK;
}

dynsa_status segments_remove(struct segments *segments) {
    struct indexed_string *string = segments_first_string(segments, AWAITING_REMOVAL);
    if (!string || segments->cover->stale_count)
        return DYNSA_NOT_FOUND;
    struct member *member = string->member;
    suffixes_remove(&segments->array, member, STEP_SUFFIXES);
    if (member->first == member->end) {
        suffixes_drop(&segments->array, member);
        segments_free_string(segments, string);
    }
    return DYNSA_OK;
}

static void retire_all(struct segments *segments) {
    segments_cancel(segments);
    while (segments_retire(segments) == DYNSA_OK) {
    }
}

static void discard(struct segments *segments, struct segment *segment) {
    const bool shared = segment->part_count > 1;
    const uint32_t count = segment->part_count;
    for (uint32_t i = 0; i < count; i++) {
        struct indexed_string *string = segment->parts[i].string;
        if (!shared)
            drop_segments_of(segments, string);
        const bool used_bridge =
            cover_is_bridge(segments->cover, string) && string->base.references;
        lose_keys(segments, string);
        if (used_bridge)
            cover_remove_spans_of(segments->cover, string);
    }
    if (shared)
        drop_segment(segments, segment);
}

void segments_discard(struct segments *segments,
                      bool (*is_discarded)(const struct segment *segment)) {
    retire_all(segments);
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next)
        if (segment_in_list(link)->tree.packed && is_discarded(segment_in_list(link))) {
            discard(segments, segment_in_list(link));
            link = &segments->all;
        }
}

void segments_free(struct segments *segments) {
    retire_all(segments);
    ASSERT(segments->count == 0);
    suffixes_free(&segments->array, leave_write_buffer, segments);
    dynsa_pool_free(segments->workers.pool);
}
