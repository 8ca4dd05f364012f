#include "array/bulk.h"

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
    bulk->member = member;
    bulk->order = order;
    bulk->ranks = bulk->buckets = NULL;
    bulk->bucket_count = 0;
    bulk->stage = BULK_SORT;
    atomic_init(&bulk->thousandths, 0);
    bulk->lcp = (struct lcp_job){.alphabet = tree->alphabet,
                                 .string = member->string,
                                 .order = order,
                                 .table = member->leaves};
    bulk->load = (struct load){.tree = tree,
                               .string = member->string,
                               .first_key = member->base,
                               .order = order,
                               .table = member->leaves};
    return order && load_begin(&bulk->load, leave_room) &&
           begin_sort(bulk, tree->memory, tree->alphabet);
}

/* Weighs the stages by the time that they take on ordinary text. */
static unsigned estimate_progress(const struct bulk *bulk) {
    const uint64_t length = bulk->member->string.length;
    const uint64_t sorted = 700 * bulk->sais.work / (SAIS_WORK_PER_SYMBOL * length);
    if (bulk->stage == BULK_SORT)
        return sorted < 700 ? (unsigned)sorted : 700;
    const uint64_t filled = bulk->load.level ? length : bulk->load.used;
    const uint64_t measured = (uint64_t)bulk->lcp.linked + bulk->lcp.measured;
    return 700 + (unsigned)((80 * measured + 130 * filled) / length);
}

static dynsa_status step_stage(struct bulk *bulk) {
    switch (bulk->stage) {
    case BULK_SORT:
        return sais_step(&bulk->sais) ? DYNSA_OK : DYNSA_PENDING;
    case BULK_LCP:
        return lcp_step(&bulk->lcp) ? DYNSA_OK : DYNSA_PENDING;
    case BULK_LONG_LCPS:
        return load_note_long_lcps(&bulk->load);
    default:
        return load_fill(&bulk->load) ? DYNSA_OK : DYNSA_PENDING;
    }
}

dynsa_status bulk_step(struct bulk *bulk) {
    if (bulk->stage != BULK_DONE) {
        const dynsa_status status = step_stage(bulk);
        atomic_store_explicit(&bulk->thousandths, estimate_progress(bulk), memory_order_relaxed);
        if (status != DYNSA_OK)
            return status;
        bulk->stage++;
    }
    return bulk->stage == BULK_DONE ? DYNSA_OK : DYNSA_PENDING;
}

void bulk_end(struct bulk *bulk) {
    struct tree *tree = bulk->load.tree;
    const uint32_t length = bulk->member->string.length;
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
