#include "text/index/shards.h"

enum {
    STEP_SUFFIXES = TUNED(64, 3),
    /* The common shard may have a key for so many bytes of the text, within two bounds. */
    BYTES_PER_COMMON_KEY = 128,
    LEAST_FLUSH = TUNED(16 << 10, 150),
    MOST_FLUSH = TUNED(128 << 10, 150)
};

void shards_init(struct shards *shards, struct cover *cover, const dynsa_options *options) {
    *shards = (struct shards){.cover = cover,
                              .common = {.tree.linked = &shards->array.tree, .stride = 1},
                              .stride = (uint32_t)options->index_stride,
                              .batch = TUNED(32 << 20, 3200),
                              .staff = {pool_retain(options->pool), pool_size_for(options)}};
    struct link *const lists[] = {&shards->all,      &shards->to_insert, &shards->to_build,
                                  &shards->starved,  &shards->dead,      &shards->parked,
                                  &shards->to_remove};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        link_init(lists[i]);
    suffixes_init(&shards->array, cover->memory, DYNSA_SYMBOLS_8);
    list_append(&shards->all, &shards->common.link);
}

void shards_want(struct shards *shards, struct string *string) {
    string_seal(string);
    if (!string->starts)
        string->starts = string->length - (KEY_BYTES - 1);
    /* A short one does not wait for a build of others. */
    const bool at_once = !can_pack(string) || (string->starts < SHARD_WORTH && shards->sorter);
    if (string->reach < string->starts && link_is_alone(&string->queue))
        requeue(at_once ? &shards->to_insert : &shards->to_build, string);
}

static void set_lapsed(struct shards *shards, struct string *string, bool lapsed) {
    shards->lapsed += (size_t)lapsed - string->lapsed;
    string->lapsed = lapsed;
}

void shards_extend(struct shards *shards, struct string *string, uint32_t reach) {
    string->reach = reach;
    list_take_over(&shards->cover->promises, &string->promises);
    if (reach < string->starts || !string->references)
        return;
    link_remove(&string->queue);
    set_lapsed(shards, string, false);
}

void shards_free_string(struct shards *shards, struct string *string) {
    cover_drop_stale(shards->cover, string);
    set_lapsed(shards, string, false);
    string_free(string);
}

static dynsa_status enrol(struct shards *shards, struct string *string) {
    const dynsa_status status = suffixes_add(
        &shards->array, (struct symbols){string_bytes(string, 0, string->length), string->length},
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

/* For a string whose keys are going. */
static void set_back(struct shards *shards, struct string *string) {
    if (!string->references) {
        shards_free_string(shards, string);
        return;
    }
    cover_suspend(shards->cover, string);
    set_lapsed(shards, string, string->passages != NULL);
    string->member = NULL;
    string->parts = NULL;
    string->reach = 0;
    requeue(can_pack(string) ? &shards->to_build : &shards->to_insert, string);
}

static void leave_common(const struct member *member, void *shards) {
    set_back(shards, member->owner);
}

/* Its strings are few, so they are simply owed again until they are sorted. */
dynsa_status shards_flush(struct shards *shards) {
    const size_t keys = shard_keys(&shards->common, ALL_KEYS);
    const size_t share = cover_total(shards->cover, EXTENT) / BYTES_PER_COMMON_KEY;
    if (keys < max_size(LEAST_FLUSH, min_size(share, MOST_FLUSH)) || shards->sorter ||
        shards->setbacks || !link_is_alone(&shards->to_insert) || !shards_can_sort(shards, keys))
        return DYNSA_NOT_FOUND;
    suffixes_free(&shards->array, leave_common, shards);
    suffixes_init(&shards->array, shards->cover->memory, DYNSA_SYMBOLS_8);
    return DYNSA_OK;
}

static void drop_shard(struct shards *shards, struct shard *shard) {
    shard_free(shards->cover->memory, shard);
    shards->count--;
}

/* For a string whose shards have no other. */
static void drop_shards_of(struct shards *shards, const struct string *string) {
    for (struct part *part = string->parts, *next = NULL; part; part = next) {
        next = part->next;
        drop_shard(shards, part->shard);
    }
}

/* A string that shares its shard stays until all there are dead, or a merge leaves it out. */
static void bury(struct shards *shards, struct string *string) {
    struct shard *shard = string->parts->shard;
    link_remove(&string->queue);
    string->buried = true;
    shard->dead_keys += (uint32_t)divide_up(string->starts, shard->stride);
    if (++shard->dead_parts < shard->part_count)
        return;
    for (uint32_t i = 0; i < shards->merge.count; i++)
        if (shards->merge.olds[i] == shard)
            shards_cancel(shards);
    for (uint32_t i = 0; i < shard->part_count; i++)
        shards_free_string(shards, shard->parts[i].string);
    drop_shard(shards, shard);
}

dynsa_status shards_retire(struct shards *shards) {
    if (link_is_alone(&shards->dead))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->dead.next);
    if (string->member) {
        requeue(&shards->to_remove, string);
    } else if (string->sorting) {
        requeue(&shards->parked, string);
        if (++shards->sorter->shard->dead_parts == shards->sorter->shard->part_count)
            shards_cancel(shards);
    } else if (string->parts && has_whole_strings(string->parts->shard)) {
        bury(shards, string);
    } else {
        drop_shards_of(shards, string);
        shards_free_string(shards, string);
    }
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
        shards_free_string(shards, string);
    }
    return DYNSA_OK;
}

static void retire_all(struct shards *shards) {
    shards_cancel(shards);
    while (shards_retire(shards) == DYNSA_OK) {
    }
}

static void discard(struct shards *shards, struct shard *shard) {
    const bool shared = shard->part_count > 1;
    const uint32_t count = shard->part_count;
    for (uint32_t i = 0; i < count; i++) {
        struct string *string = shard->parts[i].string;
        if (!shared)
            drop_shards_of(shards, string);
        const bool claimed_bridge = is_bridge(shards->cover, string) && string->references;
        set_back(shards, string);
        while (claimed_bridge && string->claims.root)
            cover_give_up(shards->cover, span_from(&string->claims, 0));
    }
    if (shared)
        drop_shard(shards, shard);
}

void shards_discard(struct shards *shards, bool (*is_unfit)(const struct shard *shard)) {
    retire_all(shards);
    for (struct link *link = shards->all.next; link != &shards->all; link = link->next)
        if (shard_in_list(link)->tree.packed && is_unfit(shard_in_list(link))) {
            discard(shards, shard_in_list(link));
            link = &shards->all;
        }
}

void shards_free(struct shards *shards) {
    retire_all(shards);
    suffixes_free(&shards->array, leave_common, shards);
    dynsa_pool_free(shards->staff.pool);
}
