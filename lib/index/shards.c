#include "index/shards.h"

/* Every query searches every array, so only a few strings of middling length get their own. */
enum {
    SHARD_WORTH = TUNED(16 << 10, 40),
    SHARD_ALWAYS = TUNED(2 << 20, 400),
    FEW_SHARDS = TUNED(6, 2),
    THREAD_WORTH = TUNED(256 << 10, 100),
    STEP_SUFFIXES = TUNED(64, 3),
    BUILD_BYTES_PER_BYTE = 14 /* the least that a build takes at its peak */
};

void shards_init(struct shards *shards, struct cover *cover, bool threads) {
    *shards = (struct shards){.cover = cover, .threads = threads};
    struct link *const lists[] = {&shards->all,    &shards->to_insert, &shards->to_build,
                                  &shards->to_pay, &shards->dead,      &shards->to_remove};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        link_init(lists[i]);
    suffixes_init(&shards->common.array, cover->memory, DYNSA_SYMBOLS_8);
    list_append(&shards->all, &shards->common.link);
}

static void requeue(struct link *list, struct string *string) {
    link_remove(&string->queue);
    list_append(list, &string->queue);
}

void shards_want(struct shards *shards, struct string *string) {
    string_seal(string);
    if (!link_is_alone(&string->queue))
        return;
    if (string->indexed)
        requeue(&shards->to_pay, string);
    else
        requeue(string->length < SHARD_WORTH ? &shards->to_insert : &shards->to_build, string);
}

static dynsa_status enrol(struct shards *shards, struct shard *shard, struct string *string,
                          uint32_t suffixes) {
    const dynsa_status status = suffixes_add(
        &shard->array, (struct symbols){string->bytes, string->length}, suffixes, &string->member);
    if (status == DYNSA_OK) {
        string->member->owner = string;
        string->shard = shard;
        string->grave = &shards->dead;
    }
    return status;
}

static void finish(struct shards *shards, struct string *string) {
    string->indexed = true;
    requeue(&shards->to_pay, string);
}

dynsa_status shards_insert(struct shards *shards) {
    if (link_is_alone(&shards->to_insert))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->to_insert.next);
    if (!string->member)
        return enrol(shards, &shards->common, string,
                     string->suffixes ? string->suffixes : string->length);
    struct span *span = cover_take(shards->cover);
    if (!span)
        return DYNSA_ERROR_MEMORY;
    struct member *member = string->member;
    const uint32_t from = member->end;
    const bool inserted = suffixes_insert(&shards->common.array, member, STEP_SUFFIXES);
    if (member->end > from)
        cover_add_stale(shards->cover, span, string, from, member->end - from);
    else
        cover_give(shards->cover, span);
    if (member->end == member->suffixes)
        finish(shards, string);
    return inserted ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

static void free_shard(struct shards *shards, struct shard *shard) {
    link_remove(&shard->link);
    suffixes_free(&shard->array, false);
    memory_give(shards->cover->memory, shard, 1, sizeof *shard);
    shards->count--;
}

static void end_build(struct build *build) {
    worker_cancel(&build->worker);
    bulk_end(&build->bulk);
    build->string = NULL;
}

/* Takes a string's own array away, built or not. */
static void drop_shard(struct shards *shards, struct string *string) {
    if (shards->build.string == string)
        end_build(&shards->build);
    free_shard(shards, string->shard);
    string->shard = NULL;
    string->member = NULL;
    string->grave = NULL;
}

static size_t room(const struct shards *shards) {
    return shards->cover->memory->limit - shards->cover->memory->used;
}

/* Gives up a build for lack of memory. One that hit the limit waits until there is more room. */
static dynsa_status abandon(struct shards *shards, struct string *string) {
    drop_shard(shards, string);
    if (shards->cover->memory->capped)
        shards->room_refused = room(shards);
    return DYNSA_ERROR_MEMORY;
}

