/* A lookup: the ranges of keys, in all segments, that lead to the occurrences of a query.
 *
 * In a sparse segment, an occurrence's key may start a few bytes into it, at its key offset. So the
 * query is looked up once for each key offset, and the bytes before each key are then compared in
 * its string. At a stride of 2, "bra" is looked up as "bra", and as "ra" with a "b" before it. */
#ifndef DYNSA_SEARCH_FIND_LOOKUP_H
#define DYNSA_SEARCH_FIND_LOOKUP_H

#include "pattern/query/query.h"
#include "text/index/segments.h"

enum { MOST_RANGES = TUNED(256, 48), ANY_KEY_OFFSET = DYNSA_STRIDE_LIMIT };

struct lookup {
    const dynsa_query *query;
    enum scope scope;
    struct symbols window; /* of an exact pattern: the bytes looked up, at most KEY_BYTES */
    size_t shift;          /* how far into an occurrence they start */
    bool verify;           /* a position may not be an occurrence, so the text must be read there */
    uint32_t spread;       /* how many neighbouring positions are verified by one scan */
    size_t keys, sparse;   /* how many keys all ranges have, and those of sparse segments */
    size_t likely, most;   /* the expected and the greatest number of positions */
    size_t count;
    struct keys {
        const struct segment *segment;
        dynsa_range range; /* as tree_prefix_ranges gives it */
        uint32_t key_offset;
        bool lacks_start; /* its keys show only a later part of the pattern */
    } ranges[MOST_RANGES];
};

/* lookup_bytes, lookup_start and lookup_spellings give false if the segments cannot help: there are
 * too many ranges, or the pattern is shorter than a stride. */

INTERNAL bool lookup_bytes(struct lookup *lookup, const struct segments *segments, enum scope scope,
                           const dynsa_query *query, struct symbols window, size_t shift);

/* Looks up the first KEY_BYTES bytes of an exact pattern. */
static inline bool lookup_start(struct lookup *lookup, const struct segments *segments,
                                enum scope scope, const dynsa_query *query) {
    return lookup_bytes(lookup, segments, scope, query,
                        (struct symbols){query->bytes, min_u32(query->length, KEY_BYTES)}, 0);
}

/* For a window of KEY_BYTES bytes, whose keys are all equal and so lie in text order. If most are
 * close together in the text, as in a row of dashes, this sets `spread` and lowers `likely`. */
INTERNAL void lookup_note_crowding(struct lookup *lookup);

/* Looks up all spellings of a query with tokens, in at most `searches` searches. */
INTERNAL bool lookup_spellings(struct lookup *lookup, const struct segments *segments,
                               enum scope scope, const dynsa_query *query, size_t searches);

/* lookup_bytes and lookup_spellings fill in a lookup with these. Ranges of one segment and key
 * offset are added consecutively, and may overlap. */
INTERNAL void lookup_begin(struct lookup *lookup, const dynsa_query *query, enum scope scope,
                           bool verify);
INTERNAL bool lookup_add(struct lookup *lookup, struct keys keys);

/* How many keys of a range are in the scope. */
static inline size_t keys_count(struct keys keys, enum scope scope) {
    return keys.segment->tree.packed && scope == LIVE_KEYS
               ? packed_count_live(keys.segment->tree.packed, keys.range)
               : keys.range.count;
}

/* positions.c: removes keys from the start of a range, and writes the positions at which an
 * occurrence may start. Returns how many it wrote. */
enum { MOST_POSITIONS = TUNED(256, 2 * DYNSA_STRIDE_LIMIT) };
INTERNAL size_t lookup_read(const struct lookup *lookup, struct keys *keys,
                            struct string_position *positions);

typedef void position_visitor(void *context, struct string_position position);

SPECIALISED void lookup_visit_keys(const struct lookup *lookup, struct keys keys,
                                   position_visitor *visit, void *context) {
    while (keys.range.count) {
        struct string_position positions[MOST_POSITIONS];
        const size_t count = lookup_read(lookup, &keys, positions);
        for (size_t i = 0; i < count; i++)
            visit(context, positions[i]);
    }
}

/* Shows all positions of a lookup, each once. */
SPECIALISED void lookup_visit(const struct lookup *lookup, position_visitor *visit, void *context) {
    for (size_t i = 0; i < lookup->count; i++)
        lookup_visit_keys(lookup, lookup->ranges[i], visit, context);
}

#endif
