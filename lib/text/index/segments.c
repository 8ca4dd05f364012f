#include "text/index/segments.h"

enum {
    STEP_SUFFIXES = TUNED(64, 3),
    /* The write buffer may have a key for so many bytes of the text, within two bounds. */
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
    struct link *const lists[] = {&segments->all,      &segments->to_insert, &segments->to_build,
                                  &segments->starved,  &segments->dead,      &segments->parked,
                                  &segments->to_remove};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        link_init(lists[i]);
    suffixes_init(&segments->array, cover->memory, DYNSA_SYMBOLS_8);
    list_append(&segments->all, &segments->write_buffer.link);
}

void segments_request(struct segments *segments, struct string *string) {
    string_seal(string);
    if (!string->starts)
        string->starts = string->length - (KEY_BYTES - 1);
    /* A short one does not wait for a build of others. */
    const bool at_once =
        !string_can_pack(string) || (string->starts < SEGMENT_WORTH && segments->sorter);
    if (string->indexed_end < string->starts && link_is_alone(&string->queue))
        requeue(at_once ? &segments->to_insert : &segments->to_build, string);
}

static void set_lapsed(struct segments *segments, struct string *string, bool lapsed) {
    segments->lapsed += (size_t)lapsed - string->lapsed;
    string->lapsed = lapsed;
}

void segments_extend(struct segments *segments, struct string *string, uint32_t indexed_end) {
    string->indexed_end = indexed_end;
    list_take_over(&segments->cover->pending, &string->pending);
    if (indexed_end < string->starts || !string->references)
        return;
    link_remove(&string->queue);
    set_lapsed(segments, string, false);
}

void segments_free_string(struct segments *segments, struct string *string) {
    cover_drop_stale(segments->cover, string);
    set_lapsed(segments, string, false);
    string_free(string);
}

static dynsa_status add_to_write_buffer(struct segments *segments, struct string *string) {
    const dynsa_status status = suffixes_add(
        &segments->array, (struct symbols){string_bytes(string, 0, string->length), string->length},
        string->starts, &string->member);
    if (status == DYNSA_OK) {
        string->member->owner = string;
        string->grave = &segments->dead;
    }
    return status;
}

dynsa_status segments_insert(struct segments *segments) {
    if (link_is_alone(&segments->to_insert))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(segments->to_insert.next);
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
        segments_extend(segments, string, member->end);
    return inserted ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

/* For a string whose keys are going. */
static void lose_keys(struct segments *segments, struct string *string) {
    if (!string->references) {
        segments_free_string(segments, string);
        return;
    }
    cover_suspend(segments->cover, string);
    set_lapsed(segments, string, string->passages != NULL);
    string->member = NULL;
    string->parts = NULL;
    string->indexed_end = 0;
    requeue(string_can_pack(string) ? &segments->to_build : &segments->to_insert, string);
}

static void leave_write_buffer(const struct member *member, void *segments) {
    lose_keys(segments, member->owner);
}

/* Its strings are few, so they are simply owed again until they are sorted. */
dynsa_status segments_flush(struct segments *segments) {
    const size_t keys = segment_keys(&segments->write_buffer, ALL_KEYS);
    const size_t share = cover_total(segments->cover, EXTENT) / BYTES_PER_BUFFERED_KEY;
    if (keys < max_size(LEAST_FLUSH, min_size(share, MOST_FLUSH)) || segments->sorter ||
        segments->failed_builds || !link_is_alone(&segments->to_insert) ||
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

/* For a string whose segments have no other. */
static void drop_segments_of(struct segments *segments, const struct string *string) {
    for (struct segment_part *part = string->parts, *next = NULL; part; part = next) {
        next = part->next;
        drop_segment(segments, part->segment);
    }
}

/* A string that shares its segment stays until all there are dead, or a merge leaves it out. */
static void bury(struct segments *segments, struct string *string) {
    struct segment *segment = string->parts->segment;
    link_remove(&string->queue);
    string->buried = true;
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
    if (link_is_alone(&segments->dead))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(segments->dead.next);
    if (string->member) {
        requeue(&segments->to_remove, string);
    } else if (string->sorting) {
        requeue(&segments->parked, string);
        if (++segments->sorter->segment->dead_parts == segments->sorter->segment->part_count)
            segments_cancel(segments);
    } else if (string->parts && segment_has_whole_strings(string->parts->segment)) {
        bury(segments, string);
    } else {
        drop_segments_of(segments, string);
        segments_free_string(segments, string);
    }
    return DYNSA_OK;
}

dynsa_status segments_remove(struct segments *segments) {
    if (link_is_alone(&segments->to_remove) || segments->cover->stale_count)
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(segments->to_remove.next);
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
        struct string *string = segment->parts[i].string;
        if (!shared)
            drop_segments_of(segments, string);
        const bool used_bridge = cover_is_bridge(segments->cover, string) && string->references;
        lose_keys(segments, string);
        while (used_bridge && string->spans.root)
            cover_remove_span(segments->cover, span_from(&string->spans, 0));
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
    suffixes_free(&segments->array, leave_write_buffer, segments);
    dynsa_pool_free(segments->workers.pool);
}
