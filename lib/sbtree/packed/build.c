#include "sbtree/packed/build.h"

#include "sbtree/packed/levels.h"

enum {
    STEP_CHUNKS = TUNED(256, 3),
    STEP_SLOTS = TUNED(1 << 16, 20),
    STEP_NODES = TUNED(1 << 12, 4),
    STEP_BYTES = TUNED(1 << 18, 16),
    /* There is one strand for so many buckets, since more scratch space would raise the peak of
     * memory. A second strand is allowed from half that number on. */
    BUCKETS_PER_STRAND = TUNED(256, 4),
    BUCKETS_PER_PART = TUNED(4, 2),
    /* With fewer eighths of the grams in the lower halves, induction takes too much memory. */
    FEWEST_LOWER_EIGHTHS = TUNED(3, 1)
};

#define NO_GRAM UINT32_MAX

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

/* The grams that go into buckets. */
static const struct grams *sorted_directly(const struct build *build) {
    return build->induction ? &build->induction->seeds : &build->tree->grams;
}

static uint32_t parts_in_half(const struct build *build) {
    return buckets_for(build->tree->grams.count) / BUCKETS_PER_PART / HALVES;
}

static void free_scratch(struct build *build) {
    for (unsigned i = 0; build->strands && i < build->strand_count; i++) {
        struct strand *strand = &build->strands[i];
        radix_close(&strand->radix, build->memory);
        merger_free(strand->merger, build->memory);
        memory_free(build->memory, strand->scratch, chunk_scratch(build->tree->grams.count),
                    sizeof *strand->scratch);
        *strand = (struct strand){0};
    }
}

static void end_induction(struct build *build) {
    if (build->induction)
        induction_close(build->induction, build->memory);
    memory_free(build->memory, build->induction, 1, sizeof *build->induction);
    build->induction = NULL;
}

void build_end(struct build *build) {
    free_scratch(build);
    buckets_close(&build->buckets, build->memory);
    end_induction(build);
    memory_free(build->memory, build->strands, build->strand_count, sizeof *build->strands);
    memory_free(build->memory, build->starts, buckets_for(build->tree->grams.count),
                2 * sizeof *build->starts);
}

static bool prepare_counting(struct build *build) {
    const struct grams *grams = &build->tree->grams;
    const uint32_t buckets = buckets_for(grams->count);
    struct memory *memory = build->memory;
    if (!packed_open(build->tree, memory) ||
        !(build->starts = memory_alloc(memory, buckets, 2 * sizeof *build->starts)) ||
        !(build->strands = memory_alloc_zeroed(memory, build->strand_count, sizeof(struct strand))))
        return false;
    build->firsts = build->starts + buckets;
    if (!induction_suits(grams) || packed_bytes(grams->count) > memory->limit - memory->used)
        return true;
    build->induction = memory_alloc(memory, 1, sizeof *build->induction);
    if (build->induction)
        induction_begin(build->induction, grams);
    return build->induction != NULL;
}

/* Lends the upper part of the leaves to as much of the lists as fits there. */
static bool cut_lists(const struct build *build) {
    const uint32_t fewest = build->tree->grams.count / 8 * FEWEST_LOWER_EIGHTHS;
    for (unsigned byte = FIRST_BYTES - 1; byte > 0; byte--) {
        const uint32_t lower = induction_count_below(build->induction, byte);
        struct gram_list areas[SPARE_AREAS];
        levels_lend(build->tree, lower, areas);
        if (lower >= fewest && induction_cut(build->induction, byte, areas))
            return true;
    }
    return false;
}

static bool prepare_sampling(struct build *build) {
    if (build->induction && !cut_lists(build))
        end_induction(build);
    const struct grams *grams = sorted_directly(build);
    return (!build->induction || induction_open(build->induction, build->memory)) &&
           buckets_open(&build->buckets, build->memory, grams) &&
           radix_open(&build->strands->radix, build->memory, grams,
                      sample_size(build->buckets.count));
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
        if (!radix_open(&strand->radix, build->memory, sorted_directly(build), (uint32_t)largest))
            return false;
    return true;
}

/* It allocates before it frees. Once glibc has freed a large block, it takes smaller ones from its
 * heap, and then keeps their memory. */
static bool prepare_merging(struct build *build) {
    for (struct strand *strand = build->strands; strand < build->strands + build->strand_count;
         strand++)
        if (!(strand->merger = merger_new(build->memory, &build->tree->grams)))
            return false;
    buckets_close(&build->buckets, build->memory);
    induction_end_passes(build->induction, build->memory);
    return true;
}

/* Starts the stage's next pass or half, if it has one. */
static bool repeats_stage(struct build *build) {
    if (build->stage == BUILD_INDUCING)
        return induction_next_pass(build->induction);
    return build->stage == BUILD_MERGING && ++build->half < HALVES;
}

bool build_advance(struct build *build) {
    ASSERT(build->stage < BUILD_DONE);
    atomic_store(&build->next, 0);
    atomic_store(&build->finished, 0);
    if (repeats_stage(build))
        return true;
    free_scratch(build);
    build->stage =
        build->stage == BUILD_SORTING && !build->induction ? BUILD_FINISHING : build->stage + 1;
    if (build->stage == BUILD_COUNTING) {
        if (!prepare_counting(build))
            return false;
        build->stage = build->induction ? BUILD_COUNTING : BUILD_SAMPLING;
    }
    switch (build->stage) {
    case BUILD_SAMPLING:
        return prepare_sampling(build);
    case BUILD_DISTRIBUTING:
        return prepare_distributing(build);
    case BUILD_SORTING:
        return prepare_sorting(build);
    case BUILD_INDUCING:
        return induction_next_pass(build->induction);
    case BUILD_MERGING:
        return prepare_merging(build);
    default:
        return true;
    }
}

