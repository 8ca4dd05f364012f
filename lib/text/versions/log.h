/* The log: every step of a text, in the order of their commits.
 *
 * No old version has a rope of its own. The log keeps the bytes that each step has removed, so a
 * version follows from the one after it, and so on to the anchor: the text at the log's end.
 *
 *     version 4        5        6        7        (4)       8
 *           "cat" -> "cats" -> "cat" -> "cot"  ->  "cat" -> "bat"     the anchor
 *     step        +s       -s       a/o      move       c/b
 *     lost                  s        a        o          c
 *
 * A step that starts a branch follows a move, which leads to its parent and makes no version.
 * Steps that type or erase alike, one after the other, are kept as one run. The log is divided into
 * blocks, and only the last block grows. */
#ifndef DYNSA_TEXT_VERSIONS_LOG_H
#define DYNSA_TEXT_VERSIONS_LOG_H

#include "buffer/changes.h"
#include "buffer/reader.h"

#include <dynsa/text.h>

enum {
    /* A block is full at so many steps, patches or lost bytes. */
    BLOCK_STEPS = TUNED(4096, 12),
    BLOCK_PATCHES = TUNED(128, 4),
    BLOCK_LOST_BYTES = TUNED(1 << 20, 200),
    /* A lost piece of this length is kept as it is, with its keys. A shorter one is copied. */
    LONG_PIECE = TUNED(128, 8),
    /* A step with more changes than this has one patch for those that are close together. */
    MANY_CHANGES = TUNED(32, 2)
};

enum run_kind {
    RUN_TYPING,      /* each step inserts where the last one ended */
    RUN_BACKSPACING, /* each step removes what lies before the last one */
    RUN_DELETING,    /* each step removes what lies after the last one */
    RUN_REPLACING,   /* one step that both removes and inserts */
    RUN_LISTED,      /* steps with any changes, or none; if there are several, they have none */
    RUN_MOVING       /* one move */
};

/* The changes of a step or a move. Its patches are the ranges whose old bytes the log keeps. They
 * are the changes themselves, unless it has some of its own. */
struct change_list {
    size_t count, own_patches;
    size_t length_before;   /* of the text */
    size_t *lost_before;    /* for each patch, the old lengths of the earlier ones; then of all */
    dynsa_change changes[]; /* followed by its own patches */
};

/* Runs are most of a log's memory, so three of their fields share a word. A run starts only in a
 * block that is not full, which bounds `lost`. */
enum { RUN_LENGTH_BITS = 41, RUN_LOST_BITS = 20, RUN_KIND_BITS = 3 };

_Static_assert(BLOCK_LOST_BYTES <= 1 << RUN_LOST_BITS && DYNSA_TEXT_LIMIT < UINT64_C(1)
                                                                                << RUN_LENGTH_BITS,
               "a run's fields are too narrow");

struct step_run {
    union {
        size_t offset;            /* of the first step's change */
        struct change_list *list; /* from RUN_LISTED on; null if nothing changes */
    };
    uint64_t length : RUN_LENGTH_BITS; /* of the text after the run */
    uint64_t lost : RUN_LOST_BITS;     /* where its bytes start in the block's; in text order */
    uint64_t kind : RUN_KIND_BITS;     /* an enum run_kind */
    uint16_t old_length, new_length;   /* of each step's change */
    uint16_t first;                    /* how many steps the block has before it */
    uint16_t steps;                    /* 1 for a move */
};

static inline size_t run_length(const struct step_run *run) {
    return (size_t)run->length;
}

static inline void run_set_length(struct step_run *run, size_t length) {
    ASSERT(length <= DYNSA_TEXT_LIMIT);
    run->length = length & ((UINT64_C(1) << RUN_LENGTH_BITS) - 1);
}

static inline void run_set_lost(struct step_run *run, uint64_t lost) {
    ASSERT(lost >> RUN_LOST_BITS == 0);
    run->lost = lost & ((1U << RUN_LOST_BITS) - 1);
}

static inline void run_set_kind(struct step_run *run, enum run_kind kind) {
    run->kind = kind & ((1U << RUN_KIND_BITS) - 1);
}

struct lost_piece {
    uint64_t end; /* in the block's lost bytes */
    struct piece piece;
};

/* One block of the log. A zeroed struct is empty. */
struct log {
    struct step_run *runs;
    int64_t *times; /* of each step */
    struct lost_piece *lost;
    size_t run_count, step_count, lost_count;
    size_t run_capacity, time_capacity, lost_capacity;
    size_t patch_count; /* where each run counts as at least one */
};

