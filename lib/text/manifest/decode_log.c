/* Reading the log. Every offset and length is checked here, so that nothing else has to. */
#include "text/manifest/manifest.h"
#include "text/manifest/run_codes.h"

/* The limits of a saved block, which are above those of the blocks that any build makes. */
enum { MOST_BLOCK_RUNS = 1024, MOST_BLOCK_STEPS = 32768 };

struct log_decoder {
    struct decoder *decoder;
    struct versions *versions;
    const struct string_table *table;
    size_t length;      /* of the text after the runs so far */
    dynsa_version next; /* the number after those of the steps so far */
    size_t kept;        /* how many versions the blocks so far keep */

    /* Of the block that is being read. */
    struct log *log;
    size_t steps;
    size_t parent_length; /* that of the next step's parent; SIZE_MAX if any will do */
    size_t cursor;
    uint64_t lost, time, time_unit;
};

dynsa_change manifest_decode_change(struct decoder *decoder, dynsa_change last, bool is_first) {
    const size_t ends[] = {last.old_offset + last.old_length, last.new_offset + last.new_length};
    const size_t gap =
        (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT - max_size(ends[0], ends[1]));
    dynsa_change change = {.old_offset = ends[0] + gap, .new_offset = ends[1] + gap};
    change.old_length = (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT - change.old_offset);
    change.new_length = (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT - change.new_offset);
    decoder_require(decoder, (gap || is_first) && (change.old_length || change.new_length));
    return change;
}

/* Decodes changes to a text of this length, into `out` if that is not null. Returns its length
 * after them. */
static size_t decode_changes(struct decoder *decoder, size_t length, size_t count,
                             dynsa_change *out) {
    dynsa_change last = {0};
    for (size_t i = 0; i < count && decoder_is_ok(decoder); i++) {
        last = manifest_decode_change(decoder, last, !i);
        if (out)
            out[i] = last;
    }
    const size_t tail = length - last.old_offset - last.old_length;
    const size_t end = last.new_offset + last.new_length;
    return decoder_require(decoder, tail <= length && tail <= DYNSA_TEXT_LIMIT - end) ? end + tail
                                                                                      : 0;
}

static void decode_list(struct log_decoder *job, struct step_run *run, bool has_patches) {
    struct decoder *decoder = job->decoder;
    const size_t count = varint_decode_count(decoder);
    run_set_length(run, job->length);
    if (!decoder_require(decoder,
                         count ? run->steps == 1 : run->kind == RUN_LISTED && !has_patches) ||
        !count)
        return;
    struct decoder ahead = *decoder;
    if (has_patches)
        (void)decode_changes(&ahead, job->length, count, NULL);
    const size_t patches = has_patches ? varint_decode_count(&ahead) : 0;
    struct change_list *list = change_list_new(job->versions->memory, count, patches, job->length);
    if (!decoder_require_memory(decoder, list != NULL))
        return;
    run_set_length(run, decode_changes(decoder, job->length, count, list->changes));
    if (has_patches && decoder_require(decoder, patches && varint_decode_count(decoder) == patches))
        decoder_require(decoder, run_length(run) == decode_changes(decoder, job->length, patches,
                                                                   list->changes + count));
    if (!decoder_is_ok(decoder)) {
        change_list_free(job->versions->memory, list);
        return;
    }
    change_list_finish(list);
    job->lost += list->lost_before[has_patches ? patches : count];
    run->list = list;
}

static void decode_lengths(struct decoder *decoder, struct step_run *run, unsigned shape,
                           bool backspaces) {
    if (shape == SHAPE_REPLACES) {
        run->old_length = (uint16_t)varint_decode(decoder, UINT16_MAX);
        run->new_length = (uint16_t)varint_decode(decoder, UINT16_MAX);
    } else if (shape >= SHAPE_REMOVES) {
        run->old_length = (uint16_t)(shape - SHAPE_REMOVES + 1);
    } else {
        run->new_length = (uint16_t)(shape - SHAPE_INSERTS + 1);
    }
    if (run->old_length && run->new_length)
        run->kind = RUN_REPLACING;
    else if (run->old_length)
        run->kind = backspaces ? RUN_BACKSPACING : RUN_DELETING;
    else
        run->kind = RUN_TYPING;
    decoder_require(decoder, (run->old_length || run->new_length) &&
                                 (run->kind != RUN_REPLACING || run->steps == 1));
}

/* Checks and sets where a run lies. `end` is that of the first step's old range. */
static void place_decoded_run(struct log_decoder *job, struct step_run *run, uint64_t end) {
    const size_t removed = (size_t)run->steps * run->old_length;
    const size_t inserted = (size_t)run->steps * run->new_length;
    const size_t before = run->kind == RUN_BACKSPACING ? removed : run->old_length;
    if (!decoder_require(job->decoder, end >= before && end <= job->length &&
                                           removed - before <= job->length - end &&
                                           inserted <= DYNSA_TEXT_LIMIT - (job->length - removed)))
        return;
    run->offset = (size_t)end - run->old_length;
    run_set_length(run, job->length - removed + inserted);
    job->cursor = (size_t)end - before + inserted;
    job->lost += removed;
}

static void decode_times(struct log_decoder *job, const struct step_run *run) {
    struct decoder decoder = *job->decoder; /* a copy, which the compiler keeps in registers */
    int64_t *times = job->log->times + job->log->step_count - run->steps;
    uint64_t time = job->time;
    for (size_t i = 0; i < run->steps; i++) {
        time += varint_decode(&decoder, UINT64_MAX);
        times[i] = (int64_t)(time * job->time_unit);
    }
    job->time = time;
    *job->decoder = decoder;
}

