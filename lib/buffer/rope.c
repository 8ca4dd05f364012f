#include "buffer/rope.h"

#include "base/steps.h"

/* The length and line breaks of a range of text. */
struct measure {
    size_t length, breaks;
    bool starts_with_lf, ends_with_cr;
};

/* A piece with its measure, so that moving it between nodes reads none of its bytes twice. */
struct measured_piece {
    struct piece piece;
    struct measure measure;
};

static struct measure measure_of(const struct rope *rope) {
    if (!rope)
        return (struct measure){0};
    return (struct measure){rope->length, rope->breaks, rope->starts_with_lf, rope->ends_with_cr};
}

static size_t shared_break(struct measure left, struct measure right) {
    return left.ends_with_cr && right.starts_with_lf;
}

static struct measure rope_add(struct measure left, struct measure right) {
    if (!left.length || !right.length)
        return left.length ? left : right;
    return (struct measure){left.length + right.length,
                            left.breaks + right.breaks - shared_break(left, right),
                            left.starts_with_lf, right.ends_with_cr};
}

static struct measure measure_ends(struct piece piece) {
    return (struct measure){piece.length, 0, *string_bytes(piece.string, piece.offset, 1) == '\n',
                            *string_bytes(piece.string, piece.offset + piece.length - 1, 1) ==
                                '\r'};
}

static struct measured_piece part_of_piece(struct piece piece) {
    struct measured_piece part = {piece, measure_ends(piece)};
    /* A piece with a break at either end counts at least one. Otherwise a damaged table of breaks
     * could make the sums in the tree wrap around. */
    part.measure.breaks =
        max_size(string_breaks(piece.string, piece.offset, piece.offset + piece.length),
                 part.measure.starts_with_lf || part.measure.ends_with_cr);
    return part;
}

static struct measured_piece part_of_node(const struct rope *node) {
    const struct measure left = measure_of(node->left);
    const struct measure right = measure_of(node->right);
    struct measure own = measure_ends(node->piece);
    own.breaks = node->breaks + shared_break(left, own) + shared_break(own, right) - left.breaks -
                 right.breaks;
    return (struct measured_piece){node->piece, own};
}

static unsigned rope_height(const struct rope *rope) {
    return rope ? rope->height : 0;
}

void rope_release(struct memory *memory, struct rope *rope) {
    while (rope && !--rope->references) {
        struct rope *right = rope->right;
        rope_release(memory, rope->left);
        string_release(rope->piece.string);
        memory_free(memory, rope, 1, sizeof *rope);
        rope = right;
    }
}

/* This and the joins take over the references to both sides, and take a new one to the piece's
 * string. */
static struct rope *rope_make(struct rope_builder *builder, struct rope *left,
                              struct measured_piece part, struct rope *right) {
    ASSERT(part.piece.length > 0 &&
           part.piece.offset + part.piece.length <= part.piece.string->length);
    struct rope *node =
        builder->failed ? NULL : memory_alloc(builder->owner->memory, 1, sizeof *node);
    if (!node) {
        builder->failed = true;
        rope_release(builder->owner->memory, left);
        rope_release(builder->owner->memory, right);
        return NULL;
    }
    const struct measure all =
        rope_add(rope_add(measure_of(left), part.measure), measure_of(right));
    *node = (struct rope){.left = left,
                          .right = right,
                          .piece = part.piece,
                          .length = all.length,
                          .breaks = all.breaks,
                          .references = 1,
                          .height = (uint8_t)(1 + max_size(rope_height(left), rope_height(right))),
                          .starts_with_lf = all.starts_with_lf,
                          .ends_with_cr = all.ends_with_cr};
    string_retain(part.piece.string);
    COUNT_STEPS(rope_nodes, 1);
    return node;
}

/* The joins are written for a tall side on the left, and `flip` mirrors them. */
static struct rope *make_as(struct rope_builder *builder, bool flip, struct rope *first,
                            struct measured_piece part, struct rope *second) {
    return flip ? rope_make(builder, second, part, first) : rope_make(builder, first, part, second);
}

static struct rope *outer(const struct rope *node, bool flip) {
    return flip ? node->right : node->left;
}

static struct rope *inner(const struct rope *node, bool flip) {
    return outer(node, !flip);
}