static inline uint64_t log_lost_length(const struct log *log) {
    ASSERT(log->lost || !log->lost_count);
    return log->lost_count ? log->lost[log->lost_count - 1].end : 0;
}

static inline bool log_is_full(const struct log *log) {
    return log->step_count >= BLOCK_STEPS || log->patch_count >= BLOCK_PATCHES ||
           log_lost_length(log) >= BLOCK_LOST_BYTES;
}

static inline bool run_has_list(const struct step_run *run) {
    return run->kind >= RUN_LISTED;
}

/* The text's length after so many steps of a run. */
static inline size_t run_length_at(const struct step_run *run, size_t done) {
    ASSERT(done <= run->steps);
    if (run_has_list(run))
        return run->list && !done ? run->list->length_before : run_length(run);
    return run_length(run) + (run->steps - done) * ((size_t)run->old_length - run->new_length);
}

/* The one change that the steps [from, to) of a run with no list come to. */
static inline dynsa_change run_change(const struct step_run *run, size_t from, size_t to) {
    ASSERT(!run_has_list(run) && from < to && to <= run->steps);
    const size_t offset = run->kind == RUN_BACKSPACING ? run->offset - (to - 1) * run->old_length
                                                       : run->offset + from * run->new_length;
    return (dynsa_change){offset, (to - from) * run->old_length, offset,
                          (to - from) * run->new_length};
}

/* The changes of the steps [from, to) of any run. */
static inline struct changes run_changes(const struct step_run *run, size_t from, size_t to) {
    if (from == to || (run_has_list(run) && !run->list))
        return (struct changes){0};
    if (run_has_list(run))
        return (struct changes){.array = run->list->changes, .count = run->list->count};
    return (struct changes){.only = run_change(run, from, to), .count = 1};
}

struct patches {
    struct changes ranges;
    uint64_t lost; /* where the old bytes of the first start in the block's lost bytes */
    const size_t *lost_before;
};

INTERNAL struct patches run_patches(const struct step_run *run, size_t from, size_t to);

static inline uint64_t patches_lost_at(const struct patches *patches, size_t index) {
    return patches->lost + (index ? patches->lost_before[index] : 0);
}

/* The index of the run that has a step. */
INTERNAL size_t log_find_run(const struct log *log, size_t step);

/* The piece that holds a lost byte, and where it starts. */
INTERNAL struct piece log_lost_piece(const struct log *log, uint64_t offset, uint64_t *start);
INTERNAL void log_read_lost(const struct log *log, uint64_t offset, size_t length, uint8_t *out);

/* A list whose changes and patches are to be filled in. Null if memory runs out. */
INTERNAL struct change_list *change_list_new(struct memory *memory, size_t count,
                                             size_t own_patches, size_t length_before);
INTERNAL void change_list_free(struct memory *memory, struct change_list *list);

/* Fills in `lost_before`, once the patches are there. */
INTERNAL void change_list_finish(struct change_list *list);

/* Makes room for so many more runs and steps. False if memory runs out. */
INTERNAL bool log_reserve(struct log *log, struct memory *memory, size_t runs, size_t more_steps);

/* Whether two steps are more than an hour apart. Neither a run nor an erasure goes on past that. */
static inline bool is_long_pause(int64_t time, int64_t other) {
    const uint64_t forward = (uint64_t)other - (uint64_t)time;
    return (time < other ? forward : 0 - forward) > UINT64_C(3600000000);
}

/* Adds a run that there is room for, and takes over its list. The caller fills in its times. */
INTERNAL void log_add_run(struct log *log, struct step_run run);

/* Adds lost bytes, and retains their string. False if memory runs out. */
INTERNAL bool log_add_lost(struct log *log, struct memory *memory, struct piece piece);

/* Drops the lost bytes from an offset on. */
INTERNAL void log_cut_lost(struct log *log, uint64_t length);

/* Frees the spare room of a block that will not grow again, if memory allows it. */
INTERNAL void log_fit(struct log *log, struct memory *memory);

/* Where the lost bytes of the runs from an index on start. */
static inline uint64_t log_lost_before(const struct log *log, size_t run) {
    return run < log->run_count ? log->runs[run].lost : log_lost_length(log);
}

/* Replaces the first so many runs by one whose steps change nothing, and frees their lists and
 * their lost bytes. The others' lost bytes then start at 0. */
INTERNAL void log_drop_changes(struct log *log, struct memory *memory, size_t runs);
INTERNAL void log_free(struct log *log, struct memory *memory);

#endif
