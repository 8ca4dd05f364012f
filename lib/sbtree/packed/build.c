#include "sbtree/packed/build.h"

#include "sbtree/packed/levels.h"

enum {
    STEP_CHUNKS = TUNED(256, 3),
    STEP_SLOTS = TUNED(1 << 16, 20),
    STEP_NODES = TUNED(1 << 12, 4),
    STEP_BYTES = TUNED(1 << 18, 16),
    /* There is one strand for so many buckets, since more scratch space would raise the peak of
     * memory. A second strand is allowed from half that number on. */
    BUCKETS_PER_STRAND = TUNED(256, 4)
};

static unsigned strands_for(uint32_t keys, unsigned workers) {
    const uint32_t buckets = buckets_for(keys);
    const size_t most =
        max_size(buckets / BUCKETS_PER_STRAND, buckets < BUCKETS_PER_STRAND / 2 ? 1 : 2);
    return (unsigned)max_size(min_size(most, workers), 1);
}

static size_t chunk_scratch(uint32_t keys) {
    return min_u32(keys, CHUNK_GRAMS);
}

size_t build_bytes(uint32_t keys, unsigned workers) {
    const uint32_t buckets = buckets_for(keys);
    const uint32_t likely_largest = min_u32(keys, keys / buckets * 3);
    const size_t strand = max_size(radix_bytes(likely_largest), 2 * chunk_scratch(keys));
    const size_t strands = strands_for(keys, workers);
    return packed_bytes(keys) + buckets_bytes(keys) + 2 * sizeof(uint32_t) * buckets +
           strands * sizeof(struct strand) +
           max_size(strands * strand, radix_bytes(sample_size(buckets)));
}

void build_begin(struct build *build, struct memory *memory, struct packed *tree,
                 unsigned workers) {
    ASSERT(tree->grams.count > 0 && !tree->block);
    *build = (struct build){
        .memory = memory, .tree = tree, .strand_count = strands_for(tree->grams.count, workers)};
}

static void free_scratch(struct build *build) {
    for (unsigned i = 0; build->strands && i < build->strand_count; i++) {
        struct strand *strand = &build->strands[i];
        radix_close(&strand->radix, build->memory);
        memory_free(build->memory, strand->scratch, chunk_scratch(build->tree->grams.count),
                    sizeof *strand->scratch);
        *strand = (struct strand){0};
    }
}

void build_end(struct build *build) {
    free_scratch(build);
    buckets_close(&build->buckets, build->memory);
    memory_free(build->memory, build->strands, build->strand_count, sizeof *build->strands);
    memory_free(build->memory, build->starts, buckets_for(build->tree->grams.count),
                2 * sizeof *build->starts);
}

static bool prepare_sampling(struct build *build) {
    const struct grams *grams = &build->tree->grams;
    const uint32_t buckets = buckets_for(grams->count);
    if (!packed_open(build->tree, build->memory) ||
        !buckets_open(&build->buckets, build->memory, grams) ||
        !(build->starts = memory_alloc(build->memory, buckets, 2 * sizeof *build->starts)) ||
        !(build->strands =
              memory_alloc_zeroed(build->memory, build->strand_count, sizeof(struct strand))))
        return false;
    build->firsts = build->starts + buckets;
    return radix_open(&build->strands->radix, build->memory, grams, sample_size(buckets));
}

