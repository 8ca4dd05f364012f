#include "sbtree/packed/build.h"

#include "sbtree/packed/rows.h"

enum {
    STEP_CHUNKS = TUNED(256, 3),
    STEP_SLOTS = TUNED(1 << 16, 20),
    STEP_NODES = TUNED(1 << 12, 4),
    STEP_BYTES = TUNED(1 << 18, 16),
    /* With fewer buckets than this for each, the lanes' scratch space would raise the peak.
     * A second lane is worth it sooner. */
    BUCKETS_PER_LANE = TUNED(256, 4)
};

static unsigned lanes_for(uint32_t keys, unsigned workers) {
    const uint32_t buckets = buckets_for(keys);
    const size_t most =
        max_size(buckets / BUCKETS_PER_LANE, buckets < BUCKETS_PER_LANE / 2 ? 1 : 2);
    return (unsigned)max_size(min_size(most, workers), 1);
}

static size_t chunk_scratch(uint32_t keys) {
    return min_u32(keys, CHUNK_GRAMS);
}

size_t build_bytes(uint32_t keys, unsigned workers) {
    const uint32_t buckets = buckets_for(keys);
    const uint32_t likely_largest = min_u32(keys, keys / buckets * 3);
    const size_t lane = max_size(radix_bytes(likely_largest), 2 * chunk_scratch(keys));
    const size_t lanes = lanes_for(keys, workers);
    return packed_bytes(keys) + buckets_bytes(keys) + 2 * sizeof(uint32_t) * buckets +
           lanes * sizeof(struct lane) + max_size(lanes * lane, radix_bytes(sample_size(buckets)));
}

void build_begin(struct build *build, struct memory *memory, struct packed *tree,
                 unsigned workers) {
    *build = (struct build){
        .memory = memory, .tree = tree, .lane_count = lanes_for(tree->grams.count, workers)};
}

static void free_scratch(struct build *build) {
    for (unsigned i = 0; build->lanes && i < build->lane_count; i++) {
        struct lane *lane = &build->lanes[i];
        radix_close(&lane->radix, build->memory);
        memory_give(build->memory, lane->scratch, chunk_scratch(build->tree->grams.count),
                    sizeof *lane->scratch);
        *lane = (struct lane){0};
    }
}

void build_end(struct build *build) {
    free_scratch(build);
    buckets_close(&build->buckets, build->memory);
    memory_give(build->memory, build->lanes, build->lane_count, sizeof *build->lanes);
    memory_give(build->memory, build->starts, buckets_for(build->tree->grams.count),
                2 * sizeof *build->starts);
}

static bool prepare_sampling(struct build *build) {
    const struct grams *grams = &build->tree->grams;
    const uint32_t buckets = buckets_for(grams->count);
    if (!packed_open(build->tree, build->memory) ||
        !buckets_open(&build->buckets, build->memory, grams) ||
        !(build->starts = memory_take(build->memory, buckets, 2 * sizeof *build->starts)) ||
        !(build->lanes = memory_take_zeroed(build->memory, build->lane_count, sizeof(struct lane))))
        return false;
    build->firsts = build->starts + buckets;
    return radix_open(&build->lanes->radix, build->memory, grams, sample_size(buckets));
}

static bool prepare_dealing(struct build *build) {
    for (struct lane *lane = build->lanes; lane < build->lanes + build->lane_count; lane++) {
        lane->scratch = memory_take(build->memory, chunk_scratch(build->tree->grams.count),
                                    sizeof *lane->scratch);
        if (!lane->scratch)
            return false;
    }
    return true;
}

static bool prepare_sorting(struct build *build) {
    const uint32_t *sizes = build->buckets.sizes;
    size_t largest = 0;
    for (uint32_t bucket = 0, start = 0; bucket < build->buckets.count; start += sizes[bucket++]) {
        build->starts[bucket] = start;
        largest = max_size(largest, sizes[bucket]);
    }
    for (struct lane *lane = build->lanes; lane < build->lanes + build->lane_count; lane++)
        if (!radix_open(&lane->radix, build->memory, &build->tree->grams, (uint32_t)largest))
            return false;
    return true;
}

bool build_advance(struct build *build) {
    free_scratch(build);
    atomic_store(&build->next, 0);
    atomic_store(&build->finished, 0);
    switch (++build->stage) {
    case SAMPLING:
        return prepare_sampling(build);
    case DEALING:
        return prepare_dealing(build);
    case SORTING:
        return prepare_sorting(build);
    default:
        return true;
    }
}

unsigned build_lanes(const struct build *build) {
    return build->stage == DEALING || build->stage == SORTING ? build->lane_count : 1;
}

