#include "text/snapshot.h"

#include "text/text.h"

#include <string.h>

static bool has_planned_segment(const struct segments *segments) {
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next)
        if (segment_in_list(link)->planned)
            return true;
    return false;
}

/* Null if memory runs out. */
static void *copy_of_array(struct memory *memory, const void *array, size_t count, size_t size) {
    void *copy = memory_alloc(memory, count, size);
    return copy && count ? memcpy(copy, array, count * size) : copy;
}

static bool freeze_blocks(struct snapshot *snapshot, const struct versions *versions) {
    struct memory *memory = versions->memory;
    struct log *last = &snapshot->last;
    *last = versions_last_block(versions)->log;
    last->runs = copy_of_array(memory, last->runs, last->run_count, sizeof *last->runs);
    last->times = copy_of_array(memory, last->times, last->step_count, sizeof *last->times);
    last->lost = copy_of_array(memory, last->lost, last->lost_count, sizeof *last->lost);
    snapshot->block_count = versions->block_count;
    snapshot->blocks = memory_alloc(memory, snapshot->block_count, sizeof *snapshot->blocks);
    if (!last->runs || !last->times || !last->lost || !snapshot->blocks)
        return false;
    for (size_t i = 0; i < snapshot->block_count; i++) {
        const struct log_block *block = versions_block_at(versions, i);
        snapshot->blocks[i] =
            (struct frozen_block){block->log,  block->first, version_number(block->parent),
                                  block->from, block->to,    tree_is_redo(block)};
    }
    snapshot->blocks[snapshot->block_count - 1].log = *last;
    return true;
}

bool snapshot_begin(dynsa_text *text) {
    ASSERT(!text->snapshot && !text->edited && !atomic_load(&text->unread));
    struct memory *memory = &text->memory;
    struct versions *versions = &text->versions;
    if (!versions_anchor_at(versions, versions->current, versions->now.rope))
        return false;
    struct snapshot *snapshot = text->snapshot = memory_alloc(memory, 1, sizeof *snapshot);
    if (!snapshot)
        return false;
    const bool needs_spans = has_planned_segment(&text->index.segments);
    *snapshot =
        (struct snapshot){.cover = &text->index.cover,
                          .process = system_process(),
                          .has_spans = !needs_spans,
                          .current = {versions->now.number, rope_retain(versions->now.rope)},
                          .next_number = versions->next_number,
                          .version_count = versions->count,
                          .span_capacity = needs_spans ? text->index.cover.span_count : 0,
                          .note_length = text->note_length};
    system_mutex_init(&snapshot->copying);
    snapshot->spans = memory_alloc(memory, snapshot->span_capacity, sizeof *snapshot->spans);
    snapshot->note = copy_of_array(memory, text->note, text->note_length, 1);
    if (!freeze_blocks(snapshot, versions) || !snapshot->spans || !snapshot->note) {
        snapshot_end(text);
        return false;
    }
    if (text->typed)
        string_seal(text->typed);
    log_writer_end_copies(&versions->writer);
    versions->pinned = true;
    return true;
}

void snapshot_end(dynsa_text *text) {
    struct memory *memory = &text->memory;
    struct snapshot *snapshot = text->snapshot;
    if (!snapshot)
        return;
    text->versions.pinned = false;
    if (snapshot->process == system_process())
        system_mutex_destroy(&snapshot->copying);
    const struct log *last = &snapshot->last;
    memory_free(memory, last->runs, last->run_count, sizeof *last->runs);
    memory_free(memory, last->times, last->step_count, sizeof *last->times);
    memory_free(memory, last->lost, last->lost_count, sizeof *last->lost);
    memory_free(memory, snapshot->blocks, snapshot->block_count, sizeof *snapshot->blocks);
    rope_release(memory, snapshot->current.rope);
    memory_free(memory, snapshot->spans, snapshot->span_capacity, sizeof *snapshot->spans);
    memory_free(memory, snapshot->note, snapshot->note_length, 1);
    memory_free(memory, snapshot, 1, sizeof *snapshot);
    text->snapshot = NULL;
}

/* How many of a span's first positions are live in segments that are saved. */
static uint32_t saved_length(const struct span *span) {
    uint32_t covered_to = 0;
    for (const struct segment_part *part = span->state == LIVE && span->string ? span->string->parts
                                                                               : NULL;
         part && part->segment->planned; part = part->next)
        covered_to = part->to;
    return min_u32(span->length, (uint32_t)minus(covered_to, span->offset));
}

static void copy_spans(struct snapshot *snapshot) {
    size_t gap = 0;
    for (struct item *item = sequence_first(&snapshot->cover->spans); item;
         item = sequence_next(item)) {
        const struct span *span = span_in_text(item);
        const uint32_t length = saved_length(span);
        gap += span->gap;
        if (length) {
            snapshot->spans[snapshot->span_count++] =
                (struct frozen_span){gap, {&span->string->base, span->offset, length}};
            gap = 0;
        }
        gap += span->length - length;
    }
}

void snapshot_copy_spans(struct snapshot *snapshot) {
    if (!snapshot || atomic_load(&snapshot->has_spans))
        return;
    /* In the child of a fork, the lock may be held by a worker that no longer exists. No copy is
     * needed there, since the child does not continue the save. */
    if (snapshot->process == system_process())
        system_mutex_lock(&snapshot->copying);
    else if (!system_mutex_try_lock(&snapshot->copying))
        return;
    if (!atomic_load(&snapshot->has_spans))
        copy_spans(snapshot);
    atomic_store(&snapshot->has_spans, true);
    system_mutex_unlock(&snapshot->copying);
}
