/* Making the histograms of a sparse tree. Their size is not known beforehand, so they are written
 * to a draft of the largest size allowed, and copied at the end. */
#include "sbtree/packed/histograms.h"

enum {
    RUN_SLOTS = TUNED(8192, 4), /* on average; a run has fewer than three times as many */
    FEWEST_KEYS = TUNED(1 << 18, 12),
    COPIED_AT_ONCE = TUNED(1 << 19, 64),
    BYTE_VALUES = 256
};

/* A count for each value of two bytes. A row is zeroed when it is first used. */
struct pair_counts {
    bool used[BYTE_VALUES];
    uint32_t of[BYTE_VALUES][BYTE_VALUES];
};

struct histogram_build {
    enum { WRITING_RUNS, WRITING_TOTALS, COPYING_DRAFT } stage;
    size_t done;           /* runs, top bytes or bytes */
    size_t used, capacity; /* numbers in the draft; `used` passes `capacity` if they do not fit */
    uint8_t *draft, *copy;
    uint32_t *cursors; /* for each run, its next entry that is not in the totals */
    uint32_t contexts[2][3 * RUN_SLOTS];
    /* By the two bytes after the top one: for one top byte, and for all. */
    struct pair_counts under_top, all;
};

bool histograms_are_worthwhile(const struct packed *tree) {
    return tree->grams.stride > 1 && tree->grams.stride <= CONTEXT_BYTES + 1 &&
           tree->grams.count >= FEWEST_KEYS;
}

static uint32_t runs_for(const struct packed *tree) {
    return tree->grams.count / RUN_SLOTS;
}

/* At most two bytes for each key. */
static size_t draft_capacity(const struct packed *tree) {
    return TUNED(tree->grams.count / 2, (size_t)tree->grams.count * 3);
}

size_t histograms_build_bytes(const struct packed *tree) {
    return sizeof(struct histogram_build) +
           (2 * draft_capacity(tree) + runs_for(tree)) * HISTOGRAM_ITEM;
}

static void end_histogram_build(struct histograms *histograms, struct memory *memory) {
    struct histogram_build *build = histograms->build;
    if (!build)
        return;
    memory_free(memory, build->draft, build->capacity, HISTOGRAM_ITEM);
    memory_free(memory, build->copy, build->used, HISTOGRAM_ITEM);
    memory_free(memory, build->cursors, histograms->runs, sizeof *build->cursors);
    memory_free(memory, build, 1, sizeof *build);
    histograms->build = NULL;
}

void histograms_free(struct histograms *histograms, struct memory *memory) {
    end_histogram_build(histograms, memory);
    if (histograms->checker)
        checker_free(memory, histograms->checker);
    else
        memory_free(memory, histograms->bytes, histograms->length, 1);
    *histograms = (struct histograms){0};
}

static bool begin_histogram_build(struct histograms *histograms, const struct packed *tree,
                                  struct memory *memory) {
    struct histogram_build *build = histograms->build = memory_alloc(memory, 1, sizeof *build);
    if (!build)
        return false;
    histograms->state = HISTOGRAMS_BEGUN;
    histograms->runs = runs_for(tree);
    build->stage = WRITING_RUNS;
    build->done = 0;
    build->used = histograms_directory_bytes(histograms->runs) / HISTOGRAM_ITEM;
    build->capacity = draft_capacity(tree);
    ASSERT(build->used <= build->capacity);
    build->draft = memory_alloc(memory, build->capacity, HISTOGRAM_ITEM);
    build->copy = NULL;
    build->cursors = memory_alloc(memory, histograms->runs, sizeof *build->cursors);
    memset(build->under_top.used, 0, sizeof build->under_top.used);
    memset(build->all.used, 0, sizeof build->all.used);
    return build->draft && build->cursors;
}

static uint32_t draft_number(const struct histogram_build *build, size_t index) {
    return load_u32(build->draft + index * HISTOGRAM_ITEM);
}

/* Notes in the directory that a histogram starts with the next entry. */
static void open_histogram(struct histogram_build *build, size_t histogram, uint32_t first_slot) {
    store_number(build->draft + histogram * 2 * HISTOGRAM_ITEM, sizeof(uint64_t),
                 (uint64_t)build->used << 32 | first_slot);
}

