/* Garbage collection: freeing the bytes of strings that no kept version uses.
 *
 * A string is kept for as long as any piece uses it. A collection has four stages:
 *
 *     COUNTING    walks the log's lost pieces and the ropes, and notes which granules they use
 *     WEIGHING    copies the used granules of each largely unused string to a new, compacted one
 *     MOVING      walks them again, and points their pieces at the compacted strings
 *     RELEASING   drops the index's references to the old strings, which are then freed
 *
 * Edits go on between the steps. They only cut pieces that were counted, or add new strings, and a
 * piece that is missed merely keeps its old string. */
#include "text/text.h"

enum {
    GRANULE = TUNED(256, 4),
    GARBAGE_STEP_NODES = TUNED(512, 3),
    STEP_GRANULES = TUNED(1024, 8),
    LEAST_GARBAGE = TUNED(16 << 10, 40)
};

#define UNUSED UINT32_MAX

struct usage {
    struct usage *next;
    /* Both are retained; the second is null if no byte is used. */
    struct string *string, *compacted;
    bool moves;
    /* For each granule, the greatest end of a piece that starts in it. After WEIGHING, its offset
     * in `compacted`, or UNUSED. */
    uint32_t granules[];
};

struct gc {
    enum { COUNTING, WEIGHING, MOVING, RELEASING } stage;
    struct usage *usages;
    struct usage *usage; /* that is being weighed */
    size_t at;           /* its next granule; or when releasing, the next bin of indexed ranges */
    bool weighed, any_moves;
    size_t block, piece; /* the next lost piece to walk, by its block's serial */
    size_t rope;         /* the next of the versions' ropes to walk */
    size_t removal; /* the next recent removal to walk; those are moved, but do not count as use */
    size_t height;
    struct rope *stack[66]; /* retained */
};

static size_t granule_count(const struct string *string) {
    return divide_up(string->length, GRANULE);
}

static size_t usage_size(const struct string *string) {
    return sizeof(struct usage) + granule_count(string) * sizeof(uint32_t);
}

static void drop_usage(dynsa_text *text, struct gc *gc) {
    struct usage *usage = gc->usages;
    struct string *string = usage->string;
    gc->usages = usage->next;
    text_string_of(string)->use.usage = NULL;
    string_release(usage->compacted);
    memory_free(&text->memory, usage, 1, usage_size(string));
    string_release(string);
}

void gc_end(dynsa_text *text) {
    struct gc *gc = text->compaction.gc;
    if (!gc)
        return;
    while (gc->height)
        rope_release(&text->memory, gc->stack[--gc->height]);
    while (gc->usages)
        drop_usage(text, gc);
    memory_free(&text->memory, gc, 1, sizeof *gc);
    text->compaction.gc = NULL;
}

static bool count_piece(dynsa_text *text, struct gc *gc, struct piece piece) {
    struct string *string = piece.string;
    if (string->length <= BREAK_BLOCK)
        return true;
    struct string_use *use = &text_string_of(string)->use;
    if (!use->usage) {
        use->usage = memory_alloc_zeroed(&text->memory, 1, usage_size(string));
        if (!use->usage)
            return false;
        use->usage->next = gc->usages;
        use->usage->string = string_retain(string);
        gc->usages = use->usage;
    }
    uint32_t *end = &use->usage->granules[piece.offset / GRANULE];
    if (!gc->removal && *end < piece.offset + piece.length)
        *end = piece.offset + piece.length;
    return true;
}

static void move_piece(struct piece *piece) {
    struct string *string = piece->string;
    const struct usage *usage = text_string_of(string)->use.usage;
    const uint32_t first = piece->offset / GRANULE;
    const uint32_t last = (piece->offset + piece->length - 1) / GRANULE;
    if (!usage || !usage->moves || usage->granules[first] == UNUSED ||
        usage->granules[last] - usage->granules[first] != (last - first) * GRANULE)
        return;
    piece->string = string_retain(usage->compacted);
    piece->offset = usage->granules[first] + piece->offset % GRANULE;
    string_release(string);
}

static void push(struct gc *gc, struct rope *rope, uint8_t stamp) {
    ASSERT(gc->height < COUNT_OF(gc->stack));
    if (rope && rope->stamp != stamp)
        gc->stack[gc->height++] = rope_retain(rope);
}

static void begin_walk(dynsa_text *text, struct gc *gc) {
    text->compaction.stamp = (uint8_t)(text->compaction.stamp % (SCRUB_STAMP - 1) + 1);
    gc->block = gc->piece = gc->rope = gc->removal = 0;
}

/* Pushes the next rope to walk. False once all are walked. */
static bool push_root(dynsa_text *text, struct gc *gc) {
    const uint8_t stamp = text->compaction.stamp;
    if (gc->removal == REMOVALS)
        return false;
    if (gc->rope < KEPT_ROPES) {
        push(gc, versions_kept_rope(&text->versions, gc->rope++), stamp);
    } else if (!gc->removal && text->rope && text->rope->stamp != stamp) {
        push(gc, text->rope, stamp);
    } else {
        push(gc, text->removals[gc->removal++], stamp);
    }
    return true;
}

/* The next lost piece of the log, or null once all are walked. */
static struct piece *next_lost_piece(const struct versions *versions, struct gc *gc) {
    gc->block = max_size(gc->block, versions_block_at(versions, 0)->serial);
    for (const struct log_block *block; (block = versions_block(versions, gc->block)) != NULL;
         gc->block++, gc->piece = 0)
        if (gc->piece < block->log.lost_count)
            return &block->log.lost[gc->piece++].piece;
    return NULL;
}

