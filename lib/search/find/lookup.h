/* What the segments know of a query: ranges of keys that lead to every occurrence that starts at a
 * position of their strings.
 *
 * In a sparse segment, the key of an occurrence starts a few bytes into it: its lead. So the query
 * is looked up once for each lead, and the bytes that a key leaves out are sifted. */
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
    bool verify;           /* a position may not be an occurrence */
    uint32_t spread;       /* positions that are verified together; above 1 if positions crowd */
    size_t keys, sparse;   /* in all ranges, and in those of sparse segments */
    size_t likely, most;   /* positions */
    size_t count;
    struct keys {
        const struct segment *segment;
        dynsa_range range; /* as tree_prefix_ranges gives it */
        uint32_t key_offset;
    } ranges[MOST_RANGES];
};

/* Each of these gives false if the segments cannot help: the ranges are too many, or the pattern is
 * shorter than a stride. */

bool lookup_bytes(struct lookup *lookup, const struct segments *segments, enum scope scope,
                  const dynsa_query *query, struct symbols window, size_t shift);

/* Looks up the start of an exact pattern. */
static inline bool lookup_start(struct lookup *lookup, const struct segments *segments,
                                enum scope scope, const dynsa_query *query) {
    return lookup_bytes(lookup, segments, scope, query,
                        (struct symbols){query->bytes, min_u32(query->length, KEY_BYTES)}, 0);
}

/* For a whole window that is to be verified. Its keys are equal, and so lie in text order. If most
 * are close together, as in a row of dashes, this sets `spread` and lowers `likely`. */
void lookup_note_crowding(struct lookup *lookup);

/* Walks the segments with the spellings of a query with tokens, in at most `searches` searches. */
bool lookup_spellings(struct lookup *lookup, const struct segments *segments, enum scope scope,
                      const dynsa_query *query, size_t searches);

/* For the two lookups. Ranges with one segment and lead are added in a row, and may overlap. */
void lookup_begin(struct lookup *lookup, const dynsa_query *query, enum scope scope, bool verify);
bool lookup_add(struct lookup *lookup, struct keys keys);

/* How many keys of a range are in the scope. */
static inline size_t keys_count(struct keys keys, enum scope scope) {
    return keys.segment->tree.packed && scope == LIVE_KEYS
               ? packed_count_live(keys.segment->tree.packed, keys.range)
               : keys.range.count;
}

/* spots.c: takes keys from the start of a range, and writes the positions at which they let an
 * occurrence start. Returns how many. */
enum { MOST_POSITIONS = TUNED(256, 2 * DYNSA_STRIDE_LIMIT) };
size_t lookup_read(const struct lookup *lookup, struct keys *keys,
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

/* No position comes twice. */
SPECIALISED void lookup_visit(const struct lookup *lookup, position_visitor *visit, void *context) {
    for (size_t i = 0; i < lookup->count; i++)
        lookup_visit_keys(lookup, lookup->ranges[i], visit, context);
}

#endif