static void add_entries(struct histogram_build *build, uint32_t context, uint32_t count) {
    for (uint32_t part = 0; count; count -= part, build->used++) {
        part = min_u32(count, UINT8_MAX);
        if (build->used < build->capacity)
            store_number(build->draft + build->used * HISTOGRAM_ITEM, HISTOGRAM_ITEM,
                         context << 8 | part);
    }
}

/* Of the slots near a multiple of RUN_SLOTS, the one whose key shares least with the one before. */
static uint32_t choose_run_start(const struct packed *tree, uint32_t run) {
    if (!run || run == runs_for(tree))
        return run ? tree->grams.count : 0;
    const uint32_t from = run * RUN_SLOTS - RUN_SLOTS / 2;
    const uint8_t *first = packed_branch(tree, 0, from);
    checker_check(tree->checker, first, (size_t)(packed_branch(tree, 0, from + RUN_SLOTS) - first));
    uint32_t best = UINT32_MAX;
    for (uint32_t i = 0; i < RUN_SLOTS; i++) {
        const uint8_t *lcp = packed_branch(tree, 0, from + i);
        if (i % CACHE_LINE == 0)
            prefetch_past(lcp, (size_t)32 * CACHE_LINE);
        best = min_u32(best, (uint32_t)*lcp << 16 | i);
    }
    return from + (best & UINT16_MAX);
}

/* A radix sort in two passes, which sorts the first array and uses the second. */
static void sort_contexts(uint32_t (*sides)[3 * RUN_SLOTS], uint32_t count) {
    enum { DIGIT_BITS = 8 * CONTEXT_BYTES / 2, DIGITS = 1 << DIGIT_BITS };
    _Static_assert(3 * RUN_SLOTS <= UINT16_MAX, "a place in a run");
    uint16_t low[DIGITS + 1] = {0};
    uint16_t high[DIGITS + 1] = {0};
    for (uint32_t i = 0; i < count; i++) {
        low[sides[0][i] % DIGITS + 1]++;
        high[sides[0][i] / DIGITS + 1]++;
    }
    for (size_t digit = 1; digit < DIGITS; digit++) {
        low[digit] += low[digit - 1];
        high[digit] += high[digit - 1];
    }
    for (uint32_t i = 0; i < count; i++)
        sides[1][low[sides[0][i] % DIGITS]++] = sides[0][i];
    for (uint32_t i = 0; i < count; i++)
        sides[0][high[sides[1][i] / DIGITS]++] = sides[1][i];
}

/* Lists where each row of equal values ends, with no branch on them. Returns how many there are. */
static uint32_t list_row_ends(const uint32_t *sorted, uint32_t count, uint32_t *ends) {
    uint32_t rows = 0;
    for (uint32_t end = 1; end < count; end++) {
        ends[rows] = end;
        rows += sorted[end] != sorted[end - 1];
    }
    ends[rows] = count;
    return rows + (count > 0);
}

static void write_run(struct histogram_build *build, const struct packed *tree) {
    const uint32_t run = (uint32_t)build->done++;
    if (!run)
        open_histogram(build, 0, 0);
    const uint32_t first = draft_number(build, 2 * (size_t)run);
    const uint32_t count = choose_run_start(tree, run + 1) - first;
    const uint32_t *sorted = build->contexts[0];
    uint32_t *ends = build->contexts[1];
    build->cursors[run] = (uint32_t)build->used;
    histograms_read_contexts(tree, first, count, build->contexts[0]);
    sort_contexts(build->contexts, count);
    const uint32_t rows = list_row_ends(sorted, count, ends);
    for (uint32_t row = 0, start = 0; row < rows; start = ends[row++])
        add_entries(build, sorted[start], ends[row] - start);
    open_histogram(build, run + 1, first + count);
}

static void add_to_pair(struct pair_counts *counts, uint32_t pair, uint32_t count) {
    if (!counts->used[pair >> 8])
        memset(counts->of[pair >> 8], 0, sizeof counts->of[0]);
    counts->used[pair >> 8] = true;
    counts->of[pair >> 8][pair & 0xFF] += count;
}