static dynsa_status begin_build(struct shards *shards, struct string *string) {
    struct memory *memory = shards->cover->memory;
    if (room(shards) / BUILD_BYTES_PER_BYTE < string->length ||
        room(shards) <= shards->room_refused)
        return DYNSA_ERROR_LIMIT;
    struct shard *shard = memory_take(memory, 1, sizeof *shard);
    if (!shard)
        return DYNSA_ERROR_MEMORY;
    link_init(&shard->link);
    suffixes_init(&shard->array, memory, DYNSA_SYMBOLS_8);
    shards->count++;
    const dynsa_status status = enrol(shards, shard, string, string->length);
    if (status != DYNSA_OK) {
        free_shard(shards, shard);
        return status;
    }
    struct build *build = &shards->build;
    build->string = string;
    build->threaded = shards->threads && string->length >= THREAD_WORTH;
    if (!bulk_begin(&build->bulk, &shard->array, string->member, false))
        return abandon(shards, string);
    build->bulk.wants_help = build->threaded;
    return DYNSA_OK;
}

static bool worker_step(void *bulk) {
    (void)bulk_step(bulk);
    return bulk_can_detach(bulk);
}

static dynsa_status publish(struct shards *shards, struct string *string) {
    struct span *span = cover_take(shards->cover);
    if (!span)
        return DYNSA_ERROR_MEMORY;
    end_build(&shards->build);
    list_append(&shards->all, &string->shard->link);
    cover_add_stale(shards->cover, span, string, 0, string->length);
    finish(shards, string);
    return DYNSA_OK;
}

static dynsa_status continue_build(struct shards *shards, struct build *build) {
    if (!worker_wait(&build->worker, 0))
        return DYNSA_PENDING;
    if (build->threaded && bulk_can_detach(&build->bulk)) {
        build->threaded = worker_start(&build->worker, worker_step, &build->bulk);
        return DYNSA_OK;
    }
    dynsa_status status = bulk_step(&build->bulk);
    if (status == DYNSA_OK)
        status = publish(shards, build->string);
    if (status == DYNSA_ERROR_MEMORY && shards->cover->memory->capped)
        return abandon(shards, build->string);
    return status == DYNSA_PENDING ? DYNSA_OK : status;
}

dynsa_status shards_build(struct shards *shards) {
    if (shards->build.string)
        return continue_build(shards, &shards->build);
    if (link_is_alone(&shards->to_build))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->to_build.next);
    if (shards->count < FEW_SHARDS || string->length >= SHARD_ALWAYS)
        return begin_build(shards, string);
    requeue(&shards->to_insert, string);
    return DYNSA_OK;
}

dynsa_status shards_retire(struct shards *shards) {
    if (link_is_alone(&shards->dead))
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->dead.next);
    if (string->shard == &shards->common) {
        requeue(&shards->to_remove, string);
        return DYNSA_OK;
    }
    /* Its array goes as a whole, so its marks need never be set. */
    while (string->stale.root) {
        struct span *stale = span_from(&string->stale, 0);
        (void)cover_cut_stale(shards->cover, stale, stale->offset, stale->length);
    }
    drop_shard(shards, string);
    string_free(string);
    shards->room_refused = 0;
    return DYNSA_OK;
}

dynsa_status shards_remove(struct shards *shards) {
    if (link_is_alone(&shards->to_remove) || shards->cover->stale_count)
        return DYNSA_NOT_FOUND;
    struct string *string = string_in_queue(shards->to_remove.next);
    struct member *member = string->member;
    suffixes_remove(&shards->common.array, member, STEP_SUFFIXES);
    if (member->first == member->end) {
        suffixes_drop(&shards->common.array, member);
        string_free(string);
    }
    return DYNSA_OK;
}

void shards_free(struct shards *shards) {
    while (shards_retire(shards) == DYNSA_OK) {
    }
    while (!link_is_alone(&shards->to_remove))
        string_free(string_in_queue(shards->to_remove.next));
    suffixes_free(&shards->common.array, false);
}
