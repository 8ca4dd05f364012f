#include "text/versions/log.h"

#include <string.h>

static struct changes patches_of_list(const struct change_list *list) {
    if (list->own_patches)
        return (struct changes){.array = list->changes + list->count, .count = list->own_patches};
    return (struct changes){.array = list->changes, .count = list->count};
}

struct patches run_patches(const struct step_run *run, size_t from, size_t to) {
    if (run_has_list(run) && run->list && from < to)
        return (struct patches){patches_of_list(run->list), run->lost, run->list->lost_before};
    const size_t steps_before = run->kind == RUN_BACKSPACING ? run->steps - to : from;
    return (struct patches){run_changes(run, from, to),
                            (uint64_t)run->lost + steps_before * run->old_length, NULL};
}

size_t log_find_run(const struct log *log, size_t step) {
    ASSERT(step < log->step_count);
    if (log->runs[log->run_count - 1].first <= step)
        return log->run_count - 1;
    size_t at = 0;
    for (size_t count = log->run_count; count > 1; count -= count / 2)
        at += log->runs[at + count / 2].first <= step ? count / 2 : 0;
    return at;
}

struct piece log_lost_piece(const struct log *log, uint64_t offset, uint64_t *start) {
    ASSERT(offset < log_lost_length(log));
    const struct lost_piece *at = log->lost;
    for (size_t count = log->lost_count; count > 1; count -= count / 2)
        at += at[count / 2 - 1].end <= offset ? count / 2 : 0;
    *start = at->end - at->piece.length;
    return at->piece;
}

void log_read_lost(const struct log *log, uint64_t offset, size_t length, uint8_t *out) {
    for (size_t done = 0, size = 0; done < length; done += size) {
        uint64_t start = 0;
        const struct piece piece = log_lost_piece(log, offset + done, &start);
        const size_t within = (size_t)(offset + done - start);
        size = min_size(piece.length - within, length - done);
        memcpy(out + done, string_bytes(piece.string, piece.offset + within, size), size);
    }
}

/* The bytes of a list; SIZE_MAX if that is more than any memory. */
static size_t change_list_size(size_t count, size_t own_patches) {
    if (max_size(count, own_patches) > SIZE_MAX / 4 / sizeof(dynsa_change))
        return SIZE_MAX;
    return sizeof(struct change_list) + (count + own_patches) * sizeof(dynsa_change) +
           ((own_patches ? own_patches : count) + 1) * sizeof(size_t);
}

struct change_list *change_list_new(struct memory *memory, size_t count, size_t own_patches,
                                    size_t length_before) {
    ASSERT(count > 0);
    struct change_list *list = memory_alloc(memory, 1, change_list_size(count, own_patches));
    if (list)
        *list = (struct change_list){count, own_patches, length_before,
                                     (size_t *)(list->changes + count + own_patches)};
    return list;
}

void change_list_free(struct memory *memory, struct change_list *list) {
    if (list)
        memory_free(memory, list, 1, change_list_size(list->count, list->own_patches));
}

void change_list_finish(struct change_list *list) {
    const struct changes patches = patches_of_list(list);
    list->lost_before[0] = 0;
    for (size_t i = 0; i < patches.count; i++)
        list->lost_before[i + 1] = list->lost_before[i] + patches.array[i].old_length;
}

bool log_reserve(struct log *log, struct memory *memory, size_t runs, size_t more_steps) {
    struct step_run *grown =
        memory_grow(memory, log->runs, &log->run_capacity, log->run_count + runs, sizeof *grown);
    if (!grown)
        return false;
    log->runs = grown;
    int64_t *times = memory_grow(memory, log->times, &log->time_capacity,
                                 log->step_count + more_steps, sizeof *times);
    if (times)
        log->times = times;
    return times != NULL;
}

static size_t patch_count_of(const struct step_run *run) {
    return run_has_list(run) && run->list ? patches_of_list(run->list).count : 1;
}

void log_add_run(struct log *log, struct step_run run) {
    ASSERT(log->run_count < log->run_capacity && run.steps > 0);
    run.first = (uint16_t)log->step_count;
    log->runs[log->run_count++] = run;
    log->step_count += run.kind == RUN_MOVING ? 0 : run.steps;
    log->patch_count += patch_count_of(&run);
    ASSERT(log->step_count <= log->time_capacity && log->step_count <= UINT16_MAX);
}

