#include "text/index/sorter.h"

#include "base/steps.h"

/* Fewer keys than this are sorted before a thread could have helped. */
enum { WORKER_WORTH = TUNED(32 << 10, 100) };

static unsigned workers_for(struct workers workers, uint32_t keys) {
    return keys < WORKER_WORTH ? 0 : workers.count;
}

size_t sorter_bytes(struct workers workers, uint32_t keys) {
    return sizeof(struct sorter) + build_bytes(keys, workers_for(workers, keys));
}

struct sorter *sorter_new(struct memory *memory, struct workers workers, struct segment *segment) {
    struct sorter *sorter = memory_alloc(memory, 1, sizeof *sorter);
    if (!sorter)
        return NULL;
    const unsigned count = workers_for(workers, segment->packed.grams.count);
    *sorter =
        (struct sorter){.segment = segment, .job = {.step = build_step, .context = &sorter->build}};
    build_begin(&sorter->build, memory, &segment->packed, count);
    if (count && workers.pool)
        sorter->pool = workers.pool;
    else if (count && pool_open(&sorter->own, sorter->build.strand_count))
        sorter->pool = &sorter->own;
    return sorter;
}

void sorter_free(struct sorter *sorter) {
    if (!sorter)
        return;
    if (sorter->started)
        pool_cancel(sorter->pool, &sorter->job);
    if (sorter->pool == &sorter->own)
        pool_close(&sorter->own);
    if (sorter->build.stage == BUILD_DONE)
        COUNT_STEPS(sorted, sorter->segment->packed.grams.count);
    build_end(&sorter->build);
    memory_free(sorter->build.memory, sorter, 1, sizeof *sorter);
}

/* Loads some more of the stored strings that are to be sorted, since the sort reads them
 * unchecked. False once all are loaded. */
static bool check_strings(struct sorter *sorter) {
    for (; sorter->part < sorter->segment->part_count; sorter->part++, sorter->checked = 0) {
        const struct segment_part *part = &sorter->segment->parts[sorter->part];
        const uint32_t from = part->from + sorter->checked;
        const uint32_t length = min_u32(part->to + KEY_BYTES - 1 - from, TUNED(512 << 10, 100));
        if (part->string->base.checker && length) {
            (void)string_bytes(&part->string->base, from, length);
            sorter->checked += length;
            return true;
        }
    }
    return false;
}

dynsa_status sorter_step(struct sorter *sorter) {
    struct build *build = &sorter->build;
    if (check_strings(sorter))
        return DYNSA_OK;
    if (sorter->started && !pool_wait(sorter->pool, &sorter->job, 0))
        return DYNSA_PENDING;
    sorter->started = false;
    if (sorter->strands) {
        sorter->strands -= !build_step(build, sorter->strands - 1);
        return DYNSA_OK;
    }
    if (build->stage != BUILD_DONE && !build_advance(build))
        return DYNSA_ERROR_MEMORY;
    if (build->stage == BUILD_DONE)
        return DYNSA_NOT_FOUND;
    sorter->started = sorter->pool && pool_start(sorter->pool, &sorter->job, build_strands(build));
    sorter->strands = sorter->started ? 0 : build_strands(build);
    return DYNSA_OK;
}

void sorter_wait(struct sorter *sorter, uint64_t deadline) {
    if (sorter && sorter->started)
        (void)pool_wait(sorter->pool, &sorter->job, deadline);
}
