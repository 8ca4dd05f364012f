#include "text/index.h"

#include "base/clock.h"

void index_init(struct index *index, const dynsa_options *options, size_t length) {
    *index = (struct index){.memory = memory_open(options->allocator), .cursor = NO_CURSOR};
    if (options->index_memory_limit)
        index->memory.limit = options->index_memory_limit;
    cover_init(&index->cover, &index->memory, length);
    shards_init(&index->shards, &index->cover, !(options->flags & DYNSA_NO_THREADS));
    losses_init(&index->losses, &index->memory);
}

void index_free(struct index *index) {
    string_release(index->bridge);
    cover_free(&index->cover);
    shards_free(&index->shards);
}

/* In order of urgency. Promises come before marks, since they may take over a stale span as it is.
 */
enum chore { RETIRE, PROMISE, BUILD, INSERT, UNMARK, MARK, RECORD, REMOVE, CHORES };

static dynsa_status do_chore(struct index *index, const struct rope *rope, enum chore chore) {
    switch (chore) {
    case RETIRE:
        return shards_retire(&index->shards);
    case PROMISE:
        return promise_gap(index, rope);
    case BUILD:
        return shards_build(&index->shards);
    case INSERT:
        return shards_insert(&index->shards);
    case UNMARK:
        return marks_clear(&index->shards);
    case MARK:
        return marks_set(&index->cover);
    case RECORD:
        return losses_record(&index->losses, &index->shards);
    default:
        return shards_remove(&index->shards);
    }
}

/* One step of the first chore that can go on. A limit holds up only the chore that meets it. */
static dynsa_status step(struct index *index, const struct rope *rope) {
    dynsa_status idle = DYNSA_NOT_FOUND;
    bool limited = false;
    for (enum chore chore = RETIRE; chore < CHORES; chore++) {
        const dynsa_status status = do_chore(index, rope, chore);
        if (status == DYNSA_ERROR_LIMIT || (status == DYNSA_ERROR_MEMORY && index->memory.capped))
            index->limited = limited = true;
        else if (status == DYNSA_PENDING)
            idle = status;
        else if (status != DYNSA_NOT_FOUND)
            return status;
    }
    index->limited = limited;
    return idle;
}

dynsa_status index_catch_up(struct index *index, const struct rope *rope, uint64_t microseconds) {
    const bool timed = microseconds < UINT64_MAX / 2;
    const uint64_t deadline = timed ? clock_steady() + microseconds : UINT64_MAX;
    do {
        const dynsa_status status = step(index, rope);
        if (status == DYNSA_NOT_FOUND) {
            index->settled = !index->limited;
            return DYNSA_OK;
        }
        if (status == DYNSA_PENDING)
            (void)worker_wait(&index->shards.build.worker, deadline);
        else if (status != DYNSA_OK)
            return status;
    } while (!timed || clock_steady() < deadline);
    return DYNSA_PENDING;
}