bool log_add_lost(struct log *log, struct memory *memory, struct piece piece) {
    struct lost_piece *last = log->lost_count ? &log->lost[log->lost_count - 1] : NULL;
    if (last && last->piece.string == piece.string &&
        last->piece.offset + last->piece.length == piece.offset) {
        last->piece.length += piece.length;
        last->end += piece.length;
        return true;
    }
    const uint64_t end = log_lost_length(log) + piece.length;
    struct lost_piece *grown =
        memory_grow(memory, log->lost, &log->lost_capacity, log->lost_count + 1, sizeof *grown);
    if (!grown)
        return false;
    log->lost = grown;
    grown[log->lost_count++] = (struct lost_piece){end, piece};
    (void)string_retain(piece.string);
    return true;
}

void log_cut_lost(struct log *log, uint64_t length) {
    while (log_lost_length(log) > length) {
        struct lost_piece *last = &log->lost[log->lost_count - 1];
        if (last->end - last->piece.length >= length) {
            string_release(last->piece.string);
            log->lost_count--;
        } else {
            last->piece.length -= (uint32_t)(last->end - length);
            last->end = length;
        }
    }
}

void log_fit(struct log *log, struct memory *memory) {
    log->runs =
        memory_fit(memory, log->runs, &log->run_capacity, log->run_count, sizeof *log->runs);
    log->times =
        memory_fit(memory, log->times, &log->time_capacity, log->step_count, sizeof *log->times);
    log->lost =
        memory_fit(memory, log->lost, &log->lost_capacity, log->lost_count, sizeof *log->lost);
}

static void free_lists(struct log *log, struct memory *memory, size_t runs) {
    for (const struct step_run *run = log->runs; run < log->runs + runs; run++) {
        log->patch_count -= patch_count_of(run);
        if (run_has_list(run))
            change_list_free(memory, run->list);
    }
}

static void drop_first_lost(struct log *log, uint64_t length) {
    size_t kept = 0;
    for (size_t i = 0; i < log->lost_count; i++) {
        struct lost_piece lost = log->lost[i];
        if (lost.end <= length) {
            string_release(lost.piece.string);
            continue;
        }
        lost.end -= length;
        if (lost.end < lost.piece.length) {
            lost.piece.offset += lost.piece.length - (uint32_t)lost.end;
            lost.piece.length = (uint32_t)lost.end;
        }
        log->lost[kept++] = lost;
    }
    log->lost_count = kept;
}

void log_drop_changes(struct log *log, struct memory *memory, size_t runs) {
    ASSERT(runs > 0 && runs <= log->run_count);
    const uint64_t lost = log_lost_before(log, runs);
    const size_t dropped = runs < log->run_count ? log->runs[runs].first : log->step_count;
    const struct step_run unchanged = {.list = NULL,
                                       .length = log->runs[runs - 1].length,
                                       .steps = (uint16_t)dropped,
                                       .kind = RUN_LISTED};
    free_lists(log, memory, runs);
    drop_first_lost(log, lost);
    size_t kept = 0;
    if (dropped) {
        log->runs[kept++] = unchanged;
        log->patch_count++;
    }
    for (size_t i = runs; i < log->run_count; i++, kept++) {
        log->runs[kept] = log->runs[i];
        run_set_lost(&log->runs[kept], log->runs[kept].lost - lost);
    }
    log->run_count = kept;
    log->lost =
        memory_fit(memory, log->lost, &log->lost_capacity, log->lost_count, sizeof *log->lost);
}

void log_free(struct log *log, struct memory *memory) {
    if (log->run_count)
        free_lists(log, memory, log->run_count);
    log_cut_lost(log, 0);
    memory_free(memory, log->runs, log->run_capacity, sizeof *log->runs);
    memory_free(memory, log->times, log->time_capacity, sizeof *log->times);
    memory_free(memory, log->lost, log->lost_capacity, sizeof *log->lost);
    *log = (struct log){0};
}
