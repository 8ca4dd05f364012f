#include "buffer/unicode/code_units.h"

#include "base/steps.h"
#include "buffer/unicode/utf8.h"

enum {
    SHORTEST_BULK_RUN = 12, /* fewer bytes are decoded one character at a time */
    /* An estimate counts the bytes of a character that it cuts as units, at each of its two ends.
     * It aims this much lower, so that it never passes its target. */
    ESTIMATE_MARGIN = 8
};

/* The surplus of the character that a seam cuts, if that lies in the subtree and starts at `floor`
 * or later. */
static struct surplus surplus_across(const struct rope *node, size_t seam, size_t floor) {
    struct reader reader = reader_of_rope(node);
    const size_t start =
        seam && utf8_is_continuation_at(&reader, seam) ? utf8_start(&reader, seam) : seam;
    const size_t length = start < seam && start >= floor ? utf8_read(&reader, start).length : 1;
    return (struct surplus){length - 1, length == 4};
}

/* The surplus of a subtree, taken as a text of its own. */
static struct surplus subtree_surplus(struct rope *node) {
    if (!node)
        return (struct surplus){0, 0};
    const unsigned cached = atomic_load_explicit(&node->surplus_bytes, memory_order_acquire);
    if (cached)
        return (struct surplus){cached - 1,
                                atomic_load_explicit(&node->surplus_pairs, memory_order_relaxed)};
    COUNT_STEPS(rope_nodes, 1);
    const struct piece piece = node->piece;
    const size_t start = rope_length(node->left);
    const struct surplus total = surplus_plus(
        surplus_plus(surplus_plus(subtree_surplus(node->left), subtree_surplus(node->right)),
                     surplus_of_range(piece.string, piece.offset, piece.offset + piece.length)),
        surplus_plus(surplus_across(node, start, 0),
                     surplus_across(node, start + piece.length, start)));
    if (total.bytes < TUNED(UINT32_MAX, 300) && total.pairs < UINT32_MAX) {
        atomic_store_explicit(&node->surplus_pairs, (unsigned)total.pairs, memory_order_relaxed);
        atomic_store_explicit(&node->surplus_bytes, (unsigned)total.bytes + 1,
                              memory_order_release);
    }
    return total;
}

/* The offset lies between two characters. */
static size_t units_before_boundary(struct rope *node, dynsa_unit unit, size_t offset) {
    struct surplus passed = {0, 0};
    for (size_t rest = offset; rest;) {
        const size_t start = rope_length(node->left);
        const struct piece piece = node->piece;
        COUNT_STEPS(rope_nodes, 1);
        if (rest <= start) {
            node = node->left;
        } else if (rest >= start + piece.length) {
            passed = surplus_plus(
                passed, surplus_minus(subtree_surplus(node), subtree_surplus(node->right)));
            rest -= start + piece.length;
            node = node->right;
        } else {
            passed = surplus_plus(surplus_plus(passed, subtree_surplus(node->left)),
                                  surplus_plus(surplus_across(node, start, 0),
                                               surplus_of_range(piece.string, piece.offset,
                                                                piece.offset + (rest - start))));
            break;
        }
    }
    return surplus_units(passed, offset, unit);
}

static size_t start_of_character(struct reader *reader, size_t offset) {
    return offset < reader->length ? utf8_start(reader, offset) : offset;
}

size_t code_units_before(struct rope *rope, dynsa_unit unit, size_t offset) {
    ASSERT(offset <= rope_length(rope));
    struct reader reader = reader_of_rope(rope);
    return units_before_boundary(rope, unit, start_of_character(&reader, offset));
}

static size_t subtree_units(struct rope *node, dynsa_unit unit) {
    return surplus_units(subtree_surplus(node), rope_length(node), unit);
}

/* An offset that has at most so many units before it, and is within about a block of the last such
 * one. It ignores that seams may cut characters. */
static size_t estimate_offset(struct rope *node, dynsa_unit unit, size_t units) {
    size_t passed = 0;
    if (units <= ESTIMATE_MARGIN)
        return 0;
    for (units -= ESTIMATE_MARGIN; node;) {
        const size_t before = subtree_units(node->left, unit);
        const size_t through =
            node->right ? minus(subtree_units(node, unit), subtree_units(node->right, unit))
                        : SIZE_MAX;
        const struct piece piece = node->piece;
        COUNT_STEPS(rope_nodes, 1);
        if (units < before) {
            node = node->left;
        } else if (units >= through) {
            units -= through;
            passed += node->length - rope_length(node->right);
            node = node->right;
        } else {
            const size_t within =
                piece.string->surplus
                    ? surplus_seek(piece.string, piece.offset, piece.offset + piece.length, unit,
                                   min_size(units - before, piece.length)) -
                          piece.offset
                    : 0;
            return passed + rope_length(node->left) + within;
        }
    }
    return passed;
}

struct unit_offset code_units_find(struct rope *rope, dynsa_unit unit, size_t units) {
    struct reader reader = reader_of_rope(rope);
    const size_t offset = start_of_character(&reader, estimate_offset(rope, unit, units));
    return code_units_advance(
        &reader, unit, (struct unit_offset){offset, units_before_boundary(rope, unit, offset)},
        (struct unit_offset){reader.length, units});
}

/* The length of a run of whole characters that is a little shorter than `size`; or 0. */
static size_t whole_characters(const uint8_t *bytes, size_t size) {
    if (size < SHORTEST_BULK_RUN)
        return 0;
    for (size_t end = size - 1; end >= size - 4; end--)
        if (!is_continuation(bytes[end]))
            return end;
    return size - 1; /* no character has four continuation bytes */
}

struct unit_offset code_units_advance(struct reader *reader, dynsa_unit unit, struct unit_offset at,
                                      struct unit_offset limit) {
    ASSERT(limit.bytes <= reader->length);
    while (at.bytes < limit.bytes && at.units < limit.units) {
        const struct unit_offset room = {limit.bytes - at.bytes, limit.units - at.units};
        size_t size = 0;
        const uint8_t *bytes = reader_chunk(reader, at.bytes, &size);
        struct unit_offset step = {
            whole_characters(bytes, min_size(size, min_size(room.bytes, room.units))), 0};
        if (step.bytes) {
            step.units = surplus_units(surplus_of_bytes(bytes, 0, step.bytes), step.bytes, unit);
        } else {
            step.bytes = utf8_read(reader, at.bytes).length;
            step.units = unit == DYNSA_UNIT_UTF16 && step.bytes == 4 ? 2 : 1;
        }
        if (step.bytes > room.bytes || step.units > room.units)
            break;
        at = (struct unit_offset){at.bytes + step.bytes, at.units + step.units};
    }
    return at;
}