unsigned build_strands(const struct build *build) {
    switch (build->stage) {
    case BUILD_DISTRIBUTING:
    case BUILD_SORTING:
    case BUILD_MERGING:
        return build->strand_count;
    case BUILD_INDUCING:
        return min_u32(build->strand_count, 2);
    default:
        return 1;
    }
}

static bool build_count(struct build *build, struct strand *strand) {
    (void)strand;
    return induction_count(build->induction);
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
    if (build->induction)
        induction_prepare(build->induction, chunk, build->buckets.chunks);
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

/* Writes the next grams of a strand's bucket or part, of which `written` are in the leaves. */
static void write_leaves(const struct build *build, uint32_t bucket, uint32_t written,
                         struct sorted_grams sorted) {
    if (!written)
        build->firsts[bucket] = sorted.count ? sorted.numbers[0] : NO_GRAM;
    if (sorted.count)
        levels_put_run(build->tree, build->starts[bucket] + written, sorted, written > 0);
}

static void write_bucket(struct build *build, struct strand *strand) {
    const uint32_t from = move_on(strand, STEP_SLOTS, strand->gathered);
    const struct sorted_grams sorted = radix_result(&strand->radix, from, strand->done);
    if (build->induction)
        induction_put_seeds(build->induction, build->starts[strand->bucket] + from, sorted);
    else
        write_leaves(build, strand->bucket, from, sorted);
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
        write_bucket(build, strand);
    else if (radix_step(&strand->radix))
        strand->phase = WRITING;
    return true;
}

static bool build_induce(struct build *build, struct strand *strand) {
    if (atomic_fetch_add(&build->next, 1) >= induction_chunks(build->induction))
        return false;
    induction_step(build->induction, strand != build->strands);
    return true;
}

static bool begin_part(struct build *build, struct strand *strand) {
    const struct induction *induction = build->induction;
    const uint32_t parts = parts_in_half(build);
    const uint32_t part = atomic_fetch_add(&build->next, 1);
    if (part >= parts)
        return false;
    strand->bucket = build->half * parts + part;
    strand->phase = WRITING;
    strand->done = 0;
    build->firsts[strand->bucket] = NO_GRAM;
    build->starts[strand->bucket] =
        merger_begin(strand->merger, induction->lists[build->half], part, parts) +
        (build->half == UPPER_HALF ? induction_count_below(induction, induction->first_upper_byte)
                                   : 0);
    return true;
}

static bool build_merge(struct build *build, struct strand *strand) {
    if (strand->phase == IDLE)
        return begin_part(build, strand);
    if (merger_is_done(strand->merger)) {
        strand->phase = IDLE;
        atomic_fetch_add(&build->finished, 1);
        return true;
    }
    const struct sorted_grams sorted = merger_step(strand->merger);
    write_leaves(build, strand->bucket, strand->done, sorted);
    strand->done += sorted.count;
    return true;
}

static void join_buckets(const struct build *build, uint32_t from, uint32_t to) {
    for (uint32_t bucket = from; bucket < to; bucket++)
        if (build->firsts[bucket] != NO_GRAM)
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
    const uint32_t runs = build->induction ? HALVES * parts_in_half(build) : build->buckets.count;
    const uint32_t end = build->level ? tree->levels[build->level].slots : runs;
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
    static bool (*const STEPS[])(struct build *, struct strand *) = {
        [BUILD_COUNTING] = build_count,    [BUILD_SAMPLING] = sample,
        [BUILD_DISTRIBUTING] = distribute, [BUILD_MEASURING] = build_measure,
        [BUILD_SORTING] = build_sort,      [BUILD_INDUCING] = build_induce,
        [BUILD_MERGING] = build_merge,     [BUILD_FINISHING] = finish};
    struct build *own = build;
    ASSERT(own->stage > BUILD_NOT_BEGUN && own->stage < BUILD_DONE);
    ASSERT(strand < build_strands(own));
    return STEPS[own->stage](own, &own->strands[strand]);
}

/* Each stage counts by the share of the time that it takes on ordinary text. */
double build_progress(const struct build *build) {
    const double finished = atomic_load_explicit(&build->finished, memory_order_relaxed);
    const double direct = build->induction ? 0.2 : 0.99; /* the share up to the end of sorting */
    switch (build->stage) {
    case BUILD_DISTRIBUTING:
        return direct * 0.2 * finished / build->buckets.chunks;
    case BUILD_MEASURING:
        return direct * 0.2;
    case BUILD_SORTING:
        return direct * (0.2 + 0.8 * finished / build->buckets.count);
    case BUILD_INDUCING:
        ASSERT(build->induction);
        return 0.2 + 0.1 * (build->induction->pass - 1) / (GRAM_LISTS - 1);
    case BUILD_MERGING:
        return 0.3 + 0.69 * (build->half * parts_in_half(build) + finished) /
                         (HALVES * parts_in_half(build));
    default:
        return build->stage < BUILD_DISTRIBUTING ? 0 : 0.99;
    }
}