static bool sample(struct build *build, struct lane *lane) {
    if (lane->task == IDLE) {
        buckets_draw_sample(&build->buckets, lane->radix.numbers[0]);
        radix_begin(&lane->radix, sample_size(build->buckets.count), 0);
        lane->task = ORDERING;
    }
    if (!radix_step(&lane->radix))
        return true;
    buckets_set_bounds(&build->buckets, lane->radix.numbers[0]);
    return false;
}

static bool deal(struct build *build, struct lane *lane) {
    const uint32_t chunk = atomic_fetch_add(&build->next, 1);
    if (chunk >= build->buckets.chunks)
        return false;
    buckets_deal(&build->buckets, chunk, lane->scratch);
    atomic_fetch_add(&build->finished, 1);
    return true;
}

/* Moves a task on by a step, and returns where it was. */
static uint32_t move_on(struct lane *lane, uint32_t step, uint32_t end) {
    const uint32_t from = lane->done;
    lane->done += min_u32(end - from, step);
    return from;
}

static bool measure(struct build *build, struct lane *lane) {
    const uint32_t from = move_on(lane, STEP_CHUNKS, build->buckets.chunks);
    buckets_measure(&build->buckets, from, lane->done);
    if (lane->done < build->buckets.chunks)
        return true;
    rows_clear_ends(build->tree);
    return false;
}

static void gather(const struct build *build, struct lane *lane) {
    const struct buckets *buckets = &build->buckets;
    const uint32_t from = move_on(lane, STEP_CHUNKS, buckets->chunks);
    lane->gathered += buckets_gather(buckets, lane->bucket, from, lane->done,
                                     lane->radix.numbers[0] + lane->gathered);
    if (lane->done < buckets->chunks)
        return;
    radix_begin(&lane->radix, lane->gathered, buckets_depth(buckets, lane->bucket));
    lane->task = ORDERING;
    lane->done = 0;
}

static void write_leaves(struct build *build, struct lane *lane) {
    const uint32_t from = move_on(lane, STEP_SLOTS, lane->gathered);
    if (lane->gathered) {
        rows_put_run(build->tree, build->starts[lane->bucket], &lane->radix, from, lane->done);
        build->firsts[lane->bucket] = lane->radix.numbers[0][0];
    }
    if (lane->done < lane->gathered)
        return;
    lane->task = IDLE;
    atomic_fetch_add(&build->finished, 1);
}

static bool sort(struct build *build, struct lane *lane) {
    if (lane->task == IDLE) {
        lane->bucket = atomic_fetch_add(&build->next, 1);
        if (lane->bucket >= build->buckets.count)
            return false;
        lane->task = GATHERING;
        lane->done = lane->gathered = 0;
    }
    if (lane->task == GATHERING)
        gather(build, lane);
    else if (lane->task == WRITING)
        write_leaves(build, lane);
    else if (radix_step(&lane->radix))
        lane->task = WRITING;
    return true;
}

static void join_buckets(const struct build *build, uint32_t from, uint32_t to) {
    for (uint32_t bucket = from; bucket < to; bucket++)
        if (build->buckets.sizes[bucket])
            rows_join(build->tree, build->starts[bucket], build->firsts[bucket]);
}

static bool finish(struct build *build, struct lane *lane) {
    const struct packed *tree = build->tree;
    const size_t uncleared = min_size(marks_bytes(tree->marks.slots) - build->cleared, STEP_BYTES);
    if (uncleared) {
        memset((char *)tree->marks.bits + build->cleared, 0, uncleared);
        build->cleared += uncleared;
        return true;
    }
    const uint32_t end = build->level ? tree->rows[build->level].slots : build->buckets.count;
    const uint32_t from = move_on(lane, STEP_NODES, end);
    if (build->level)
        rows_sum_up(tree, build->level, from, lane->done);
    else
        join_buckets(build, from, lane->done);
    if (lane->done < end)
        return true;
    lane->done = 0;
    return ++build->level <= tree->height;
}

bool build_step(void *build, unsigned lane) {
    static bool (*const STEPS[])(struct build *, struct lane *) = {[SAMPLING] = sample,
                                                                   [DEALING] = deal,
                                                                   [MEASURING] = measure,
                                                                   [SORTING] = sort,
                                                                   [FINISHING] = finish};
    struct build *own = build;
    return STEPS[own->stage](own, &own->lanes[lane]);
}

/* The stages are weighed by the time that they take on ordinary text. */
double build_progress(const struct build *build) {
    const double finished = atomic_load_explicit(&build->finished, memory_order_relaxed);
    if (build->stage == DEALING)
        return 0.2 * finished / build->buckets.chunks;
    if (build->stage == SORTING)
        return 0.2 + 0.79 * finished / build->buckets.count;
    return build->stage < DEALING ? 0 : build->stage == MEASURING ? 0.2 : 0.99;
}
