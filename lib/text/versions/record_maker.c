/* The idle task that makes deletion records from the versions. */
#include "text/versions/deletions.h"
#include "text/versions/version_reader.h"

enum {
    SHORTEST_INDEXED_RANGE = TUNED(256, 6),
    LONGEST_CONTEXT = TUNED(1024, 16),
    STEP_RECORDS = TUNED(64, 2) /* indexed ranges and edit contexts that one call adds */
};

struct record_maker {
    struct deletions *deletions;
    struct segments *segments;
    struct version_reader past;
    struct reader version;
};

/* The starts from `at` to the end of its piece, or to `end`. If they are enough for an indexed
 * range, the result has a string, and leaves out the last KEY_BYTES - 1 of the piece. */
static struct piece find_indexed_range(struct reader *version, size_t at, size_t end) {
    struct piece piece = reader_piece(version, at, end - at + KEY_BYTES - 1);
    const size_t deep = minus(piece.length, KEY_BYTES - 1);
    if (deep < SHORTEST_INDEXED_RANGE || piece.string->has_copies || reader_has_failed(version))
        return (struct piece){.length = (uint32_t)min_size(piece.length, end - at)};
    piece.length = (uint32_t)deep;
    return piece;
}

static dynsa_status record_context(struct record_maker *maker, size_t starts,
                                   size_t before_change) {
    struct deletions *deletions = maker->deletions;
    const size_t rest = maker->version.length - deletions->position;
    const struct edit_context context = {.position = deletions->position,
                                         .length = (uint16_t)min_size(starts + KEY_BYTES - 1, rest),
                                         .starts = (uint16_t)starts,
                                         .before_change = (uint16_t)before_change,
                                         .step = (uint16_t)deletions->step,
                                         .steps = 1,
                                         .kind = RUN_LISTED};
    if (!deletions_add_context(deletions, &deletions->unfinished->pages[CHANGE_CONTEXTS], context,
                               &maker->version))
        return DYNSA_ERROR_MEMORY;
    deletions->position += starts;
    return DYNSA_OK;
}

/* Records a piece as an indexed range. DYNSA_NOT_FOUND if its string must get keys first;
 * DYNSA_PENDING if this call asked for them. */
static dynsa_status record_indexed_range(struct record_maker *maker, struct piece piece) {
    struct deletions *deletions = maker->deletions;
    struct indexed_string *string = indexed_string_of(piece.string);
    if (piece.offset >= string->indexed_end) {
        const bool asked = string->state != NOT_REQUESTED;
        segments_request(maker->segments, string);
        return asked ? DYNSA_NOT_FOUND : DYNSA_PENDING;
    }
    piece.length = min_u32(piece.length, string->indexed_end - piece.offset);
    piece.length = min_u32(piece.length, BIN_BYTES - piece.offset % BIN_BYTES);
    if (!deletions_add_indexed_range(deletions, deletions->unfinished,
                                     (struct indexed_range){.step = deletions->step,
                                                            .piece = piece,
                                                            .position = deletions->position}))
        return DYNSA_ERROR_MEMORY;
    deletions->position += piece.length;
    return DYNSA_OK;
}

/* Records the next starts of a change's range. */
static dynsa_status record_range(struct record_maker *maker, dynsa_match range) {
    const size_t from = maker->deletions->position;
    const size_t end = range.offset + range.length;
    const size_t limit = min_size(end, from + LONGEST_CONTEXT);
    struct piece run = {0};
    size_t at = max_size(from, range.offset);
    version_reader_expect(&maker->past, from, min_size(end - from, BIN_BYTES) + KEY_BYTES);
    for (; at < limit && !(run = find_indexed_range(&maker->version, at, end)).string;)
        at += run.length;
    if (at > from || !run.string)
        return record_context(maker, min_size(at, limit) - from, minus(range.offset, from));
    return record_indexed_range(maker, run);
}

static void note_recorded(struct deletions *deletions, struct deletion_records *records,
                          size_t from, size_t to) {
    struct log_block *block = records->block;
    records->reached = records->side == OLD_SIDE ? to : from;
    deletions_count_owed(deletions, block);
    if (block->owed_steps || !log_is_full(&block->log) || to < block->to)
        return;
    for (size_t kind = 0; kind < PAGE_KINDS; kind++)
        context_page_fit(records->pages[kind], deletions->memory);
}

/* Goes on with the step that is being recorded change by change. */
static dynsa_status record_changes(struct record_maker *maker) {
    struct deletions *deletions = maker->deletions;
    struct deletion_records *records = deletions->unfinished;
    const struct version step = {records->block, deletions->step};
    const struct changes changes = step_changes(step);
    maker->version = version_reader_turn(&maker->past, step_place(step, records->side));
    for (size_t added = 0; deletions->change < changes.count;) {
        const dynsa_match range =
            change_side(changes_at(changes, deletions->change), records->side);
        deletions->position = max_size(deletions->position, minus(range.offset, KEY_BYTES - 1));
        if (deletions->position >= range.offset + range.length) {
            deletions->change++;
            continue;
        }
        const dynsa_status status = record_range(maker, range);
        if (status == DYNSA_PENDING || (status == DYNSA_OK && ++added == STEP_RECORDS))
            return DYNSA_OK;
        if (status != DYNSA_OK)
            return status;
    }
    deletions->unfinished = NULL;
    note_recorded(deletions, records, step.index, step.index + 1);
    return DYNSA_OK;
}

