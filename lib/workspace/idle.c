/* dynsa_workspace_index: one text at a time, so that only one needs memory for a build. */
#include "base/system/clock.h"
#include "workspace/workspace.h"

#include <string.h>

enum {
    USUAL_STRIDE = 4,
    BYTES_PER_KEY = 7, /* with room for a build */
    WORTH_AN_INDEX =
        TUNED(64 << 10, 100) /* the least length at which an open file's own text is indexed too */
};

static uint32_t stride_for_all(const dynsa_workspace *workspace) {
    const dynsa_options *options = &workspace->options;
    if (options->index_stride)
        return (uint32_t)options->index_stride;
    uint64_t total = 0;
    for (const struct volume *volume = workspace->volumes; volume; volume = volume->next)
        total += volume_length(volume);
    uint32_t stride = USUAL_STRIDE;
    while (stride < DYNSA_STRIDE_LIMIT && options->index_memory_limit &&
           total * BYTES_PER_KEY / stride > options->index_memory_limit)
        stride++;
    return stride;
}

/* One call's time. It does at least one step, and no more once its deadline has passed. */
struct slice {
    dynsa_workspace *workspace;
    uint64_t deadline;
    bool stepped;
    bool only_changed; /* it skips the volumes that are as they were saved */
};

static bool is_over(struct slice *slice) {
    const bool over = slice->stepped && clock_has_passed(slice->deadline);
    slice->stepped = true;
    return over;
}

/* A text that has nothing to do counts as no step, so that every call makes progress. */
static dynsa_status index_text(struct slice *slice, dynsa_text *text) {
    if (text->index.settled && !index_is_damaged(&text->index) && !text_is_damaged(text))
        return DYNSA_OK;
    if (slice->stepped && clock_has_passed(slice->deadline))
        return DYNSA_PENDING;
    text->index.segments.stride = stride_for_all(slice->workspace);
    share_widen(slice->workspace, text);
    const dynsa_status status = dynsa_text_index(text, clock_time_left(slice->deadline));
    share_narrow(slice->workspace, text);
    return status;
}

static bool is_mostly_indexed(const dynsa_text *text) {
    dynsa_statistics statistics;
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    return statistics.owed_bytes <= statistics.indexed_bytes / 64;
}

static dynsa_status index_volumes(struct slice *slice) {
    dynsa_status status = DYNSA_OK;
    slice->workspace->taken = 0;
    for (struct volume **link = &slice->workspace->volumes; *link && status == DYNSA_OK;) {
        if (!(*link)->files.root) {
            workspace_free_volume(slice->workspace, link);
            continue;
        }
        volume_close_append_buffer(*link);
        if ((*link)->changed || !slice->only_changed || !is_mostly_indexed((*link)->text))
            status = index_text(slice, (*link)->text);
        link = &(*link)->next;
    }
    return status;
}

static dynsa_status index_workspace(struct slice slice) {
    dynsa_workspace *workspace = slice.workspace;
    dynsa_status status = volumes_check(workspace);
    while (status == DYNSA_OK && !link_is_alone(&workspace->to_copy))
        status = is_over(&slice) ? DYNSA_PENDING : open_files_copy_one(workspace);
    if (status == DYNSA_OK)
        status = index_volumes(&slice);
    while (status == DYNSA_OK && !link_is_alone(&workspace->to_index)) {
        struct open_file *opened = CONTAINER_OF(workspace->to_index.next, struct open_file, turn);
        if (dynsa_text_length(opened->text) >= WORTH_AN_INDEX || opened->text->index.memory.used)
            status = index_text(&slice, opened->text);
        if (status == DYNSA_OK)
            link_remove(&opened->turn);
    }
    return status;
}

dynsa_status dynsa_workspace_index(dynsa_workspace *workspace, uint64_t microseconds) {
    return workspace ? index_workspace(
                           (struct slice){workspace, clock_deadline(microseconds), false, false})
                     : DYNSA_ERROR_ARGUMENT;
}

dynsa_status workspace_index_changes(dynsa_workspace *workspace) {
    return index_workspace((struct slice){workspace, UINT64_MAX, false, true});
}

static dynsa_statistics add_costs(dynsa_statistics *sum, const dynsa_text *text) {
    dynsa_statistics own;
    (void)dynsa_text_statistics(text, &own, sizeof own);
    sum->memory += own.memory;
    sum->index_memory += own.index_memory;
    sum->building |= own.building;
    return own;
}

dynsa_status dynsa_workspace_statistics(const dynsa_workspace *workspace, dynsa_statistics *out,
                                        size_t size) {
    if (!workspace || !out)
        return DYNSA_ERROR_ARGUMENT;
    dynsa_statistics sum = {.memory = workspace->memory.used};
    double done = 0;
    double total = 0;
    for (const struct volume *volume = workspace->volumes; volume; volume = volume->next) {
        const dynsa_statistics own = add_costs(&sum, volume->text);
        const size_t ends = sequence_subtree_weight(volume->files.root, FILE_COUNT);
        const size_t indexed = minus(own.indexed_bytes, ends);
        sum.indexed_bytes += indexed;
        sum.owed_bytes += volume_length(volume) - ends - indexed;
        sum.owed_marks += own.owed_marks;
        sum.limited |= own.limited;
        done += own.progress * (double)volume_length(volume);
        total += (double)volume_length(volume);
    }
    for (struct link *link = workspace->open_files.next; link != &workspace->open_files;
         link = link->next) {
        const struct open_file *opened = open_file_among_all(link);
        sum.versions += add_costs(&sum, opened->text).versions;
        if (!opened->file->dirty)
            continue;
        const size_t indexed = min_size(sum.indexed_bytes, opened->file->length);
        sum.indexed_bytes -= indexed;
        sum.owed_bytes += dynsa_text_length(opened->text) - (opened->file->length - indexed);
        total += (double)dynsa_text_length(opened->text) + 1;
    }
    sum.progress = total > 0 ? done / total : 1;
    memset(out, 0, size);
    memcpy(out, &sum, min_size(size, sizeof sum));
    return DYNSA_OK;
}