static bool walk_piece(dynsa_text *text, struct gc *gc, struct piece *piece) {
    if (gc->stage == COUNTING)
        return count_piece(text, gc, *piece);
    move_piece(piece);
    return true;
}

/* DYNSA_PENDING, DYNSA_OK at the end, or DYNSA_ERROR_MEMORY. */
static dynsa_status walk(dynsa_text *text, struct gc *gc) {
    for (size_t work = 0; work < GARBAGE_STEP_NODES; work++) {
        struct piece *lost = gc->rope ? NULL : next_lost_piece(&text->versions, gc);
        if (lost && !walk_piece(text, gc, lost))
            return DYNSA_ERROR_MEMORY;
        if (!lost && !gc->height && !push_root(text, gc))
            return DYNSA_OK;
        if (!gc->height)
            continue;
        struct rope *node = gc->stack[gc->height - 1];
        if (!walk_piece(text, gc, &node->piece))
            return DYNSA_ERROR_MEMORY;
        gc->height--;
        node->stamp = text->compaction.stamp;
        push(gc, node->right, node->stamp);
        push(gc, node->left, node->stamp);
        rope_release(&text->memory, node);
    }
    return DYNSA_PENDING;
}

/* Turns the ends into offsets, and returns how many bytes are used. */
static uint32_t place_granules(struct usage *usage) {
    const uint32_t length = usage->string->length;
    uint32_t used = 0;
    for (uint32_t granule = 0, covered_to = 0; granule < granule_count(usage->string); granule++) {
        covered_to = (uint32_t)max_size(covered_to, usage->granules[granule]);
        usage->granules[granule] = covered_to > granule * GRANULE ? used : UNUSED;
        used += covered_to > granule * GRANULE ? min_u32(GRANULE, length - granule * GRANULE) : 0;
    }
    return used;
}

static void copy_granules(struct gc *gc, const struct usage *usage) {
    const struct string *string = usage->string;
    const size_t end = min_size(granule_count(string), gc->at + STEP_GRANULES);
    for (; gc->at < end; gc->at++) {
        const size_t length = min_size(GRANULE, string->length - gc->at * GRANULE);
        if (usage->granules[gc->at] != UNUSED)
            string_fill(usage->compacted, usage->granules[gc->at],
                        string_bytes(string, gc->at * GRANULE, length), length);
    }
}

static dynsa_status garbage_weigh(dynsa_text *text, struct gc *gc) {
    struct usage *usage = gc->usage;
    if (!usage)
        return DYNSA_OK;
    if (!gc->weighed) {
        const uint32_t used = place_granules(usage);
        usage->moves = compaction_is_worthwhile(usage->string, used);
        if (usage->moves && used && !(usage->compacted = string_reserve(&text->strings, used)))
            return DYNSA_ERROR_MEMORY;
        gc->any_moves |= usage->moves;
        gc->weighed = true;
    }
    if (usage->compacted)
        copy_granules(gc, usage);
    if (!usage->compacted || gc->at == granule_count(usage->string)) {
        gc->usage = usage->next;
        gc->weighed = false;
        gc->at = 0;
    }
    return DYNSA_PENDING;
}

/* Drops one reference that the index has to a string that has moved: a deletion record, or a
 * span. */
static dynsa_status garbage_release(dynsa_text *text, struct gc *gc) {
    if (!gc->usages)
        return DYNSA_OK;
    struct text_string *string = text_string_of(gc->usages->string);
    if (gc->usages->moves && string->ranges) {
        deletions_redo_one(&text->deletions, string, &gc->at);
    } else if (gc->usages->moves && string->indexed.spans.root) {
        cover_remove_span(&text->index.cover, span_from(&string->indexed.spans, 0));
    } else {
        drop_usage(text, gc);
        gc->at = 0;
    }
    return DYNSA_PENDING;
}

static dynsa_status begin_collection(dynsa_text *text) {
    struct compaction *compaction = &text->compaction;
    if (compaction->garbage + text->versions.garbage <
        max_size(LEAST_GARBAGE, text->memory.used / 8))
        return DYNSA_NOT_FOUND;
    compaction->gc = memory_alloc_zeroed(&text->memory, 1, sizeof *compaction->gc);
    if (!compaction->gc)
        return DYNSA_ERROR_MEMORY;
    compaction->garbage = text->versions.garbage = 0;
    begin_walk(text, compaction->gc);
    return DYNSA_OK;
}

dynsa_status gc_step(dynsa_text *text) {
    ASSERT(!text->snapshot);
    struct gc *gc = text->compaction.gc;
    if (!gc)
        return begin_collection(text);
    const dynsa_status status = gc->stage == WEIGHING    ? garbage_weigh(text, gc)
                                : gc->stage == RELEASING ? garbage_release(text, gc)
                                                         : walk(text, gc);
    if (status == DYNSA_PENDING)
        return DYNSA_OK;
    if (status != DYNSA_OK || gc->stage == RELEASING) {
        gc_end(text);
        return status;
    }
    gc->stage += gc->stage == WEIGHING && !gc->any_moves ? 2U : 1U;
    gc->usage = gc->usages;
    if (gc->stage == MOVING) {
        text_drop_recent(text);
        begin_walk(text, gc);
    }
    return DYNSA_OK;
}