static bool prepare_distributing(struct build *build) {
    for (struct strand *strand = build->strands; strand < build->strands + build->strand_count;
         strand++) {
        strand->scratch = memory_alloc(build->memory, chunk_scratch(build->tree->grams.count),
                                       sizeof *strand->scratch);
        if (!strand->scratch)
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
    for (struct strand *strand = build->strands; strand < build->strands + build->strand_count;
         strand++)
        if (!radix_open(&strand->radix, build->memory, &build->tree->grams, (uint32_t)largest))
            return false;
    return true;
}

bool build_advance(struct build *build) {
    ASSERT(build->stage < BUILD_DONE);
    free_scratch(build);
    atomic_store(&build->next, 0);
    atomic_store(&build->finished, 0);
    switch (++build->stage) {
    case BUILD_SAMPLING:
        return prepare_sampling(build);
    case BUILD_DISTRIBUTING:
        return prepare_distributing(build);
    case BUILD_SORTING:
        return prepare_sorting(build);
    default:
        return true;
    }
}

unsigned build_strands(const struct build *build) {
    return build->stage == BUILD_DISTRIBUTING || build->stage == BUILD_SORTING ? build->strand_count
                                                                               : 1;
}

static bool sample(struct build *build, struct strand *strand) {
    if (strand->phase == IDLE) {
        buckets_draw_sample(&build->buckets, strand->radix.numbers[0]);
        radix_begin(&strand->radix, sample_size(build->buckets.count), 0);
        strand->phase = ORDERING;
    }
    if (!radix_step(&strand->radix))
        return true;
    buckets_set_bounds(&build->buckets, strand->radix.numbers[0]);
    return false;
}

static bool distribute(struct build *build, struct strand *strand) {
    const uint32_t chunk = atomic_fetch_add(&build->next, 1);
    if (chunk >= build->buckets.chunks)
        return false;
    buckets_distribute(&build->buckets, chunk, strand->scratch);
    atomic_fetch_add(&build->finished, 1);
    return true;
}

/* Advances the strand's progress by `step`, up to `end`, and returns its old value. */
static uint32_t move_on(struct strand *strand, uint32_t step, uint32_t end) {
    const uint32_t from = strand->done;
    strand->done += min_u32(end - from, step);
    return from;
}

static bool build_measure(struct build *build, struct strand *strand) {
    const uint32_t from = move_on(strand, STEP_CHUNKS, build->buckets.chunks);
    buckets_measure(&build->buckets, from, strand->done);
    if (strand->done < build->buckets.chunks)
        return true;
    levels_clear_ends(build->tree);
    return false;
}

static void build_gather(const struct build *build, struct strand *strand) {
    const struct buckets *buckets = &build->buckets;
    const uint32_t from = move_on(strand, STEP_CHUNKS, buckets->chunks);
    strand->gathered += buckets_gather(buckets, strand->bucket, from, strand->done,
                                       strand->radix.numbers[0] + strand->gathered);
    if (strand->done < buckets->chunks)
        return;
    radix_begin(&strand->radix, strand->gathered, buckets_depth(buckets, strand->bucket));
    strand->phase = ORDERING;
    strand->done = 0;
}

static void write_leaves(struct build *build, struct strand *strand) {
    const uint32_t from = move_on(strand, STEP_SLOTS, strand->gathered);
    if (strand->gathered) {
        levels_put_run(build->tree, build->starts[strand->bucket] + from,
                       radix_result(&strand->radix, from, strand->done), from > 0);
        build->firsts[strand->bucket] = strand->radix.numbers[0][0];
    }
    if (strand->done < strand->gathered)
        return;
    strand->phase = IDLE;
    atomic_fetch_add(&build->finished, 1);
}

static bool build_sort(struct build *build, struct strand *strand) {
    if (strand->phase == IDLE) {
        strand->bucket = atomic_fetch_add(&build->next, 1);
        if (strand->bucket >= build->buckets.count)
            return false;
        strand->phase = GATHERING;
        strand->done = strand->gathered = 0;
    }
    if (strand->phase == GATHERING)
        build_gather(build, strand);
    else if (strand->phase == WRITING)
        write_leaves(build, strand);
    else if (radix_step(&strand->radix))
        strand->phase = WRITING;
    return true;
}

static void join_buckets(const struct build *build, uint32_t from, uint32_t to) {
    for (uint32_t bucket = from; bucket < to; bucket++)
        if (build->buckets.sizes[bucket])
            levels_join(build->tree, build->starts[bucket], build->firsts[bucket]);
}

static bool finish(struct build *build, struct strand *strand) {
    const struct packed *tree = build->tree;
    const size_t uncleared = min_size(marks_bytes(tree->marks.slots) - build->cleared, STEP_BYTES);
    if (uncleared) {
        memset((char *)tree->marks.bits + build->cleared, 0, uncleared);
        build->cleared += uncleared;
        return true;
    }
    const uint32_t end = build->level ? tree->levels[build->level].slots : build->buckets.count;
    const uint32_t from = move_on(strand, STEP_NODES, end);
    if (build->level)
        levels_sum_up(tree, build->level, from, strand->done);
    else
        join_buckets(build, from, strand->done);
    if (strand->done < end)
        return true;
    strand->done = 0;
    return ++build->level <= tree->height;
}

bool build_step(void *build, unsigned strand) {
    static bool (*const STEPS[])(struct build *,
                                 struct strand *) = {[BUILD_SAMPLING] = sample,
                                                     [BUILD_DISTRIBUTING] = distribute,
                                                     [BUILD_MEASURING] = build_measure,
                                                     [BUILD_SORTING] = build_sort,
                                                     [BUILD_FINISHING] = finish};
    struct build *own = build;
    ASSERT(own->stage > BUILD_NOT_BEGUN && own->stage < BUILD_DONE);
    ASSERT(strand < build_strands(own));
    return STEPS[own->stage](own, &own->strands[strand]);
}

/* Each stage counts by the share of the time that it takes on ordinary text. */
double build_progress(const struct build *build) {
    const double finished = atomic_load_explicit(&build->finished, memory_order_relaxed);
    if (build->stage == BUILD_DISTRIBUTING)
        return 0.2 * finished / build->buckets.chunks;
    if (build->stage == BUILD_SORTING)
        return 0.2 + 0.79 * finished / build->buckets.count;
    return build->stage < BUILD_DISTRIBUTING ? 0 : build->stage == BUILD_MEASURING ? 0.2 : 0.99;
}