struct edit_context context_of_stretch(struct stretch stretch, size_t length) {
    const size_t position = minus(stretch.range.offset, KEY_BYTES - 1);
    const size_t end = stretch.range.offset + stretch.range.length;
    return (struct edit_context){.position = position,
                                 .length =
                                     (uint16_t)(min_size(end + KEY_BYTES - 1, length) - position),
                                 .starts = (uint16_t)(end - position),
                                 .before_change = (uint16_t)(stretch.range.offset - position),
                                 .step = (uint16_t)stretch.from,
                                 .steps = (uint16_t)(stretch.to - stretch.from),
                                 .kind = (uint8_t)stretch.kind};
}

static dynsa_status record_stretch(struct record_maker *maker, struct deletion_records *records,
                                   struct stretch stretch) {
    struct reader longest =
        version_reader_turn(&maker->past, stretch_place(records->block, stretch));
    const struct edit_context context = context_of_stretch(stretch, longest.length);
    const enum page_kind kind = page_kind_of_stretch(stretch, records->side);
    version_reader_expect(&maker->past, context.position, context.length);
    if (!deletions_add_context(maker->deletions, &records->pages[kind], context, &longest))
        return DYNSA_ERROR_MEMORY;
    note_recorded(maker->deletions, records, stretch.from, stretch.to);
    return DYNSA_OK;
}

static bool touches_current(const struct versions *versions, struct log_block *block,
                            enum side side, struct stretch stretch) {
    const struct version nearest = side == OLD_SIDE
                                       ? (struct version){block, stretch.to - 1}
                                       : version_parent((struct version){block, stretch.from});
    return stretch.kind != RUN_LISTED && version_equals(nearest, versions->current);
}

/* Finds the next steps of a block to record. False if it has none but deferred ones. */
static bool choose_steps(const struct versions *versions, struct log_block *block, enum side *side,
                         struct stretch *stretch) {
    const struct range unrecorded = deletions_unrecorded(block);
    const size_t split = max_size(block->path_end, unrecorded.from);
    if (unrecorded.from < split) {
        *side = OLD_SIDE;
        *stretch = stretch_first(&block->log, unrecorded.from, split);
        if (!touches_current(versions, block, *side, *stretch))
            return true;
    }
    if (split >= unrecorded.to)
        return false;
    *side = NEW_SIDE;
    *stretch = stretch_last(&block->log, split, unrecorded.to);
    return !touches_current(versions, block, *side, *stretch);
}

/* The block whose steps are recorded next; null if all queued steps are deferred. */
static struct log_block *choose_block(const struct versions *versions, enum side *side,
                                      struct stretch *stretch) {
    struct deletions *deletions = versions->deletions;
    while (!link_is_alone(&deletions->unrecorded)) {
        struct log_block *block =
            CONTAINER_OF(deletions->unrecorded.previous, struct log_block, unrecorded);
        if (choose_steps(versions, block, side, stretch))
            return block;
        deletions->owed_steps -= block->owed_steps;
        block->owed_steps = 0;
        link_remove(&block->unrecorded);
        list_append(&deletions->deferred, &block->unrecorded);
    }
    return NULL;
}

static struct deletion_records *records_of(struct deletions *deletions, struct log_block *block,
                                           enum side side) {
    struct deletion_records *records = block->records[side];
    if (records)
        return records;
    records = block->records[side] = memory_alloc(deletions->memory, 1, sizeof *records);
    if (records)
        *records = (struct deletion_records){
            .block = block, .side = side, .reached = side == OLD_SIDE ? 0 : block->to};
    return records;
}

dynsa_status deletions_record_some(const struct versions *versions, struct segments *segments) {
    struct deletions *deletions = versions->deletions;
    struct deletion_records *records = deletions->unfinished;
    struct stretch stretch = {0};
    if (!records) {
        enum side side = OLD_SIDE;
        struct log_block *block = choose_block(versions, &side, &stretch);
        if (!block)
            return DYNSA_NOT_FOUND;
        records = records_of(deletions, block, side);
        if (!records)
            return DYNSA_ERROR_MEMORY;
        deletions->unfinished = stretch.to - stretch.from == 1 ? records : NULL;
        deletions->step = stretch.from;
        deletions->change = deletions->position = 0;
    }
    struct record_maker maker = {.deletions = deletions, .segments = segments};
    version_reader_open(&maker.past, versions, versions->memory);
    const dynsa_status status =
        deletions->unfinished ? record_changes(&maker) : record_stretch(&maker, records, stretch);
    version_reader_close(&maker.past);
    return status;
}
