#include "buffer/changes.h"

/* The weights of a hunk: its gap plus its length on the old side, the same on the new side, and
 * 1. */
enum { ORDINAL = 2 };

struct hunk {
    struct item item;
    size_t gap; /* unchanged bytes since the last change */
    size_t length[2];
};

static struct hunk *hunk_of(struct item *item) {
    return (struct hunk *)item;
}

static void weigh_change(struct hunk *hunk) {
    sequence_set_weights(&hunk->item, (struct weights){{hunk->gap + hunk->length[OLD_SIDE],
                                                        hunk->gap + hunk->length[NEW_SIDE], 1}});
}

static struct hunk *take_spare(struct change_set *change_set) {
    ASSERT(change_set->spares > 0);
    struct hunk *hunk = change_set->spare;
    change_set->spare = hunk_of(hunk->item.parent);
    change_set->spares--;
    return hunk;
}

bool change_set_reserve(struct change_set *change_set, struct memory *memory, size_t edits) {
    while (change_set->spares > edits)
        memory_free(memory, take_spare(change_set), 1, sizeof(struct hunk));
    for (; change_set->spares < edits; change_set->spares++) {
        struct hunk *hunk = memory_alloc(memory, 1, sizeof *hunk);
        if (!hunk) {
            (void)change_set_reserve(change_set, memory, 0);
            return false;
        }
        hunk->item.parent = (struct item *)change_set->spare;
        change_set->spare = hunk;
    }
    return true;
}

/* Removes and frees a hunk, and returns the next. */
static struct hunk *discard_change(struct change_set *change_set, struct memory *memory,
                                   struct hunk *hunk) {
    struct hunk *next = hunk_of(sequence_next(&hunk->item));
    sequence_remove(&change_set->hunks, &hunk->item);
    memory_free(memory, hunk, 1, sizeof *hunk);
    change_set->count--;
    return next;
}

void change_set_edit(struct change_set *change_set, struct memory *memory, size_t offset,
                     size_t old_length, size_t new_length) {
    ASSERT(change_set->spares > 0);
    size_t base = 0;
    struct hunk *next =
        hunk_of(offset ? sequence_at(&change_set->hunks, NEW_SIDE, offset - 1, &base)
                       : sequence_first(&change_set->hunks));
    size_t start = offset;
    size_t end = offset + old_length;
    size_t at = base;
    size_t swallowed[2] = {0, 0};
    for (; next && at + next->gap <= end; next = discard_change(change_set, memory, next)) {
        start = min_size(start, at + next->gap);
        at += next->gap + next->length[NEW_SIDE];
        end = max_size(end, at);
        swallowed[OLD_SIDE] += next->length[OLD_SIDE];
        swallowed[NEW_SIDE] += next->length[NEW_SIDE];
    }
    const struct hunk merged = {.gap = start - base,
                                .length = {end - start - swallowed[NEW_SIDE] + swallowed[OLD_SIDE],
                                           end - start - old_length + new_length}};
    const bool vanishes = !merged.length[OLD_SIDE] && !merged.length[NEW_SIDE];
    if (next) {
        next->gap = at + next->gap - end + (vanishes ? merged.gap : 0);
        weigh_change(next);
    }
    if (vanishes)
        return;
    struct hunk *hunk = take_spare(change_set);
    *hunk = merged;
    sequence_insert(&change_set->hunks, &hunk->item, next ? &next->item : NULL);
    weigh_change(hunk);
    change_set->count++;
}

void change_set_clear(struct change_set *change_set, struct memory *memory) {
    for (struct hunk *hunk = hunk_of(sequence_first(&change_set->hunks)); hunk;)
        hunk = discard_change(change_set, memory, hunk);
    (void)change_set_reserve(change_set, memory, 0);
}

dynsa_change change_set_at(const struct change_set *change_set, size_t index) {
    const struct hunk *hunk = hunk_of(sequence_at(&change_set->hunks, ORDINAL, index, &index));
    return (dynsa_change){
        sequence_weight_before(&hunk->item, OLD_SIDE) + hunk->gap, hunk->length[OLD_SIDE],
        sequence_weight_before(&hunk->item, NEW_SIDE) + hunk->gap, hunk->length[NEW_SIDE]};
}

bool change_set_add(struct change_set *change_set, struct memory *memory, struct changes changes,
                    enum side from) {
    for (size_t i = 0; i < changes.count; i++) {
        const dynsa_change change = changes_at(changes, i);
        const dynsa_match after = change_side(change, other_side(from));
        if (!change_set_reserve(change_set, memory, 1))
            return false;
        change_set_edit(change_set, memory, after.offset, change_side(change, from).length,
                        after.length);
    }
    return true;
}

size_t changes_find(struct changes changes, enum side side, size_t offset) {
    size_t low = 0;
    for (size_t high = changes.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const dynsa_match range = change_side(changes_at(changes, middle), side);
        if (range.offset + range.length <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

dynsa_change changes_join(struct changes changes, size_t *next, size_t distance) {
    dynsa_change all = changes_at(changes, *next);
    while (++*next < changes.count) {
        const dynsa_change change = changes_at(changes, *next);
        if (change.old_offset - all.old_offset - all.old_length >= distance)
            break;
        all.old_length = change.old_offset + change.old_length - all.old_offset;
        all.new_length = change.new_offset + change.new_length - all.new_offset;
    }
    return all;
}
