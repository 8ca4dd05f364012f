#include "array/bulk.h"

#include "base/clock.h"
#include "base/steps.h"
#include "sort/ranks.h"

static bool begin_sort(struct bulk *bulk, struct memory *memory, dynsa_alphabet alphabet) {
    const struct symbols string = bulk->member->string;
    const bool wide = alphabet != DYNSA_SYMBOLS_8;
    uint32_t distinct = 256;
    if (wide) {
        bulk->ranks = memory_take(memory, string.length, sizeof *bulk->ranks);
        if (!bulk->ranks)
            return false;
        distinct = rank_symbols(alphabet, string, bulk->ranks, bulk->order);
    }
    if (distinct > string.length / 2) {
        bulk->bucket_count = 2 * (size_t)distinct;
        bulk->buckets = memory_take(memory, bulk->bucket_count, sizeof *bulk->buckets);
        if (!bulk->buckets)
            return false;
    }
    sais_begin(&bulk->sais, wide ? bulk->ranks : string.data, wide, string.length, distinct,
               bulk->order, bulk->buckets ? bulk->buckets : bulk->member->leaves);
    return true;
}

bool bulk_begin(struct bulk *bulk, struct suffixes *array, struct member *member, bool leave_room) {
    struct tree *tree = &array->tree;
    uint32_t *order = memory_take(tree->memory, member->string.length, sizeof *order);
    *bulk = (struct bulk){.member = member,
                          .order = order,
                          .sorted = {tree->alphabet, member->string, order, member->leaves},
                          .load = {.tree = tree,
                                   .string = member->string,
                                   .first_key = member->base,
                                   .order = order,
                                   .table = member->leaves}};
    load_begin(&bulk->load, leave_room);
    return order && begin_sort(bulk, tree->memory, tree->alphabet);
}

/* Weighs the stages by the time that they take on ordinary text. */
static unsigned estimate_progress(const struct bulk *bulk) {
    static const unsigned STARTS[] = {0, 0, 740, 750, 810, 860, 870, 880, 980, 990, 990};
    const bool sorting = bulk->stage == BULK_SORT;
    const uint64_t done = sorting ? bulk->sais.work : bulk->halves[0].at;
    const uint64_t all =
        sorting ? SAIS_WORK_PER_SYMBOL * (uint64_t)bulk->sorted.string.length : bulk->halves[0].end;
    const unsigned weight = STARTS[bulk->stage + 1] - STARTS[bulk->stage];
    return STARTS[bulk->stage] + (done < all ? (unsigned)(weight * done / all) : weight);
}

static bool is_done(const struct share *share) {
    return share->at == share->end;
}

/* False without memory. */
static bool step_share(const struct bulk *bulk, struct share *share) {
    if (bulk->stage == BULK_SORT)
        load_touch(&bulk->load, share);
    else if (bulk->stage == BULK_TOUCH)
        lcp_touch(&bulk->sorted, share);
    else if (bulk->stage == BULK_LINK)
        lcp_link(&bulk->sorted, share);
    else if (bulk->stage == BULK_MEASURE)
        lcp_measure(&bulk->sorted, share);
    else if (bulk->stage == BULK_BRANCHES)
        load_branches(&bulk->load, share);
    else if (bulk->stage == BULK_LEAVES)
        load_leaves(&bulk->load, share);
    else
        return load_long_lcps(&bulk->load, share);
    return true;
}

static bool help(void *job) {
    struct bulk *bulk = job;
    return step_share(bulk, &bulk->halves[1]) && !is_done(&bulk->halves[1]);
}

static dynsa_status step_halves(struct bulk *bulk) {
    enum { WAIT_MICROSECONDS = 200 };
    struct share *share = &bulk->halves[is_done(&bulk->halves[0])];
    if (share != bulk->halves && !worker_wait(&bulk->helper, clock_steady() + WAIT_MICROSECONDS))
        return DYNSA_PENDING;
    if (is_done(share))
        return DYNSA_OK;
    return step_share(bulk, share) ? DYNSA_PENDING : DYNSA_ERROR_MEMORY;
}

/* The sort cannot be shared, so meanwhile the helper takes the leaves' page faults. */
static void enter_next_stage(struct bulk *bulk) {
    worker_cancel(&bulk->helper);
    const bool sorting = ++bulk->stage == BULK_SORT;
    const uint32_t items =
        sorting || bulk->stage == BULK_LEAVES ? bulk->load.nodes : bulk->sorted.string.length;
    const uint32_t half = sorting ? 0 : items / 2;
    bulk->halves[0] = (struct share){0, half, 0};
    bulk->halves[1] = (struct share){half, items, 0};
    if (bulk->wants_help && bulk->stage < BULK_INNER_NODES && bulk_can_detach(bulk))
        (void)worker_start(&bulk->helper, help, bulk); /* if not, the halves go in turn */
}

static dynsa_status step_stage(struct bulk *bulk) {
    if (bulk->stage == BULK_RESERVE)
        return load_reserve(&bulk->load);
    if (bulk->stage == BULK_SORT)
        return sais_step(&bulk->sais) ? DYNSA_OK : DYNSA_PENDING;
    if (bulk->stage == BULK_INNER_NODES)
        return load_inner_nodes(&bulk->load) ? DYNSA_OK : DYNSA_PENDING;
    return step_halves(bulk);
}

dynsa_status bulk_step(struct bulk *bulk) {
    if (bulk->stage != BULK_DONE) {
        const dynsa_status status = step_stage(bulk);
        atomic_store_explicit(&bulk->thousandths, estimate_progress(bulk), memory_order_relaxed);
        if (status != DYNSA_OK)
            return status;
        enter_next_stage(bulk);
    }
    return bulk->stage == BULK_DONE ? DYNSA_OK : DYNSA_PENDING;
}

void bulk_end(struct bulk *bulk) {
    struct tree *tree = bulk->load.tree;
    const uint32_t length = bulk->member->string.length;
    worker_cancel(&bulk->helper);
    memory_give(tree->memory, bulk->order, length, sizeof *bulk->order);
    memory_give(tree->memory, bulk->ranks, length, sizeof *bulk->ranks);
    memory_give(tree->memory, bulk->buckets, bulk->bucket_count, sizeof *bulk->buckets);
    if (bulk->stage == BULK_DONE) {
        bulk->member->end = length;
        COUNT_STEPS(sorted, length);
    } else {
        tree_clear(tree);
    }
}
