/* Replacing many ranges at once. All that can fail is done before anything changes. */
#include "text/text.h"

struct replacement {
    struct roper roper;
    struct rope *old, *middle;
    const dynsa_match *ranges;
    size_t count;
};

/* The new text from the kept stretch before range `first` to that before range `last`. Halving
 * joins ropes of like height, which costs O(1) for each range. */
static struct rope *rebuild(struct replacement *job, size_t first, size_t last) {
    if (first == last) {
        const dynsa_match before = first ? job->ranges[first - 1] : (dynsa_match){0, 0};
        const size_t to = first < job->count ? job->ranges[first].offset : rope_length(job->old);
        return rope_slice(&job->roper, job->old, before.offset + before.length, to);
    }
    const size_t half = first + (last - first) / 2;
    struct rope *left = rebuild(job, first, half);
    return rope_join(&job->roper, left, job->middle, rebuild(job, half + 1, last));
}

/* Writes the changes if `out` is not null, and counts them. Ranges that touch make one. */
static size_t list_changes(const dynsa_match *ranges, size_t count, size_t length,
                           dynsa_change *out) {
    size_t listed = 0;
    dynsa_change change = {0};
    for (size_t i = 0; i < count; i++) {
        const size_t gap = ranges[i].offset - change.old_offset - change.old_length;
        if (gap || !i) {
            change =
                (dynsa_change){ranges[i].offset, 0, change.new_offset + change.new_length + gap, 0};
            listed++;
        }
        change.old_length += ranges[i].length;
        change.new_length += length;
        if (out)
            out[listed - 1] = change;
    }
    return listed;
}

static bool fits(const dynsa_text *text, const dynsa_match *ranges, size_t count, size_t length) {
    size_t kept = rope_length(text->rope);
    for (size_t i = 0; i < count; i++)
        kept -= ranges[i].length;
    return !length || count <= (DYNSA_TEXT_LIMIT - kept) / length;
}

dynsa_status text_replace_ranges(dynsa_text *text, const dynsa_match *ranges, size_t count,
                                 const uint8_t *bytes, size_t length) {
    if (!fits(text, ranges, count, length))
        return DYNSA_ERROR_LIMIT;
    struct replacement job = {{&text->memory, false}, text->rope, NULL, ranges, count};
    job.middle = rope_of_bytes(&job.roper, bytes, length, false);
    struct rope *rope = rebuild(&job, 0, count);
    rope_release(&text->memory, job.middle);
    struct version *earlier = NULL;
    struct version *step = NULL;
    if (!job.roper.failed && text_prepare_commit(text, &earlier))
        step = versions_prepare(&text->versions, list_changes(ranges, count, length, NULL));
    if (!step) {
        versions_discard(&text->versions, earlier);
        rope_release(&text->memory, rope);
        return DYNSA_ERROR_MEMORY;
    }
    text_finish_commit(text, earlier);
    list_changes(ranges, count, length, step->changes);
    text_follow_step(text, step, OLD_SIDE);
    text_set_rope(text, rope);
    versions_add(&text->versions, step, rope);
    versions_trim(&text->versions, text->versions.limit);
    return DYNSA_OK;
}
