/* Keeping the packed segments few, since every query searches all of them.
 *
 * A merge sorts the strings of some segments into a new one, without the unreferenced strings. No
 * byte moves, so the cover and the deletion records do not change.
 *
 * Segments are merged only with others of their kind: the same stride, and both warm or both cold.
 * A cold one is at least 15/16 marked, so that only history uses it. A merge is due when a kind has
 * more than MOST_WARM or MOST_COLD segments. It takes the smallest, as many as bring the number
 * down to that. It also takes each next one that is no larger than the sorting already spent on the
 * smaller ones, which keeps the total work within a constant factor of the best choice.
 *
 * A segment is also rebuilt alone once a quarter of its keys are those of unreferenced strings. */
#include "text/index/segments.h"

enum { MOST_WARM = TUNED(3, 2), MOST_COLD = TUNED(8, 2), MERGE_STEP_WORK = TUNED(1 << 14, 70) };

static size_t size_of(const struct segment *segment) {
    return segment_keys(segment, ALL_KEYS) - segment->dead_keys;
}

bool segment_is_cold(const struct segment *segment) {
    return segment_keys(segment, LIVE_KEYS) <= size_of(segment) / 16;
}

/* Lists the smallest segments of the model's kind, in rising order of size. */
static uint32_t list_alike(const struct segments *segments, const struct segment *model,
                           struct segment **out) {
    uint32_t count = 0;
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next) {
        struct segment *segment = segment_in_list(link);
        if (!segment_has_whole_strings(segment) || segment->stride != model->stride ||
            segment_is_cold(segment) != segment_is_cold(model))
            continue;
        uint32_t at = count;
        for (; at && size_of(out[at - 1]) > size_of(segment); at--)
            if (at < MOST_MERGED)
                out[at] = out[at - 1];
        if (at < MOST_MERGED)
            out[at] = segment;
        count += count < MOST_MERGED;
    }
    return count;
}

/* Lists the inputs of a merge that is due for a segment's kind, and returns their number, or 0.
 * Sets the output's number of keys, and its `spent`. */
static uint32_t choose_merge(const struct segments *segments, struct segment *segment,
                             struct segment **inputs, size_t *keys, uint64_t *spent) {
    inputs[0] = segment;
    *keys = size_of(segment);
    *spent = segment->spent;
    if (segment->dead_keys > segment_keys(segment, ALL_KEYS) / 4)
        return 1;
    const uint32_t most = segment_is_cold(segment) ? MOST_COLD : MOST_WARM;
    const uint32_t alike = segments->count > most ? list_alike(segments, segment, inputs) : 0;
    if (alike <= most)
        return 0;
    uint32_t count = 0;
    for (*keys = 0; count < alike && (count <= alike - most || size_of(inputs[count]) <= *spent);
         count++) {
        *keys += size_of(inputs[count]);
        *spent = inputs[count]->spent + *keys;
    }
    return count;
}

static dynsa_status start_merge(struct segments *segments, struct merge merge, uint64_t spent) {
    struct memory *memory = segments->cover->memory;
    uint32_t parts = 0;
    for (uint32_t i = 0; i < merge.count; i++)
        parts += merge.inputs[i]->part_count - merge.inputs[i]->dead_parts;
    struct extent *extents = memory_alloc(memory, parts, sizeof *extents);
    for (uint32_t i = 0, filled = 0; extents && i < merge.count; i++)
        for (uint32_t j = 0; j < merge.inputs[i]->part_count; j++) {
            const struct segment_part *part = &merge.inputs[i]->parts[j];
            if (part->string->state != AWAITING_MERGE)
                extents[filled++] = (struct extent){part->string, part->from, part->to};
        }
    const bool started =
        extents && segments_start_sorting(segments, extents, parts, merge.inputs[0]->stride);
    memory_free(memory, extents, parts, sizeof *extents);
    if (!started)
        return memory->capped ? DYNSA_NOT_FOUND : DYNSA_ERROR_MEMORY;
    struct segment_part *successor = segments->sorter->segment->parts;
    for (uint32_t i = 0; i < merge.count; i++)
        for (uint32_t j = 0; j < merge.inputs[i]->part_count; j++)
            merge.inputs[i]->parts[j].successor =
                merge.inputs[i]->parts[j].string->state == AWAITING_MERGE ? NULL : successor++;
    segments->sorter->segment->spent = spent;
    segments->merge = merge;
    return DYNSA_OK;
}

