#include "search/live/blocks.h"

enum { BLOCK_STARTS = TUNED(8192, 16) };

static void weigh(struct block *block) {
    const bool counted = block->state == COUNTED;
    sequence_set_weights(&block->item,
                         (struct weights){{block->length, counted ? block->matches : 0, !counted}});
}

static bool add_block(struct blocks *blocks, struct item *next, size_t length) {
    struct block *block = memory_alloc(blocks->memory, 1, sizeof *block);
    if (!block)
        return false;
    *block = (struct block){.length = length, .state = OUTDATED};
    link_init(&block->edited);
    sequence_insert(&blocks->all, &block->item, next);
    weigh(block);
    return true;
}

static void remove_block(struct blocks *blocks, struct block *block) {
    sequence_remove(&blocks->all, &block->item);
    link_remove(&block->edited);
    memory_free(blocks->memory, block, 1, sizeof *block);
}

bool blocks_init(struct blocks *blocks, struct memory *memory, size_t length) {
    *blocks = (struct blocks){.memory = memory};
    link_init(&blocks->edited);
    return add_block(blocks, NULL, length + 1);
}

static void free_below(struct memory *memory, struct item *item) {
    if (!item)
        return;
    free_below(memory, item->child[0]);
    free_below(memory, item->child[1]);
    memory_free(memory, item, 1, sizeof(struct block));
}

void blocks_free(struct blocks *blocks) {
    free_below(blocks->memory, blocks->all.root);
}

static bool blocks_split(struct blocks *blocks, struct block *block, size_t length) {
    ASSERT(length > 0 && length < block->length);
    if (!add_block(blocks, sequence_next(&block->item), block->length - length))
        return false;
    block->length = length;
    weigh(block);
    return true;
}

void blocks_edit(struct blocks *blocks, size_t offset, size_t old_length, size_t new_length) {
    ASSERT(offset + old_length < sequence_subtree_weight(blocks->all.root, STARTS));
    size_t start = 0;
    struct block *block = block_of(sequence_at(&blocks->all, STARTS, offset, &start));
    size_t tail = block->state == EDITED ? block->tail : SIZE_MAX;
    while (start + block->length <= offset + old_length) {
        struct block *next = block_of(sequence_next(&block->item));
        tail = next->state == EDITED ? next->tail : SIZE_MAX;
        block->length += next->length;
        remove_block(blocks, next);
    }
    block->head = min_size(block->state == EDITED ? block->head : SIZE_MAX, offset - start);
    block->tail = min_size(tail, start + block->length - offset - old_length);
    block->length = block->length - old_length + new_length;
    if (block->state != EDITED)
        list_append(&blocks->edited, &block->edited);
    block->state = EDITED;
    weigh(block);
}

static void outdate(struct block *block) {
    if (block->state != COUNTED)
        return;
    block->state = OUTDATED;
    weigh(block);
}

/* Outdates an edited block, and those that depend on what it changed. */
static void outdate_neighbours(struct blocks *blocks, struct counter *counter) {
    struct block *edited = CONTAINER_OF(blocks->edited.next, struct block, edited);
    const size_t start = sequence_weight_before(&edited->item, STARTS);
    const struct range change = {start + edited->head, start + edited->length - edited->tail};
    const bool plain = !counter->query->regex;
    const struct range affected =
        plain ? counter_affected(counter, change)
              : (struct range){minus(change.from, blocks->ahead), change.to + blocks->behind + 1};
    link_remove(&edited->edited);
    edited->state = OUTDATED;
    size_t end = start;
    for (struct item *item = sequence_previous(&edited->item); item && end >= affected.from;
         item = sequence_previous(item)) {
        if (plain || end + block_of(item)->ahead >= change.from)
            outdate(block_of(item));
        end -= block_of(item)->length;
    }
    end = start + edited->length;
    for (struct item *item = sequence_next(&edited->item); item && end <= affected.to;
         item = sequence_next(item)) {
        outdate(block_of(item));
        end += block_of(item)->length;
    }
}

/* The first block that is not counted, or null. A very short one is joined with the next. */
static struct block *blocks_next_outdated(struct blocks *blocks, size_t shortest) {
    size_t before = 0;
    struct block *block = block_of(sequence_at(&blocks->all, UNCOUNTED, 0, &before));
    struct block *next = block ? block_of(sequence_next(&block->item)) : NULL;
    if (next && block->length < shortest) {
        block->length += next->length;
        remove_block(blocks, next);
        weigh(block);
    }
    return block;
}

static void blocks_record(struct blocks *blocks, struct block *block, const struct count *count) {
    block->state = COUNTED;
    block->matches = count->matches;
    block->ahead = count->ahead;
    weigh(block);
    blocks->ahead = max_size(blocks->ahead, count->ahead);
    blocks->behind = max_size(blocks->behind, count->behind);
    struct block *next = block_of(sequence_next(&block->item));
    if (next && !carry_equals(next->carry, count->carry)) {
        next->carry = count->carry;
        outdate(next);
    }
}

dynsa_status blocks_step(struct blocks *blocks, struct counter *counter, size_t offset) {
    if (!link_is_alone(&blocks->edited)) {
        outdate_neighbours(blocks, counter);
        return DYNSA_OK;
    }
    struct block *block = blocks_next_outdated(blocks, BLOCK_STARTS / 4);
    const size_t start = block ? sequence_weight_before(&block->item, STARTS) : 0;
    if (!block || start + min_size(block->length, BLOCK_STARTS) > offset)
        return DYNSA_NOT_FOUND;
    if (block->length > BLOCK_STARTS + BLOCK_STARTS / 2 &&
        !blocks_split(blocks, block, BLOCK_STARTS))
        return DYNSA_ERROR_MEMORY;
    struct count count;
    const dynsa_status status =
        counter_count(counter, (struct range){start, start + block->length}, block->carry, &count);
    if (status != DYNSA_OK || count.end == start)
        return status;
    if (count.end < start + block->length && !blocks_split(blocks, block, count.end - start))
        return DYNSA_ERROR_MEMORY;
    blocks_record(blocks, block, &count);
    return DYNSA_OK;
}