/* A node over two sides, of which `tall` may be two levels higher than `other`. */
static struct rope *balance(struct rope_builder *builder, bool flip, struct rope *tall,
                            struct measured_piece part, struct rope *other) {
    if (rope_height(tall) <= rope_height(other) + 1)
        return make_as(builder, flip, tall, part, other);
    struct rope *far = rope_retain(outer(tall, flip));
    struct rope *near = inner(tall, flip);
    struct rope *result = NULL;
    if (rope_height(far) >= rope_height(near)) {
        other = make_as(builder, flip, rope_retain(near), part, other);
        result = make_as(builder, flip, far, part_of_node(tall), other);
    } else {
        far = make_as(builder, flip, far, part_of_node(tall), rope_retain(outer(near, flip)));
        other = make_as(builder, flip, rope_retain(inner(near, flip)), part, other);
        result = make_as(builder, flip, far, part_of_node(near), other);
    }
    rope_release(builder->owner->memory, tall);
    return result;
}

static struct rope *join_as(struct rope_builder *builder, bool flip, struct rope *tall,
                            struct measured_piece part, struct rope *other) {
    if (rope_height(tall) <= rope_height(other) + 1)
        return make_as(builder, flip, tall, part, other);
    struct rope *grown = join_as(builder, flip, rope_retain(inner(tall, flip)), part, other);
    struct rope *result =
        balance(builder, !flip, grown, part_of_node(tall), rope_retain(outer(tall, flip)));
    rope_release(builder->owner->memory, tall);
    return result;
}

static struct rope *join(struct rope_builder *builder, struct rope *left,
                         struct measured_piece part, struct rope *right) {
    return rope_height(left) >= rope_height(right) ? join_as(builder, false, left, part, right)
                                                   : join_as(builder, true, right, part, left);
}

struct rope *rope_of_piece(struct rope_builder *builder, struct piece piece) {
    return rope_make(builder, NULL, part_of_piece(piece), NULL);
}

struct rope *rope_of_pieces(struct rope_builder *builder, const struct piece *pieces,
                            size_t count) {
    if (!count)
        return NULL;
    const size_t middle = count / 2;
    struct rope *left = rope_of_pieces(builder, pieces, middle);
    struct rope *right = rope_of_pieces(builder, pieces + middle + 1, count - middle - 1);
    return rope_make(builder, left, part_of_piece(pieces[middle]), right);
}

struct rope *rope_of_bytes(struct rope_builder *builder, const uint8_t *bytes, size_t length,
                           bool borrow) {
    struct rope *rope = NULL;
    for (size_t at = 0; at < length && !builder->failed; at += STRING_MAX) {
        const uint32_t count = (uint32_t)min_size(length - at, STRING_MAX);
        struct string *string = string_new(builder->owner, bytes + at, count, borrow);
        if (string)
            rope = join(builder, rope, part_of_piece((struct piece){string, 0, count}), NULL);
        builder->failed |= !string;
        string_release(string);
    }
    return rope;
}

/* The bytes [from, to) of a piece. `to` may lie past its end. */
static struct piece piece_part(struct piece piece, size_t from, size_t to) {
    return (struct piece){piece.string, piece.offset + (uint32_t)from,
                          (uint32_t)(min_size(to, piece.length) - from)};
}

struct rope *rope_slice(struct rope_builder *builder, struct rope *rope, size_t from, size_t to) {
    ASSERT(from >= to || to <= rope_length(rope));
    if (from >= to)
        return NULL;
    if (to - from == rope->length)
        return rope_retain(rope);
    const size_t start = rope_length(rope->left);
    const size_t end = start + rope->piece.length;
    struct rope *left = rope_slice(builder, rope->left, from, min_size(to, start));
    struct rope *right = rope_slice(builder, rope->right, minus(from, end), minus(to, end));
    if (to <= start || from >= end)
        return to <= start ? left : right;
    const struct piece kept = piece_part(rope->piece, minus(from, start), to - start);
    const bool whole = kept.length == rope->piece.length;
    return join(builder, left, whole ? part_of_node(rope) : part_of_piece(kept), right);
}

static const struct rope *end_node(const struct rope *rope, bool last) {
    while (outer(rope, last))
        rope = outer(rope, last);
    return rope;
}

struct rope *rope_concat(struct rope_builder *builder, struct rope *left, struct rope *right) {
    if (!left || !right)
        return left ? left : right;
    const struct measured_piece last = part_of_node(end_node(left, true));
    const struct measured_piece first = part_of_node(end_node(right, false));
    const bool meet = last.piece.string == first.piece.string &&
                      last.piece.offset + last.piece.length == first.piece.offset;
    /* `join` needs a piece for the middle. It is cut off the lower rope, or is the two end pieces
     * together if they meet. */
    const bool take_last = meet || left->height < right->height;
    const bool take_first = meet || !take_last;
    struct measured_piece part = take_last ? last : first;
    if (meet) {
        part.piece.length += first.piece.length;
        part.measure = rope_add(last.measure, first.measure);
    }
    struct rope *head =
        rope_slice(builder, left, 0, left->length - (take_last ? last.piece.length : 0));
    struct rope *tail =
        rope_slice(builder, right, take_first ? first.piece.length : 0, right->length);
    struct rope *result = join(builder, head, part, tail);
    rope_release(builder->owner->memory, left);
    rope_release(builder->owner->memory, right);
    return result;
}

