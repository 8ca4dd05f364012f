/* Writing the log. A run is mostly one byte, and the time of each step two. */
#include "text/manifest/manifest.h"
#include "text/manifest/run_codes.h"

enum { WORK_AT_ONCE = TUNED(4096, 5) }; /* in steps and patches */

static void encode_changes(struct encoder *encoder, const dynsa_change *changes, size_t count) {
    varint_encode(encoder, count);
    for (size_t i = 0, end = 0; i < count; i++) {
        varint_encode(encoder, changes[i].old_offset - end);
        varint_encode(encoder, changes[i].old_length);
        varint_encode(encoder, changes[i].new_length);
        end = changes[i].old_offset + changes[i].old_length;
    }
}

static unsigned shape_of(const struct step_run *run) {
    if (run->kind == RUN_MOVING)
        return SHAPE_MOVE;
    if (run->kind == RUN_LISTED)
        return run->list && run->list->own_patches ? SHAPE_LIST_AND_PATCHES : SHAPE_LIST;
    if (!run->old_length && run->new_length <= SHAPE_REMOVES - SHAPE_INSERTS)
        return SHAPE_INSERTS + run->new_length - 1U;
    if (!run->new_length && run->old_length <= SHAPE_REPLACES - SHAPE_REMOVES)
        return SHAPE_REMOVES + run->old_length - 1U;
    return SHAPE_REPLACES;
}

/* Writes a run. The cursor is where the last run with no list has ended. */
static void encode_run(struct encoder *encoder, const struct step_run *run, size_t *cursor) {
    const unsigned shape = shape_of(run);
    const size_t end = run_has_list(run) ? *cursor : run->offset + run->old_length;
    varint_encode(encoder, shape * CODE_SHAPES + (end != *cursor ? CODE_JUMPS : 0U) +
                               (run->steps > 1 ? CODE_REPEATS : 0U));
    if (end != *cursor)
        varint_encode(encoder, end > *cursor ? 2 * (uint64_t)(end - *cursor - 1)
                                             : 2 * (uint64_t)(*cursor - end) - 1);
    if (run->steps > 1)
        varint_encode(encoder, 2 * (run->steps - 2U) + (run->kind == RUN_BACKSPACING));
    if (shape == SHAPE_REPLACES) {
        varint_encode(encoder, run->old_length);
        varint_encode(encoder, run->new_length);
    }
    if (!run_has_list(run)) {
        *cursor = run_change(run, run->steps - 1U, run->steps).new_offset + run->new_length;
        return;
    }
    const struct change_list *list = run->list;
    encode_changes(encoder, list ? list->changes : NULL, list ? list->count : 0);
    if (list && list->own_patches)
        encode_changes(encoder, list->changes + list->count, list->own_patches);
}

static bool has_microseconds(const struct log *log) {
    for (size_t i = 0; i < log->step_count; i++)
        if (log->times[i] != versions_round_time(log->times[i]))
            return true;
    return false;
}

static void encode_runs(struct encoder *encoder, const struct log *log, bool microseconds) {
    size_t cursor = 0;
    uint64_t last = 0;
    for (const struct step_run *run = log->runs; run < log->runs + log->run_count; run++) {
        encode_run(encoder, run, &cursor);
        for (size_t i = 0; run->kind != RUN_MOVING && i < run->steps; i++) {
            const int64_t time = log->times[run->first + i];
            const uint64_t units = (uint64_t)(microseconds ? time : time / 1000);
            varint_encode(encoder, units - last);
            last = units;
        }
    }
}

static void encode_block(struct plan *plan, const struct frozen_block *block, dynsa_version next) {
    struct encoder *encoder = &plan->history;
    const struct log *log = &block->log;
    const bool microseconds = has_microseconds(log);
    varint_encode(encoder, log->run_count);
    varint_encode(encoder, log->step_count);
    varint_encode(encoder, block->first - next);
    varint_encode(encoder, block->from);
    varint_encode(encoder, log->step_count - block->to);
    varint_encode(encoder, block->parent == DYNSA_NO_VERSION ? 0 : block->first - block->parent);
    varint_encode(encoder, (block->is_redo ? BLOCK_IS_REDO : 0U) +
                               (microseconds ? BLOCK_HAS_MICROSECONDS : 0U));
    encode_runs(encoder, log, microseconds);
    struct piece_encoder pieces = piece_encoder_begin(plan, true);
    for (size_t i = 0; i < log->lost_count; i++)
        piece_encoder_add(&pieces, log->lost[i].piece);
    piece_encoder_end(&pieces, encoder);
}

bool manifest_encode_log(struct manifest_writer *writer) {
    const struct snapshot *snapshot = writer->text->snapshot;
    if (!writer->block)
        varint_encode(&writer->plan->history, run_length_at(snapshot->blocks->log.runs, 0));
    for (size_t work = 0; writer->block < snapshot->block_count && work < WORK_AT_ONCE;
         writer->block++) {
        const struct frozen_block *block = &snapshot->blocks[writer->block];
        if (block->log.run_count)
            encode_block(writer->plan, block,
                         writer->block ? block[-1].first + block[-1].log.step_count : 0);
        work += block->log.step_count + block->log.patch_count;
    }
    return writer->block < snapshot->block_count;
}
