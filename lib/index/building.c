/* Sorting long strings in bulk, and as much of them as the memory limit allows.
 *
 * A build takes a third more memory than the tree that it leaves. Where only the tree would fit,
 * the string is sorted in parts, each as long as the room that is left allows. */
#include "index/shards.h"

/* Every query searches every shard, so only a few strings of middling length get their own. */
enum { SHARD_ALWAYS = TUNED(2 << 20, 400), FEW_SHARDS = TUNED(6, 2) };

/* These shares of the limit: what is kept for edits, and the least that a part is worth. */
enum { SPARED_SHARE = 16, SMALLEST_SHARE = 64 };

static size_t room(const struct shards *shards) {
    const struct memory *memory = shards->cover->memory;
    return minus(memory->limit - memory->used, memory->limit / SPARED_SHARE);
}

static uint32_t choose_stride(const struct shards *shards, const struct string *string) {
    if (string->parts || shards->stride)
        return string->parts ? string->parts->shard->stride : shards->stride;
    uint32_t stride = 1;
    while (stride < DYNSA_STRIDE_LIMIT &&
           packed_bytes((uint32_t)divide_up(string->starts, stride)) > room(shards) / 9 * 8)
        stride++;
    return stride;
}

/* How many of so many keys can be sorted now; 0 if too few to be worth a shard. */
static uint32_t keys_that_fit(const struct shards *shards, uint32_t wanted) {
    size_t bytes = room(shards);
    for (unsigned i = 0; i < shards->setbacks; i++)
        bytes -= bytes / 4;
    if (sorter_bytes(shards->staff, wanted) <= bytes)
        return wanted;
    if (bytes < shards->cover->memory->limit / SMALLEST_SHARE)
        return 0;
    uint32_t fitting = 0;
    for (uint32_t too_many = wanted; too_many - fitting > 1;) {
        const uint32_t middle = fitting + (too_many - fitting) / 2;
        if (sorter_bytes(shards->staff, middle) <= bytes)
            fitting = middle;
        else
            too_many = middle;
    }
    return fitting;
}

static dynsa_status begin_build(struct shards *shards, struct string *string) {
    struct memory *memory = shards->cover->memory;
    const uint32_t stride = choose_stride(shards, string);
    const uint32_t left = string->starts - string->reach;
    const uint32_t keys = keys_that_fit(shards, (uint32_t)divide_up(left, stride));
    if (!keys) {
        requeue(&shards->starved, string);
        shards->room_refused = room(shards);
        shards->setbacks = 0;
        return DYNSA_OK;
    }
    const struct extent extent = {string, string->reach,
                                  string->reach + min_u32(keys * stride, left)};
    struct shard *shard = shard_new(memory, &extent, 1, stride);
    shards->sorter = shard ? sorter_new(memory, shards->staff, shard) : NULL;
    if (!shards->sorter) {
        shard_free(memory, shard);
        return DYNSA_ERROR_MEMORY;
    }
    string->grave = &shards->dead;
    return DYNSA_OK;
}

void shards_cancel_build(struct shards *shards) {
    struct shard *shard = shards->sorter->shard;
    sorter_free(shards->sorter);
    shards->sorter = NULL;
    shard_free(shards->cover->memory, shard);
}

static dynsa_status publish(struct shards *shards) {
    struct span *span = cover_take(shards->cover);
    if (!span)
        return DYNSA_ERROR_MEMORY;
    struct shard *shard = shards->sorter->shard;
    sorter_free(shards->sorter);
    shards->sorter = NULL;
    shards->setbacks = 0;
    list_append(&shards->all, &shard->link);
    shards->count++;
    struct part *part = shard->parts;
    struct string *string = part->string;
    *(part->from ? &part_at(string, part->from - 1)->next : &string->parts) = part;
    cover_add_stale(shards->cover, span, string, part->from, part->to - part->from);
    shards_extend(shards, string, part->to);
    return DYNSA_OK;
}

static dynsa_status continue_build(struct shards *shards) {
    const dynsa_status status = sorter_step(shards->sorter);
    if (status != DYNSA_ERROR_MEMORY)
        return status == DYNSA_NOT_FOUND ? publish(shards) : status;
    shards_cancel_build(shards);
    if (!shards->cover->memory->capped)
        return status;
    shards->setbacks++;
    return DYNSA_OK;
}

dynsa_status shards_build(struct shards *shards) {
    if (shards->sorter)
        return continue_build(shards);
    if (room(shards) / 2 > shards->room_refused)
        list_take_over(&shards->to_build, &shards->starved);
    if (link_is_alone(&shards->to_build))
        return link_is_alone(&shards->starved) ? DYNSA_NOT_FOUND : DYNSA_ERROR_LIMIT;
    struct string *string = string_in_queue(shards->to_build.next);
    if (shards->count < FEW_SHARDS || string->length >= SHARD_ALWAYS || string->parts)
        return begin_build(shards, string);
    requeue(&shards->to_insert, string);
    return DYNSA_OK;
}
