#include "text/versions/mapping.h"

#include "base/steps.h"

#include <string.h>

enum {
    LEVEL_BITS = TUNED(3, 1), /* a summary stands for 2 to the power of this of the level below */
    /* No summary is made from more patches or parts than these. */
    MOST_SUMMARIZED_PATCHES = 8 * BLOCK_PATCHES,
    MOST_SUMMARIZED_PARTS = TUNED(64 << 10, 40)
};

struct summary {
    bool is_too_large; /* it has no parts, and its blocks must be passed one by one */
    size_t count;
    struct mapped_part parts[];
};

const struct mapped_part *mapped_part_at(const struct mapped_part *parts, size_t count,
                                         uint64_t offset) {
    ASSERT(count > 0 && offset < parts[count - 1].end);
    for (; count > 1; count -= count / 2)
        parts += parts[count / 2 - 1].end <= offset ? count / 2 : 0;
    return parts;
}

/* Appends a part, or lengthens the last one if this goes on from it. */
static void add_part(struct mapping *mapping, struct mapped_parts *parts, struct mapped_part part) {
    struct mapped_part *last = parts->count ? &parts->at[parts->count - 1] : NULL;
    if (last && last->end == part.end)
        return;
    if (last && part.source_end - last->source_end == part.end - last->end) {
        *last = part;
        return;
    }
    if (parts->count == parts->capacity) {
        struct mapped_part *grown = memory_grow(mapping->memory, parts->at, &parts->capacity,
                                                parts->count + TUNED(16, 1), sizeof *grown);
        mapping->failed |= !grown;
        if (!grown)
            return;
        parts->at = grown;
    }
    parts->at[parts->count++] = part;
}

/* Whether no later step can change the mapping: all its parts are lost, or it has failed. */
static bool is_settled(const struct mapping *mapping) {
    return mapping->failed || mapping->low >= mapping->high;
}

/* Adds what a range of the text before some parts becomes. The range starts at `at` in the
 * mapping. Returns the part that has its end. */
static const struct mapped_part *add_mapped_range(struct mapping *mapping,
                                                  const struct mapped_part *by, size_t at,
                                                  dynsa_match range) {
    for (size_t done = 0;; by++) {
        const size_t end = min_size(by->end - range.offset, range.length);
        const uint64_t source_end = by->source_end - (by->end - range.offset - end);
        add_part(mapping, &mapping->spare, (struct mapped_part){at + end, source_end});
        if (!(source_end & LOST_BYTES)) {
            mapping->low = min_size(mapping->low, (size_t)source_end - (end - done));
            mapping->high = (size_t)source_end;
        }
        done = end;
        if (done == range.length)
            return by;
    }
}

/* Passes the mapping through the parts of another, which has all of its sources. */
static void pass_parts(struct mapping *mapping, const struct mapped_part *by, size_t count) {
    const struct mapped_part *end = by + count;
    const struct mapped_parts old = mapping->parts;
    mapping->spare.count = mapping->high = 0;
    mapping->low = SIZE_MAX;
    COUNT_STEPS(mapped, old.count);
    for (size_t i = 0, at = mapping->start; i < old.count; at = old.at[i++].end) {
        const struct mapped_part part = old.at[i];
        if (part.source_end & LOST_BYTES) {
            add_part(mapping, &mapping->spare, part);
            continue;
        }
        const size_t length = part.end - at;
        const size_t offset = (size_t)(part.source_end + mapping->shift) - length;
        if (by->end <= offset)
            by = by[1].end > offset ? by + 1 : mapped_part_at(by, (size_t)(end - by), offset);
        by = add_mapped_range(mapping, by, at, (dynsa_match){offset, length});
    }
    mapping->parts = mapping->spare;
    mapping->spare = old;
    mapping->shift = 0;
}

static void shift_sources(struct mapping *mapping, size_t old_end, size_t new_end) {
    mapping->shift += (uint64_t)new_end - old_end;
    mapping->low += new_end - old_end;
    mapping->high += new_end - old_end;
}

