#include "index/shards.h"

enum { SHARD_WORTH = TUNED(16 << 10, 40), STEP_SUFFIXES = TUNED(64, 3) };

void shards_init(struct shards *shards, struct cover *cover, const dynsa_options *options) {
    *shards = (struct shards){.cover = cover,
                              .common = {.tree.linked = &shards->array.tree, .stride = 1},
                              .stride = (uint32_t)options->index_stride,
                              .staff = {pool_retain(options->pool), pool_size_for(options)}};
    struct link *const lists[] = {&shards->all,     &shards->to_insert, &shards->to_build,
                                  &shards->starved, &shards->dead,      &shards->to_remove};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        link_init(lists[i]);
    suffixes_init(&shards->array, cover->memory, DYNSA_SYMBOLS_8);
    list_append(&shards->all, &shards->common.link);
}

void shards_want(struct shards *shards, struct string *string) {
    string_seal(string);
    if (!string->starts)
        string->starts = string->length - (CONTEXT - 1);
    if (string->reach < string->starts && link_is_alone(&string->queue))
        requeue(string->starts < SHARD_WORTH ? &shards->to_insert : &shards->to_build, string);
}

void shards_extend(struct shards *shards, struct string *string, uint32_t reach) {
    string->reach = reach;
    list_take_over(&shards->cover->promises, &string->promises);
    if (reach == string->starts)
        link_remove(&string->queue);
}

static dynsa_status enrol(struct shards *shards, struct string *string) {
    const dynsa_status status =
        suffixes_add(&shards->array, (struct symbols){string->bytes, string->length},
                     string->starts, &string->member);
    if (status == DYNSA_OK) {
        string->member->owner = string;
        string->grave = &shards->dead;
    }
    return status;
}

dynsa_status shards_insert(struct shards *shards) {
    if (link_is_alone(&shards->to_insert))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->to_insert.next);
    if (!string->member)
        return enrol(shards, string);
    struct span *span = cover_take(shards->cover);
    if (!span)
        return DYNSA_ERROR_MEMORY;
    struct member *member = string->member;
    const uint32_t from = member->end;
    const bool inserted = suffixes_insert(&shards->array, member, STEP_SUFFIXES);
    if (member->end > from)
        cover_add_stale(shards->cover, span, string, from, member->end - from);
    else
        cover_give(shards->cover, span);
    if (member->end == member->suffixes)
        shards_extend(shards, string, member->end);
    return inserted ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

dynsa_status shards_retire(struct shards *shards) {
    if (link_is_alone(&shards->dead))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->dead.next);
    if (string->member) {
        requeue(&shards->to_remove, string);
        return DYNSA_OK;
    }
    if (shards->sorter && shards->sorter->shard->parts->string == string)
        shards_cancel_build(shards);
    /* Its shards go as a whole, so its marks need never be set. */
    cover_drop_stale(shards->cover, string);
    while (string->parts) {
        struct shard *shard = string->parts->shard;
        string->parts = string->parts->next;
        shard_free(shards->cover->memory, shard);
        shards->count--;
    }
    string_free(string);
    return DYNSA_OK;
}

dynsa_status shards_remove(struct shards *shards) {
    if (link_is_alone(&shards->to_remove) || shards->cover->stale_count)
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->to_remove.next);
    struct member *member = string->member;
    suffixes_remove(&shards->array, member, STEP_SUFFIXES);
    if (member->first == member->end) {
        suffixes_drop(&shards->array, member);
        string_free(string);
    }
    return DYNSA_OK;
}

void shards_free(struct shards *shards) {
    while (shards_retire(shards) == DYNSA_OK) {
    }
    while (!link_is_alone(&shards->to_remove))
        string_free(string_in_queue(shards->to_remove.next));
    suffixes_free(&shards->array, false);
    dynsa_pool_free(shards->staff.pool);
}