static void decode_run(struct log_decoder *job) {
    struct decoder *decoder = job->decoder;
    const unsigned code = (unsigned)varint_decode(decoder, SHAPE_COUNT * CODE_SHAPES - 1);
    const unsigned shape = code / CODE_SHAPES;
    uint64_t end = job->cursor;
    if (code & CODE_JUMPS) {
        const uint64_t jump = varint_decode(decoder, 2 * (uint64_t)DYNSA_TEXT_LIMIT);
        end = jump % 2 ? end - jump / 2 - 1 : end + jump / 2 + 1;
    }
    const uint64_t more =
        code & CODE_REPEATS ? 2 + varint_decode(decoder, (uint64_t)2 * MOST_BLOCK_STEPS) : 0;
    struct step_run run = {.list = NULL, .steps = (uint16_t)(1 + more / 2)};
    const bool is_step = shape != SHAPE_MOVE;
    if (!decoder_require(decoder, job->lost >> RUN_LOST_BITS == 0) ||
        (is_step && !decoder_require(decoder, run.steps <= job->steps - job->log->step_count &&
                                                  (job->parent_length == job->length ||
                                                   job->parent_length == SIZE_MAX))))
        return;
    run_set_lost(&run, job->lost);
    run_set_kind(&run, is_step ? RUN_LISTED : RUN_MOVING);
    if (shape >= SHAPE_LIST) {
        decode_list(job, &run, shape == SHAPE_LIST_AND_PATCHES);
    } else {
        decode_lengths(decoder, &run, shape, more % 2);
        place_decoded_run(job, &run, end);
    }
    if (!decoder_is_ok(decoder))
        return;
    log_add_run(job->log, run);
    job->length = run_length(&run);
    if (is_step) {
        job->parent_length = run_length(&run);
        decode_times(job, &run);
    }
}

static void decode_lost(struct log_decoder *job) {
    struct piece_decoder pieces =
        piece_decoder_begin(job->decoder, job->table, job->versions->writer.strings);
    while (log_lost_length(job->log) < job->lost && decoder_is_ok(job->decoder)) {
        const struct piece piece =
            piece_decoder_next(&pieces, job->lost - log_lost_length(job->log));
        if (piece.string)
            decoder_require_memory(job->decoder,
                                   log_add_lost(job->log, job->versions->memory, piece));
    }
    piece_decoder_end(&pieces);
}

/* Adds a block to the log and the tree, and returns how many runs it has. */
static size_t decode_block_head(struct log_decoder *job) {
    struct decoder *decoder = job->decoder;
    struct versions *versions = job->versions;
    const bool is_first = !versions->block_count;
    const size_t runs = (size_t)varint_decode(
        decoder, min_size(MOST_BLOCK_RUNS, (size_t)(decoder->end - decoder->at)));
    const size_t count = (size_t)varint_decode(
        decoder, min_size(MOST_BLOCK_STEPS, (size_t)(decoder->end - decoder->at)));
    const dynsa_version first =
        job->next + varint_decode(decoder, versions->next_number - job->next);
    const size_t from = (size_t)varint_decode(decoder, is_first ? count : 0);
    const size_t to = count - (size_t)varint_decode(decoder, count);
    const dynsa_version back = varint_decode(decoder, is_first || !to ? 0 : first);
    const uint64_t flags = varint_decode(decoder, BLOCK_FLAGS);
    const struct version parent =
        back ? versions_find(versions, first - back) : (struct version){0};
    if (!decoder_require(decoder, runs && count <= versions->next_number - first &&
                                      (is_first ? from < to : !to || parent.block)))
        return 0;
    struct log_block *block = versions_add_block(versions, first);
    if (!decoder_require_memory(decoder,
                                block && log_reserve(&block->log, versions->memory, runs, count)))
        return 0;
    block->from = from;
    block->to = to;
    if (parent.block)
        tree_attach(block, parent);
    if (parent.block && flags & BLOCK_IS_REDO)
        tree_make_redo(block);
    job->next = first + count;
    job->kept += to - from;
    job->log = &block->log;
    job->steps = count;
    job->parent_length = parent.block ? place_length(version_place(parent)) : SIZE_MAX;
    job->cursor = 0;
    job->lost = job->time = 0;
    job->time_unit = flags & BLOCK_HAS_MICROSECONDS ? 1 : 1000;
    return runs;
}

static void decode_block(struct log_decoder *job) {
    for (size_t runs = decode_block_head(job); runs && decoder_is_ok(job->decoder); runs--)
        decode_run(job);
    if (decoder_is_ok(job->decoder) &&
        decoder_require(job->decoder, job->log->step_count == job->steps))
        decode_lost(job);
}

void manifest_decode_log(struct versions *versions, const struct string_table *table,
                         struct decoder *decoder) {
    ASSERT(!versions->block_count);
    struct log_decoder job = {.decoder = decoder, .versions = versions, .table = table};
    job.length = (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT);
    do
        decode_block(&job);
    while (decoder_is_ok(decoder) && decoder->at < decoder->end);
    const struct version current = decoder_is_ok(decoder)
                                       ? versions_find(versions, versions->now.number)
                                       : (struct version){0};
    const size_t length = rope_length(versions->now.rope);
    if (!decoder_require(decoder, current.block && job.kept == versions->count &&
                                      job.length == length &&
                                      place_length(version_place(current)) == length)) {
        versions_clear(versions);
        return;
    }
    struct log_block *first = versions_block_at(versions, 0);
    versions->oldest = (struct version){first, first->from};
    versions->anchor = current;
    versions->anchor_rope = rope_retain(versions->now.rope);
    versions_set_current(versions, current);
    for (size_t i = 0; i < versions->block_count; i++)
        deletions_queue(versions->deletions, versions_block_at(versions, i));
}