static void pass_patches(struct mapping *mapping, const struct patches *patches,
                         uint64_t lost_start) {
    const struct changes ranges = patches->ranges;
    size_t next = changes_find(ranges, OLD_SIDE, mapping->low);
    dynsa_change patch = next ? changes_at(ranges, next - 1) : (dynsa_change){0};
    if (next == ranges.count || changes_at(ranges, next).old_offset >= mapping->high) {
        shift_sources(mapping, patch.old_offset + patch.old_length,
                      patch.new_offset + patch.new_length);
        return;
    }
    struct mapped_parts *parts = &mapping->patched;
    parts->count = 0;
    for (; next < ranges.count && changes_at(ranges, next).old_offset < mapping->high; next++) {
        patch = changes_at(ranges, next);
        const uint64_t lost = LOST_BYTES | (lost_start + patches_lost_at(patches, next));
        add_part(mapping, parts, (struct mapped_part){patch.old_offset, patch.new_offset});
        add_part(
            mapping, parts,
            (struct mapped_part){patch.old_offset + patch.old_length, lost + patch.old_length});
    }
    const size_t rest = minus(mapping->high, patch.old_offset + patch.old_length);
    add_part(mapping, parts,
             (struct mapped_part){patch.old_offset + patch.old_length + rest,
                                  patch.new_offset + patch.new_length + rest});
    if (!mapping->failed)
        pass_parts(mapping, parts->at, parts->count);
}

/* Passes the mapping from a place to the end of its block. */
static void pass_runs(struct mapping *mapping, struct log_place place) {
    ASSERT(place.block);
    const struct log *log = &place.block->log;
    for (; place.run < log->run_count && !is_settled(mapping); place.run++, place.done = 0) {
        const struct step_run *run = place_run(place);
        COUNT_STEPS(mapped, 1);
        if (!run_has_list(run) && place.done < run->steps) {
            /* Most runs lie to one side of all parts. */
            const dynsa_change change = run_change(run, place.done, run->steps);
            if (change.old_offset >= mapping->high)
                continue;
            if (change.old_offset + change.old_length <= mapping->low) {
                shift_sources(mapping, change.old_length, change.new_length);
                continue;
            }
        }
        const struct patches patches = run_patches(run, place.done, run->steps);
        pass_patches(mapping, &patches, place.block->lost_start);
    }
}

static void mapping_begin(struct mapping *mapping, size_t from, size_t to) {
    mapping->start = mapping->low = from;
    mapping->high = to;
    mapping->parts.count = 0;
    mapping->shift = 0;
    mapping->failed = false;
    if (from < to)
        add_part(mapping, &mapping->parts, (struct mapped_part){to, to});
}

static bool mapping_end(struct mapping *mapping) {
    for (size_t i = 0; mapping->shift && i < mapping->parts.count; i++)
        if (!(mapping->parts.at[i].source_end & LOST_BYTES))
            mapping->parts.at[i].source_end += mapping->shift;
    return !mapping->failed;
}

void mapping_free(struct mapping *mapping) {
    const struct mapped_parts all[] = {mapping->parts, mapping->spare, mapping->patched};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        memory_free(mapping->memory, all[i].at, all[i].capacity, sizeof *all[i].at);
}

static size_t blocks_at_level(unsigned level) {
    return (size_t)1 << LEVEL_BITS * level;
}

static size_t summary_size(size_t count) {
    return sizeof(struct summary) + count * sizeof(struct mapped_part);
}

/* Gives a block its summary, unless another thread has. With no parts, it is too large. Null if
 * memory runs out. */
static const struct summary *keep_summary(const struct versions *versions, struct log_block *block,
                                          unsigned level, const struct mapped_parts *parts) {
    const size_t count = parts ? parts->count : 0;
    system_mutex_lock(versions->lock);
    struct summary *summary = atomic_load(&block->summaries[level]);
    if (!summary && (summary = memory_alloc(versions->memory, 1, summary_size(count))) != NULL) {
        *summary = (struct summary){!parts, count};
        if (count)
            memcpy(summary->parts, parts->at, count * sizeof *parts->at);
        atomic_store(&block->summaries[level], summary);
    }
    system_mutex_unlock(versions->lock);
    return summary;
}

static void pass_blocks(struct mapping *mapping, const struct versions *versions, size_t serial,
                        unsigned level);

