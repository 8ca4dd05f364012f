#include "text/snapshot.h"

#include "text/text.h"

#include <string.h>

static bool has_planned_segment(const struct segments *segments) {
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next)
        if (segment_in_list(link)->planned)
            return true;
    return false;
}

bool snapshot_begin(dynsa_text *text) {
    ASSERT(!text->snapshot && !text->edited);
    struct memory *memory = &text->memory;
    struct snapshot *snapshot = text->snapshot = memory_alloc(memory, 1, sizeof *snapshot);
    if (!snapshot)
        return false;
    const bool has_spans = has_planned_segment(&text->index.segments);
    *snapshot = (struct snapshot){.versions = &text->versions,
                                  .cover = &text->index.cover,
                                  .process = system_process(),
                                  .copied[SPANS] = !has_spans,
                                  .current = text->versions.current,
                                  .next_number = text->versions.next_number,
                                  .step_count = text->versions.count,
                                  .span_capacity = has_spans ? text->index.cover.span_count : 0,
                                  .note_length = text->note_length};
    system_mutex_init(&snapshot->copying);
    snapshot->steps = memory_alloc(memory, snapshot->step_count, sizeof *snapshot->steps);
    snapshot->spans = memory_alloc(memory, snapshot->span_capacity, sizeof *snapshot->spans);
    snapshot->note = memory_alloc(memory, snapshot->note_length, 1);
    if (!snapshot->steps || !snapshot->spans || !snapshot->note) {
        snapshot_end(text);
        return false;
    }
    if (text->note_length)
        memcpy(snapshot->note, text->note, text->note_length);
    if (text->typed)
        string_seal(text->typed);
    versions_pin(&text->versions);
    return true;
}

void snapshot_end(dynsa_text *text) {
    struct memory *memory = &text->memory;
    struct snapshot *snapshot = text->snapshot;
    if (!snapshot)
        return;
    versions_unpin(&text->versions);
    if (snapshot->process == system_process())
        system_mutex_destroy(&snapshot->copying);
    memory_free(memory, snapshot->steps, snapshot->step_count, sizeof *snapshot->steps);
    memory_free(memory, snapshot->spans, snapshot->span_capacity, sizeof *snapshot->spans);
    memory_free(memory, snapshot->note, snapshot->note_length, 1);
    memory_free(memory, snapshot, 1, sizeof *snapshot);
    text->snapshot = NULL;
}

static void copy_steps(struct snapshot *snapshot) {
    enum { AHEAD = 16 };
    for (size_t i = 0; i < snapshot->step_count; i++) {
        const struct version *version = versions_at(snapshot->versions, i);
        if (i + AHEAD < snapshot->step_count)
            prefetch_bytes(versions_at(snapshot->versions, i + AHEAD), sizeof *version);
        snapshot->steps[i] = (struct frozen_step){
            version,          version->parent,
            version->changes, version->change_count,
            version->on_path, version->parent && version->parent->redo == version};
    }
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

void snapshot_copy(struct snapshot *snapshot, enum snapshot_part part) {
    if (!snapshot || atomic_load(&snapshot->copied[part]))
        return;
    /* In the child of a fork, the lock may be held by a worker that no longer exists. No copy is
     * needed there, since the child does not continue the save. */
    if (snapshot->process == system_process())
        system_mutex_lock(&snapshot->copying);
    else if (!system_mutex_try_lock(&snapshot->copying))
        return;
    if (!atomic_load(&snapshot->copied[part]))
        (part == STEPS ? copy_steps : copy_spans)(snapshot);
    atomic_store(&snapshot->copied[part], true);
    system_mutex_unlock(&snapshot->copying);
}