struct rope *rope_join(struct rope_builder *builder, struct rope *left, struct rope *middle,
                       struct rope *right) {
    if (rope_height(middle) == 1)
        return join(builder, left, part_of_node(middle), right);
    return rope_concat(builder, rope_concat(builder, left, rope_retain(middle)), right);
}

struct rope *rope_splice(struct rope_builder *builder, struct rope *rope, size_t from, size_t to,
                         struct rope *middle) {
    ASSERT(from <= to && to <= rope_length(rope));
    if (!rope)
        return rope_retain(middle);
    /* If the range and the bytes next to it lie in one child, only that child is rebuilt. */
    const size_t end = rope->length - rope_length(rope->right);
    if (to < rope_length(rope->left))
        return join(builder, rope_splice(builder, rope->left, from, to, middle), part_of_node(rope),
                    rope_retain(rope->right));
    if (from > end)
        return join(builder, rope_retain(rope->left), part_of_node(rope),
                    rope_splice(builder, rope->right, from - end, to - end, middle));
    struct rope *head =
        rope_concat(builder, rope_slice(builder, rope, 0, from), rope_retain(middle));
    return rope_concat(builder, head, rope_slice(builder, rope, to, rope->length));
}

const struct rope *rope_around(const struct rope *rope, size_t offset, unsigned height,
                               size_t *start) {
    ASSERT(offset < rope_length(rope));
    size_t passed = 0;
    while (rope->height > height) {
        const size_t own = passed + rope_length(rope->left);
        COUNT_STEPS(rope_nodes, 1);
        if (offset < own) {
            rope = rope->left;
        } else if (offset - own >= rope->piece.length) {
            passed = own + rope->piece.length;
            rope = rope->right;
        } else {
            break;
        }
    }
    *start = passed;
    return rope;
}

struct piece rope_piece_at(const struct rope *rope, size_t offset, size_t *start) {
    rope = rope_around(rope, offset, 0, start);
    *start += rope_length(rope->left);
    return rope->piece;
}

void rope_visit(const struct rope *rope, size_t from, size_t to, piece_visitor *visit,
                void *context) {
    ASSERT(from >= to || to <= rope_length(rope));
    for (; from < to; rope = rope->right) {
        const size_t start = rope_length(rope->left);
        const size_t end = start + rope->piece.length;
        rope_visit(rope->left, from, min_size(to, start), visit, context);
        if (from < end && to > start)
            visit(context, piece_part(rope->piece, minus(from, start), to - start));
        from = minus(from, end);
        to = minus(to, end);
    }
}

size_t rope_breaks_before(const struct rope *rope, size_t offset) {
    ASSERT(offset <= rope_length(rope));
    struct measure passed = {0};
    while (passed.length < offset) {
        const struct measure before = rope_add(passed, measure_of(rope->left));
        struct piece piece = rope->piece;
        COUNT_STEPS(rope_nodes, 1);
        if (offset < before.length) {
            rope = rope->left;
        } else if (offset - before.length >= piece.length) {
            passed = rope_add(before, part_of_node(rope).measure);
            rope = rope->right;
        } else {
            piece.length = (uint32_t)(offset - before.length);
            passed = piece.length ? rope_add(before, part_of_piece(piece).measure) : before;
        }
    }
    return passed.breaks;
}

size_t rope_find_break(const struct rope *rope, size_t index) {
    ASSERT(index < rope_breaks(rope));
    for (struct measure passed = {0};;) {
        const struct measure before = rope_add(passed, measure_of(rope->left));
        const struct measured_piece part = part_of_node(rope);
        COUNT_STEPS(rope_nodes, 1);
        if (index < before.breaks) {
            rope = rope->left;
        } else if (index >= rope_add(before, part.measure).breaks) {
            passed = rope_add(before, part.measure);
            rope = rope->right;
        } else {
            const size_t own = index - before.breaks + shared_break(before, part.measure);
            const uint32_t found = string_find_break(part.piece.string, part.piece.offset, own);
            return before.length + min_u32(found - part.piece.offset, part.piece.length - 1);
        }
    }
}