/* Passes the mapping through all that a summary stands for, without that summary. */
static void pass_level_below(struct mapping *mapping, const struct versions *versions,
                             size_t serial, unsigned level) {
    if (!level)
        pass_runs(mapping, (struct log_place){versions_block(versions, serial), 0, 0});
    for (size_t i = 0; level && i < blocks_at_level(1); i++)
        pass_blocks(mapping, versions, serial + i * blocks_at_level(level - 1), level - 1);
}

/* The summary of the blocks from a serial on, none of which is the last. Null if memory runs out.
 * The recursion is as deep as there are levels. */
static const struct summary *summary_of(const struct versions *versions, struct memory *scratch,
                                        size_t serial, unsigned level) {
    ASSERT(serial % blocks_at_level(level) == 0);
    struct log_block *block = versions_block(versions, serial);
    const struct summary *summary = atomic_load(&block->summaries[level]);
    if (summary)
        return summary;
    bool is_too_large = !level && block->log.patch_count > MOST_SUMMARIZED_PATCHES;
    for (size_t i = 0, parts = 0; level && i < blocks_at_level(1) && !is_too_large; i++) {
        const struct summary *below =
            summary_of(versions, scratch, serial + i * blocks_at_level(level - 1), level - 1);
        if (!below)
            return NULL;
        parts += below->count;
        is_too_large = below->is_too_large || parts > MOST_SUMMARIZED_PARTS;
    }
    if (is_too_large)
        return keep_summary(versions, block, level, NULL);
    struct mapping whole = {.memory = scratch};
    mapping_begin(&whole, 0, place_length((struct log_place){block, 0, 0}));
    pass_level_below(&whole, versions, serial, level);
    if (mapping_end(&whole))
        summary = keep_summary(versions, block, level, &whole.parts);
    mapping_free(&whole);
    return summary;
}

static void pass_blocks(struct mapping *mapping, const struct versions *versions, size_t serial,
                        unsigned level) {
    if (is_settled(mapping))
        return;
    const struct summary *summary = summary_of(versions, mapping->memory, serial, level);
    if (!summary)
        mapping->failed = true;
    else if (summary->is_too_large)
        pass_level_below(mapping, versions, serial, level);
    else
        pass_parts(mapping, summary->parts, summary->count);
}

bool mapping_find(struct mapping *mapping, const struct versions *versions, struct log_place place,
                  size_t from, size_t to) {
    ASSERT(from < to && to <= place_length(place));
    const struct log_block *last = versions_last_block(versions);
    mapping_begin(mapping, from, to);
    pass_runs(mapping, place);
    for (size_t serial = place.block->serial + 1; serial < last->serial && !is_settled(mapping);) {
        unsigned level = SUMMARY_LEVELS - 1;
        while (serial % blocks_at_level(level) || serial + blocks_at_level(level) > last->serial)
            level--;
        pass_blocks(mapping, versions, serial, level);
        serial += blocks_at_level(level);
    }
    if (place.block != last)
        pass_runs(mapping, (struct log_place){last, 0, 0});
    return mapping_end(mapping);
}

/* Makes the summaries that end with one block. No version lies before the first block, so no
 * summary needs to include it. */
dynsa_status summaries_make_some(struct versions *versions) {
    const size_t first = versions->oldest.block->serial + 1;
    const size_t end = max_size(versions->summarized, first) + 1;
    if (end > versions_last_block(versions)->serial)
        return DYNSA_NOT_FOUND;
    for (unsigned level = 0; level < SUMMARY_LEVELS && end % blocks_at_level(level) == 0 &&
                             end - first >= blocks_at_level(level);
         level++)
        if (!summary_of(versions, versions->memory, end - blocks_at_level(level), level))
            return DYNSA_ERROR_MEMORY;
    versions->summarized = end;
    return DYNSA_OK;
}

void summaries_free(struct log_block *block, struct memory *memory) {
    for (unsigned level = 0; level < SUMMARY_LEVELS; level++) {
        const struct summary *summary = atomic_exchange(&block->summaries[level], NULL);
        if (summary)
            memory_free(memory, summary, 1, summary_size(summary->count));
    }
}
