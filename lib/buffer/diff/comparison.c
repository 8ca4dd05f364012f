#include "buffer/diff/comparison.h"

enum { LONGEST_SLIDE = 1024 };

size_t comparison_same_after(struct comparison *comparison, struct point at, size_t limit) {
    size_t done = 0;
    for (size_t size = 0, same = 0; same == size && done < limit; done += same) {
        const uint8_t *old = reader_chunk(&comparison->old, at.old + done, &size);
        const uint8_t *new = comparison->new + at.new + done;
        size = min_size(min_size(size, limit - done), 4096);
        same = done && memcmp(old, new, size) == 0 ? size : common_prefix(old, new, size);
    }
    return done;
}

size_t comparison_same_before(struct comparison *comparison, struct point at, size_t limit) {
    struct reader *reader = &comparison->old;
    size_t done = 0;
    for (size_t size = 0, same = 0; same == size && done < limit; done += same) {
        const uint8_t *old = reader_chunk(reader, at.old - done - 1, &size) + 1;
        const uint8_t *new = comparison->new + at.new - done;
        size = min_size(min_size(at.old - done - reader->start, limit - done), 512);
        same = memcmp(old - size, new - size, size) == 0 ? size : 0;
        while (same < size && *(old - same - 1) == *(new - same - 1))
            same++;
    }
    return done;
}

/* A pure insertion or deletion can be moved left for as long as its last byte equals the byte
 * before it. This moves it to the start of a line, if it can get there. */
static struct range_pair slide(struct comparison *comparison, struct range_pair ranges) {
    const size_t limit = min_size(ranges.from.new - comparison->noted.new, LONGEST_SLIDE);
    const size_t free =
        shorter_side(ranges) ? 0 : comparison_same_before(comparison, ranges.to, limit);
    for (size_t distance = 0; distance <= free; distance++)
        if (distance == ranges.from.new || comparison->new[ranges.from.new - distance - 1] == '\n')
            return (struct range_pair){moved_back(ranges.from, distance),
                                       moved_back(ranges.to, distance)};
    return ranges;
}

void comparison_add_edit(struct comparison *comparison, struct range_pair ranges) {
    ASSERT(ranges.from.old <= ranges.to.old && ranges.from.new <= ranges.to.new);
    ASSERT(ranges.from.old >= comparison->noted.old && ranges.from.new >= comparison->noted.new);
    struct edits *edits = comparison->edits;
    /* With an edit missing, what lies before this one would not be equal on both sides. */
    if (comparison->failed ||
        (ranges.from.old == ranges.to.old && ranges.from.new == ranges.to.new))
        return;
    dynsa_edit *grown = memory_grow(comparison->memory, edits->at, &edits->capacity,
                                    edits->count + 1, sizeof *grown);
    comparison->failed |= !grown;
    if (!grown)
        return;
    ranges = slide(comparison, ranges);
    edits->at = grown;
    grown[edits->count++] =
        (dynsa_edit){ranges.from.old, ranges.to.old - ranges.from.old,
                     comparison->new + ranges.from.new, ranges.to.new - ranges.from.new};
    comparison->noted = ranges.to;
}
