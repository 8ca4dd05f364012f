/* The piece tree: a text as an AVL tree of pieces of strings.
 *
 * The bytes under a node never change, and nodes are shared, so a version is just a root. Null is
 * the empty rope. The recursion here is as deep as the tree is high, which is less than 64. */
#ifndef DYNSA_BUFFER_ROPE_H
#define DYNSA_BUFFER_ROPE_H

#include "buffer/string.h"

struct piece {
    struct string *string;
    uint32_t offset, length; /* never empty */
};

struct rope {
    struct rope *left, *right;
    struct piece piece;
    size_t length, breaks; /* of the subtree */
    /* The subtree's surplus, as unicode/code_units.c caches it. The first has 1 added, and is 0
     * while the surplus is unknown or too large. */
    atomic_uint surplus_bytes, surplus_pairs;
    uint32_t references;
    uint8_t height;
    uint8_t stamp; /* of the last garbage collection or scrub that visited it; 0 at first */
    bool starts_with_lf, ends_with_cr; /* so that a CRLF across two pieces counts as one break */
};

/* The functions that build ropes set `failed` if memory runs out, and then go on without
 * allocating. The caller checks it once, at the end, and releases whatever rope it got. */
struct rope_builder {
    const struct string_owner *owner; /* of new strings; its memory is for the nodes too */
    bool failed;
};

static inline size_t rope_length(const struct rope *rope) {
    return rope ? rope->length : 0;
}

static inline size_t rope_breaks(const struct rope *rope) {
    return rope ? rope->breaks : 0;
}

static inline struct rope *rope_retain(struct rope *rope) {
    if (rope)
        rope->references++;
    return rope;
}

INTERNAL void rope_release(struct memory *memory, struct rope *rope);

/* Each of these gives the caller a reference. */
INTERNAL struct rope *rope_of_piece(struct rope_builder *builder, struct piece piece);
INTERNAL struct rope *rope_of_pieces(struct rope_builder *builder, const struct piece *pieces,
                                     size_t count);
INTERNAL struct rope *rope_of_bytes(struct rope_builder *builder, const uint8_t *bytes,
                                    size_t length, bool borrow);
INTERNAL struct rope *rope_slice(struct rope_builder *builder, struct rope *rope, size_t from,
                                 size_t to);
INTERNAL struct rope *rope_splice(struct rope_builder *builder, struct rope *rope, size_t from,
                                  size_t to, struct rope *middle);

/* Joins two ropes, and takes over the caller's references. Two pieces that meet, and are adjacent
 * in their string, become one. */
INTERNAL struct rope *rope_concat(struct rope_builder *builder, struct rope *left,
                                  struct rope *right);

/* Joins three ropes. It takes over the references to `left` and `right`, and borrows `middle`. */
INTERNAL struct rope *rope_join(struct rope_builder *builder, struct rope *left,
                                struct rope *middle, struct rope *right);

/* The piece that holds an offset, and where it starts. */
INTERNAL struct piece rope_piece_at(const struct rope *rope, size_t offset, size_t *start);

/* Descends towards an offset, and stops at the first subtree that is no higher than `height` or has
 * the offset in its own piece. Sets `start` to where that subtree starts. */
INTERNAL const struct rope *rope_around(const struct rope *rope, size_t offset, unsigned height,
                                        size_t *start);

/* Shows the pieces of a range in their order, cut to fit it. */
typedef void piece_visitor(void *context, struct piece piece);
INTERNAL void rope_visit(const struct rope *rope, size_t from, size_t to, piece_visitor *visit,
                         void *context);

/* How many line breaks start before an offset; and the offset at which break number `index`
 * starts. */
INTERNAL size_t rope_breaks_before(const struct rope *rope, size_t offset);
INTERNAL size_t rope_find_break(const struct rope *rope, size_t index);

#endif
