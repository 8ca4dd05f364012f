/* dynsa_text_index: the chores that pay debts, in short steps. */
#include "base/system/clock.h"
#include "text/text.h"

/* In order of urgency. A sweep and a handing over suffer no later chore. Renewing comes before
 * promises, so that nothing is indexed that is about to go, and promises before marks, since they
 * may take over a stale span as it is. */
enum chore {
    SWEEP,
    REPAIR,
    HAND_OVER,
    RETIRE,
    FLATTEN,
    CENSUS,
    EVICT,
    PROMISE,
    BUILD,
    INSERT,
    UNMARK,
    MARK,
    RECORD,
    FLUSH,
    REMOVE,
    MERGE,
    CHORES
};

static dynsa_status do_chore(dynsa_text *text, enum chore chore) {
    struct index *index = &text->index;
    struct shards *shards = &index->shards;
    /* clang-format off */
    switch (chore) {
    case SWEEP:     return sweep_step(&index->marker.sweep, &index->cover);
    case REPAIR:    return index_repair(index);
    case HAND_OVER: return shards_hand_over(shards);
    case RETIRE:    return shards_retire(shards);
    case FLATTEN:   return crumbs_flatten(text);
    case CENSUS:    return census_step(text);
    case EVICT:     return cover_evict(&index->cover) ? DYNSA_OK : DYNSA_NOT_FOUND;
    case PROMISE:   return promise_gap(index, text->rope);
    case BUILD:     return shards_build(shards);
    case INSERT:    return shards_insert(shards);
    case UNMARK:    return marks_clear(&index->marker);
    case MARK:      return marks_set(&index->marker);
    case RECORD:    return losses_record(&text->losses, shards);
    case FLUSH:     return shards_flush(shards);
    case REMOVE:    return shards_remove(shards);
    default:        return shards_merge(shards);
    }
    /* clang-format on */
}

/* One step of the first chore that can go on. A limit holds up only the chore that meets it. */
static dynsa_status step(dynsa_text *text) {
    struct index *index = &text->index;
    dynsa_status idle = DYNSA_NOT_FOUND;
    bool limited = false;
    for (enum chore chore = SWEEP; chore < CHORES; chore++) {
        index->memory.capped = false;
        const dynsa_status status = do_chore(text, chore);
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

dynsa_status dynsa_text_index(dynsa_text *text, uint64_t microseconds) {
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    struct index *index = &text->index;
    const uint64_t deadline = clock_deadline(microseconds);
    if (!saving_wait(&text->saving, deadline))
        return DYNSA_PENDING;
    if (text_check_all(text) != DYNSA_OK)
        return DYNSA_ERROR_FORMAT;
    do {
        const dynsa_status status = text_verdict(text, step(text));
        if (status == DYNSA_NOT_FOUND) {
            index->settled = !index->limited;
            return DYNSA_OK;
        }
        if (status == DYNSA_PENDING)
            sorter_wait(index->shards.sorter, deadline);
        else if (status != DYNSA_OK)
            return status;
    } while (!clock_has_passed(deadline));
    return DYNSA_PENDING;
}

static bool is_any(const struct shard *shard) {
    (void)shard;
    return true;
}

dynsa_status dynsa_text_shrink_index(dynsa_text *text, size_t limit) {
    if (!text || text->is_lent)
        return DYNSA_ERROR_ARGUMENT;
    struct index *index = &text->index;
    if (index->memory.used > limit) {
        (void)saving_wait(&text->saving, UINT64_MAX); /* it may be reading them */
        mapping_check(text_mapping(text));
        while (sweep_step(&index->marker.sweep, &index->cover) == DYNSA_OK) {
        }
        shards_discard(&index->shards, is_any);
    }
    index->memory.limit = max_size(limit, index->memory.used);
    index->settled = false;
    return DYNSA_OK;
}
