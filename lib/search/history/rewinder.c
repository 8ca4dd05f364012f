#include "search/history/rewinder.h"

#include <string.h>

enum {
    /* A range has so many bytes on each side of a change, and is used while a tenth are left. The
     * gap is kept about as far after the last change, so that reading seldom crosses it. */
    COPY_RADIUS = TUNED(512, 10),
    LONGEST_COPY = TUNED(512 << 10, 120),
    /* Copying a range costs as much as copying so many bytes of a whole text. */
    BYTES_PER_RANGE = TUNED(4096, 30),
    /* With more patches than this between two places, the copy is dropped. */
    MOST_REWOUND = TUNED(512, 6)
};

void rewinder_open(struct rewinder *rewinder, const struct versions *versions,
                   struct memory *scratch) {
    *rewinder = (struct rewinder){0};
    version_reader_open(&rewinder->past, versions, scratch);
}

void rewinder_close(struct rewinder *rewinder) {
    memory_free(rewinder->past.window.memory, rewinder->bytes, rewinder->capacity, 1);
    version_reader_close(&rewinder->past);
}

static uint8_t *after_gap(const struct rewinder *rewinder) {
    return rewinder->bytes + rewinder->capacity - (rewinder->size - rewinder->gap);
}

static void move_gap(struct rewinder *rewinder, size_t to) {
    ASSERT(rewinder->bytes || to == rewinder->gap);
    const size_t from = rewinder->gap;
    if (to < from)
        memmove(after_gap(rewinder) - (from - to), rewinder->bytes + to, from - to);
    else if (to > from)
        memmove(rewinder->bytes + from, after_gap(rewinder), to - from);
    rewinder->gap = to;
}

/* Grows the copy's buffer. False if the size is above LONGEST_COPY, or memory runs out. */
static bool make_room_for_copy(struct rewinder *rewinder, size_t size) {
    if (rewinder->bytes && size <= rewinder->capacity)
        return true;
    if (size > LONGEST_COPY)
        return false;
    const size_t capacity = size + size / 2;
    move_gap(rewinder, rewinder->size);
    uint8_t *grown = memory_resize(rewinder->past.window.memory, rewinder->bytes,
                                   rewinder->capacity, capacity, 1);
    rewinder->past.source.failed |= !grown;
    if (!grown)
        return false;
    rewinder->bytes = grown;
    rewinder->capacity = capacity;
    return true;
}

/* Undoes a patch, once those before it in its step are undone. False if the copy is lost. */
static bool undo_patch(struct rewinder *rewinder, dynsa_change patch, const struct log *log,
                       uint64_t lost) {
    const size_t end = patch.old_offset + patch.new_length;
    if (patch.old_offset < rewinder->start || end > rewinder->start + rewinder->size) {
        if (end > rewinder->start)
            return patch.old_offset >= rewinder->start + rewinder->size;
        rewinder->start += patch.old_length - patch.new_length;
        return true;
    }
    const size_t from = patch.old_offset - rewinder->start;
    const size_t to = from + patch.new_length;
    if (!make_room_for_copy(rewinder, rewinder->size - patch.new_length + patch.old_length))
        return false;
    if (rewinder->gap < min_size(to + COPY_RADIUS / 4, rewinder->size) ||
        rewinder->gap > to + (size_t)2 * COPY_RADIUS)
        move_gap(rewinder, min_size(to + COPY_RADIUS / 2, rewinder->size));
    memmove(rewinder->bytes + from + patch.old_length, rewinder->bytes + to, rewinder->gap - to);
    log_read_lost(log, lost, patch.old_length, rewinder->bytes + from);
    rewinder->gap += patch.old_length - patch.new_length;
    rewinder->size += patch.old_length - patch.new_length;
    return true;
}

/* Brings the copy from the reader's place to another. False if it is lost. */
static bool rewind_copy(struct rewinder *rewinder, struct log_place target) {
    struct log_place at = rewinder->past.place;
    for (size_t left = MOST_REWOUND;;) {
        const bool arrives = at.block == target.block && at.run == target.run;
        if (at.block->serial < target.block->serial || (arrives && at.done < target.done) ||
            (at.block == target.block && at.run < target.run))
            return false;
        const struct patches patches =
            run_patches(place_run(at), arrives ? target.done : 0, at.done);
        if (patches.ranges.count >= left)
            return false;
        left -= max_size(patches.ranges.count, 1);
        for (size_t i = 0; i < patches.ranges.count; i++)
            if (!undo_patch(rewinder, changes_at(patches.ranges, i), &at.block->log,
                            patches_lost_at(&patches, i)))
                return false;
        if (arrives)
            return true;
        if (!at.run) {
            at.block = versions_block(rewinder->past.versions, at.block->serial - 1);
            at.run = at.block->log.run_count;
        }
        at.run--;
        at.done = place_run(at)->steps;
    }
}

static bool make_copy(struct rewinder *rewinder, struct reader version, size_t near) {
    rewinder->copies++;
    const bool whole =
        version.length <= LONGEST_COPY / 2 && version.length / BYTES_PER_RANGE < rewinder->copies;
    const size_t start = whole ? 0 : minus(near, COPY_RADIUS);
    const size_t end = whole ? version.length : min_size(near + COPY_RADIUS, version.length);
    rewinder->copies = whole ? 0 : rewinder->copies;
    rewinder->size = rewinder->gap = 0;
    if (!make_room_for_copy(rewinder, end - start))
        return false;
    version_reader_expect(&rewinder->past, start, end - start);
    reader_copy(&version, start, end - start, rewinder->bytes);
    rewinder->start = start;
    rewinder->size = rewinder->gap = end - start;
    return true;
}

static bool copy_surrounds(const struct rewinder *rewinder, size_t near, size_t length) {
    return rewinder->has_copy && rewinder->start <= minus(near, COPY_RADIUS / 10) &&
           rewinder->start + rewinder->size >= min_size(near + COPY_RADIUS / 10, length);
}

struct reader rewinder_turn(struct rewinder *rewinder, struct log_place place, size_t near) {
    struct version_reader *past = &rewinder->past;
    if (place_equals(place, past->place))
        return version_reader_turn(past, place);
    rewinder->has_copy = rewinder->has_copy && rewind_copy(rewinder, place);
    const struct reader version = version_reader_turn(past, place);
    if (!copy_surrounds(rewinder, near, version.length))
        rewinder->has_copy = make_copy(rewinder, version, near);
    if (rewinder->has_copy) {
        past->source.copied[0] =
            (struct copied_range){rewinder->bytes, rewinder->start, rewinder->gap};
        past->source.copied[1] = (struct copied_range){
            after_gap(rewinder), rewinder->start + rewinder->gap, rewinder->size - rewinder->gap};
    }
    return version;
}