/* Writes the entries of the first total that have one top byte. */
static void write_top_byte(struct histogram_build *build, uint32_t runs) {
    const uint32_t top = (uint32_t)build->done++;
    for (uint32_t run = 0; run < runs; run++) {
        const uint32_t end = draft_number(build, 2 * (size_t)run + 3);
        uint32_t at = build->cursors[run];
        for (; at < end && draft_number(build, at) >> 24 == top; at++)
            add_to_pair(&build->under_top, draft_number(build, at) >> 8 & 0xFFFF,
                        draft_number(build, at) & 0xFF);
        build->cursors[run] = at;
    }
    for (uint32_t row = 0; row < BYTE_VALUES; build->under_top.used[row++] = false) {
        for (uint32_t column = 0; build->under_top.used[row] && column < BYTE_VALUES; column++) {
            add_entries(build, top << 16 | row << 8 | column, build->under_top.of[row][column]);
            add_to_pair(&build->all, row << 8 | column, build->under_top.of[row][column]);
        }
    }
}

/* The totals that leave out the top byte, and the top two. */
static void write_shorter_totals(struct histogram_build *build, uint32_t runs, uint32_t keys) {
    uint32_t by_last[BYTE_VALUES] = {0};
    open_histogram(build, (size_t)runs + 1, keys);
    for (uint32_t row = 0; row < BYTE_VALUES; row++) {
        for (uint32_t column = 0; build->all.used[row] && column < BYTE_VALUES; column++) {
            add_entries(build, row << 16 | column << 8, build->all.of[row][column]);
            by_last[column] += build->all.of[row][column];
        }
    }
    open_histogram(build, (size_t)runs + 2, keys);
    for (uint32_t value = 0; value < BYTE_VALUES; value++)
        add_entries(build, value << 16, by_last[value]);
    open_histogram(build, (size_t)runs + 3, keys);
}

static bool copy_draft(struct histograms *histograms, struct memory *memory) {
    struct histogram_build *build = histograms->build;
    const size_t length = build->used * HISTOGRAM_ITEM;
    const size_t size = min_size(length - build->done, COPIED_AT_ONCE);
    if (!build->copy && !(build->copy = memory_alloc(memory, length, 1)))
        return false;
    memcpy(build->copy + build->done, build->draft + build->done, size);
    if ((build->done += size) < length)
        return true;
    histograms->state = HISTOGRAMS_READY;
    histograms->bytes = build->copy;
    histograms->length = length;
    build->copy = NULL;
    end_histogram_build(histograms, memory);
    return true;
}

static bool continue_histogram_build(struct histograms *histograms, const struct packed *tree,
                                     struct memory *memory) {
    struct histogram_build *build = histograms->build;
    if (build->used > build->capacity) {
        histograms_free(histograms, memory);
        histograms->state = HISTOGRAMS_TOO_LARGE;
    } else if (build->stage == COPYING_DRAFT) {
        return copy_draft(histograms, memory);
    } else if (build->stage == WRITING_RUNS && build->done < histograms->runs) {
        write_run(build, tree);
    } else if (build->stage == WRITING_TOTALS && build->done < BYTE_VALUES) {
        /* A small tree takes many top bytes in one step. */
        for (size_t work = 0; work < 1024 && build->done < BYTE_VALUES; work += histograms->runs)
            write_top_byte(build, histograms->runs);
    } else {
        if (build->stage++ == WRITING_TOTALS)
            write_shorter_totals(build, histograms->runs, tree->grams.count);
        build->done = 0;
    }
    return true;
}

bool histograms_build_step(struct histograms *histograms, const struct packed *tree,
                           struct memory *memory) {
    ASSERT(histograms_are_worthwhile(tree) && histograms->state <= HISTOGRAMS_BEGUN);
    const bool stepped = histograms->build ? continue_histogram_build(histograms, tree, memory)
                                           : begin_histogram_build(histograms, tree, memory);
    if (!stepped)
        histograms_free(histograms, memory);
    return stepped;
}