dynsa_status segments_merge(struct segments *segments) {
    for (struct link *link = segments->all.next; !segments->sorter && link != &segments->all;
         link = link->next) {
        struct segment *segment = segment_in_list(link);
        if (!segment_has_whole_strings(segment) ||
            (segments->count <= MOST_WARM && !segment->dead_keys))
            continue;
        struct merge merge = {0};
        size_t keys = 0;
        uint64_t spent = 0;
        merge.count = choose_merge(segments, segment, merge.inputs, &keys, &spent);
        if (merge.count && segments_can_sort(segments, keys))
            return start_merge(segments, merge, spent);
    }
    return DYNSA_NOT_FOUND;
}

static void pass_on_mark(struct merge *merge, const struct segment *input, uint32_t slot) {
    const uint32_t key = packed_key(&input->packed, 0, slot);
    const uint32_t source = gram_source(&input->packed.grams, key);
    const struct segment_part *successor = input->parts[source].successor;
    if (!successor)
        return;
    const uint32_t moved = merge->output->sources[successor - merge->output->parts].first + key -
                           input->sources[source].first;
    if (merge->sweep.segment)
        merge->sweep.keys.bits[moved / 64] |= bit(moved % 64);
    else
        segment_set_live(merge->output, (dynsa_range){moved, 1}, false);
}

static void pass_on_marks(struct merge *merge) {
    const struct segment *input = merge->inputs[merge->input];
    const struct marks *marks = &input->packed.marks;
    const uint32_t words = marks->total ? (uint32_t)divide_up(marks->slots, 64) : 0;
    for (size_t work = 0; merge->word < words && work < MERGE_STEP_WORK; merge->word++, work++)
        for (uint64_t rest = marks->bits[merge->word]; rest; rest &= rest - 1) {
            pass_on_mark(merge, input, merge->word * 64 + lowest_bit(rest));
            work += merge->sweep.segment ? 2 : 64;
        }
    if (merge->word < words)
        return;
    merge->word = 0;
    if (++merge->input == merge->count)
        merge->sweep.stage = PASSING;
}

static void replace_inputs(struct segments *segments) {
    ASSERT(segments->merge.output && segments->merge.input == segments->merge.count);
    struct merge *merge = &segments->merge;
    struct segment *output = merge->output;
    for (uint32_t i = 0; i < merge->count; i++) {
        for (uint32_t j = 0; j < merge->inputs[i]->part_count; j++) {
            const struct segment_part *part = &merge->inputs[i]->parts[j];
            struct indexed_string *string = part->string;
            string->parts = part->successor;
            if (!part->successor) {
                segments_free_string(segments, string);
            } else if (string->state == AWAITING_MERGE) {
                output->dead_parts++;
                output->dead_keys += (uint32_t)divide_up(string->starts, output->stride);
            }
        }
        segment_free(segments->cover->memory, merge->inputs[i]);
    }
    list_append(&segments->all, &output->link);
    segments->count -= merge->count - 1;
    segments->failed_builds = 0;
    *merge = (struct merge){0};
}

dynsa_status segments_finish_merge(struct segments *segments) {
    struct merge *merge = &segments->merge;
    if (!merge->output)
        return DYNSA_NOT_FOUND;
    if (!merge->input && !merge->word && !merge->sweep.segment) {
        size_t marks = 0;
        for (uint32_t i = 0; i < merge->count; i++)
            marks += merge->inputs[i]->packed.marks.total;
        if (marks > segment_keys(merge->output, ALL_KEYS) / SLOTS_PER_SEARCH)
            (void)sweep_begin(&merge->sweep, segments->cover->memory, merge->output, false);
    }
    if (merge->sweep.segment && merge->sweep.stage != NOTING)
        return sweep_step(&merge->sweep, segments->cover);
    if (merge->input < merge->count)
        pass_on_marks(merge);
    else
        replace_inputs(segments);
    return DYNSA_OK;
}
