/* Replacing many ranges at once. All that can fail is done before anything changes. */
#include "pieces/reader.h"
#include "text/text.h"

#include <string.h>

/* Between this many ranges that are this close, pieces would cost more than a copy of the text. */
enum { MANY_RANGES = TUNED(64, 4), CLOSE = TUNED(128, 8) };

struct replacement {
    struct roper roper;
    struct rope *old, *middle;
    const uint8_t *bytes;
    size_t length;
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

/* The new text, with all from the first range to the last in one new string. */
static struct rope *flatten(struct replacement *job, dynsa_change extent) {
    struct string *string = string_open(job->roper.memory);
    uint8_t *out = string ? string_extend(string, (uint32_t)extent.new_length) : NULL;
    struct reader reader = reader_of_rope(job->old);
    for (size_t i = 0, at = extent.old_offset; out && i < job->count; i++) {
        const size_t kept = job->ranges[i].offset - at;
        reader_copy(&reader, at, kept, out);
        if (job->length)
            memcpy(out + kept, job->bytes, job->length);
        out += kept + job->length;
        at += kept + job->ranges[i].length;
    }
    if (out)
        string_seal(string);
    job->roper.failed = !out || !string_tabulate(string);
    if (!job->roper.failed)
        job->middle = rope_of_piece(&job->roper, (struct piece){string, 0, string->length});
    string_release(string);
    return rope_splice(&job->roper, job->old, extent.old_offset,
                       extent.old_offset + extent.old_length, job->middle);
}

/* Gives the rope for a step whose changes are listed. */
static struct rope *replace(struct replacement *job, struct version *step) {
    const dynsa_change extent = changes_extent(step->changes, step->change_count);
    step->flattened = job->count >= MANY_RANGES && extent.new_length / job->count < CLOSE &&
                      extent.new_length && extent.new_length <= STRING_MAX;
    if (!step->flattened)
        job->middle = rope_of_bytes(&job->roper, job->bytes, job->length, false);
    struct rope *rope = step->flattened ? flatten(job, extent) : rebuild(job, 0, job->count);
    rope_release(job->roper.memory, job->middle);
    return rope;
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
    struct replacement job = {
        {&text->memory, false}, text->rope, NULL, bytes, length, ranges, count};
    struct version *earlier = NULL;
    struct version *step = NULL;
    struct rope *rope = NULL;
    if (text_prepare_commit(text, &earlier))
        step = versions_prepare(&text->versions, list_changes(ranges, count, length, NULL));
    if (step) {
        list_changes(ranges, count, length, step->changes);
        rope = replace(&job, step);
    }
    if (!step || job.roper.failed) {
        versions_discard(&text->versions, earlier);
        versions_discard(&text->versions, step);
        rope_release(&text->memory, rope);
        return DYNSA_ERROR_MEMORY;
    }
    text_finish_commit(text, earlier);
    text_follow_step(text, step, OLD_SIDE);
    text_set_rope(text, rope);
    versions_add(&text->versions, step, rope);
    versions_trim(&text->versions, text->versions.limit);
    return DYNSA_OK;
}
