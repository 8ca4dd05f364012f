/* Sorting strings in bulk, and as much of them as the memory limit allows.
 *
 * A build takes a third more memory than the tree that it leaves. Where only the tree would fit,
 * the string is sorted in parts, each as long as the room that is left allows. */
#include "text/index/shards.h"

enum { MOST_STRINGS = TUNED(8192, 40) };

/* These shares of the limit: what is kept for edits, and the least that a part is worth. */
enum { SPARED_SHARE = 16, SMALLEST_SHARE = 64 };

static size_t room(const struct shards *shards) {
    const struct memory *memory = shards->cover->memory;
    return minus(memory->limit - memory->used, memory->limit / SPARED_SHARE);
}

static uint32_t choose_stride(const struct shards *shards, size_t positions) {
    if (shards->stride)
        return shards->stride;
    uint32_t stride = 1;
    while (stride < DYNSA_STRIDE_LIMIT &&
           packed_bytes((uint32_t)divide_up(positions, stride)) > room(shards) / 9 * 8)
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

bool shards_can_sort(const struct shards *shards, size_t keys) {
    return keys <= INT32_MAX && keys_that_fit(shards, (uint32_t)keys) == keys;
}

bool shards_start_sorting(struct shards *shards, const struct extent *extents, uint32_t count,
                          uint32_t stride) {
    struct memory *memory = shards->cover->memory;
    struct shard *shard = shard_new(memory, extents, count, stride);
    shards->sorter = shard ? sorter_new(memory, shards->staff, shard) : NULL;
    if (!shards->sorter)
        shard_free(memory, shard);
    return shards->sorter != NULL;
}

static dynsa_status start(struct shards *shards, const struct extent *extents, uint32_t count,
                          uint32_t stride) {
    if (!shards_start_sorting(shards, extents, count, stride))
        return DYNSA_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        extents[i].string->grave = &shards->dead;
        extents[i].string->sorting = true;
    }
    return DYNSA_OK;
}

static dynsa_status start_alone(struct shards *shards, struct string *string) {
    const uint32_t stride =
        string->parts ? string->parts->shard->stride : choose_stride(shards, string->starts);
    const uint32_t left = string->starts - string->reach;
    const uint32_t keys = keys_that_fit(shards, (uint32_t)divide_up(left, stride));
    if (keys) {
        const uint32_t to = string->reach + min_u32(keys * stride, left);
        return start(shards, &(struct extent){string, string->reach, to}, 1, stride);
    }
    requeue(&shards->starved, string);
    shards->room_refused = room(shards);
    shards->setbacks = 0;
    return DYNSA_OK;
}

static dynsa_status start_together(struct shards *shards, uint32_t count, uint32_t stride) {
    struct memory *memory = shards->cover->memory;
    struct extent *extents = memory_alloc(memory, count, sizeof *extents);
    struct link *link = shards->to_build.next;
    for (uint32_t i = 0; extents && i < count; i++, link = link->next)
        extents[i] = (struct extent){string_in_queue(link), 0, string_in_queue(link)->starts};
    const dynsa_status status =
        extents ? start(shards, extents, count, stride) : DYNSA_ERROR_MEMORY;
    memory_free(memory, extents, count, sizeof *extents);
    return status;
}

/* Strings that wait at one time are sorted together, unless one is a good part of a batch. */
static dynsa_status begin_build(struct shards *shards) {
    uint32_t count = 0;
    size_t positions = 0;
    for (struct link *link = shards->to_build.next; link != &shards->to_build; link = link->next) {
        const struct string *string = string_in_queue(link);
        const size_t more = positions + string->starts;
        if (string->parts || string->starts >= shards->batch / 8 || count == MOST_STRINGS ||
            positions >= shards->batch ||
            (positions >= SHARD_WORTH &&
             !shards_can_sort(shards, more / choose_stride(shards, more) + count + 1)))
            break;
        positions = more;
        count++;
    }
    const uint32_t stride = choose_stride(shards, positions);
    if (count > 1 && positions >= SHARD_WORTH &&
        shards_can_sort(shards, positions / stride + count))
        return start_together(shards, count, stride);
    struct string *first = string_in_queue(shards->to_build.next);
    if (first->parts || first->starts >= SHARD_WORTH)
        return start_alone(shards, first);
    for (; count && string_in_queue(shards->to_build.next)->starts < SHARD_WORTH; count--)
        requeue(&shards->to_insert, string_in_queue(shards->to_build.next));
    return DYNSA_OK;
}

/* Returns the shard, whole or not. */
static struct shard *end_sorting(struct shards *shards) {
    struct shard *shard = shards->sorter->shard;
    sorter_free(shards->sorter);
    shards->sorter = NULL;
    shard->dead_parts = 0;
    for (uint32_t i = 0; i < shard->part_count; i++)
        shard->parts[i].string->sorting = false;
    list_take_over(&shards->dead, &shards->parked);
    return shard;
}

void shards_cancel(struct shards *shards) {
    struct memory *memory = shards->cover->memory;
    shard_free(memory, shards->sorter ? end_sorting(shards) : shards->merge.whole);
    sweep_end(&shards->merge.sweep, memory);
    shards->merge = (struct merge){0};
}

bool shards_adopt(struct shards *shards, struct shard *shard) {
    struct link spans;
    link_init(&spans);
    if (!cover_take_many(shards->cover, &spans, shard->part_count))
        return false;
    list_append(&shards->all, &shard->link);
    shards->count++;
    for (struct part *part = shard->parts; part < shard->parts + shard->part_count; part++) {
        struct string *string = part->string;
        struct span *span = span_in_list(spans.next);
        link_remove(&span->link);
        *(part->from ? &part_at(string, part->from - 1)->next : &string->parts) = part;
        string->grave = &shards->dead;
        cover_add_stale(shards->cover, span, string, part->from, part->to - part->from);
        shards_extend(shards, string, part->to);
    }
    return true;
}

static dynsa_status publish(struct shards *shards) {
    if (!shards_adopt(shards, shards->sorter->shard))
        return DYNSA_ERROR_MEMORY;
    (void)end_sorting(shards);
    return DYNSA_OK;
}

static dynsa_status continue_build(struct shards *shards) {
    if (sorter_is_orphan(shards->sorter)) {
        shards_cancel(shards);
        return DYNSA_OK;
    }
    dynsa_status status = sorter_step(shards->sorter);
    if (status == DYNSA_NOT_FOUND && shards->merge.count) {
        shards->merge.whole = end_sorting(shards);
        return DYNSA_OK;
    }
    if (status == DYNSA_NOT_FOUND && (status = publish(shards)) == DYNSA_OK)
        shards->setbacks = 0;
    if (status == DYNSA_ERROR_MEMORY)
        shards_cancel(shards);
    return status;
}

dynsa_status shards_build(struct shards *shards) {
    if (!shards->sorter && room(shards) / 2 > shards->room_refused)
        list_take_over(&shards->to_build, &shards->starved);
    if (!shards->sorter && link_is_alone(&shards->to_build))
        return link_is_alone(&shards->starved) ? DYNSA_NOT_FOUND : DYNSA_ERROR_LIMIT;
    const dynsa_status status = shards->sorter ? continue_build(shards) : begin_build(shards);
    if (status != DYNSA_ERROR_MEMORY || !shards->cover->memory->capped)
        return status;
    shards->setbacks++;
    return DYNSA_OK;
}
