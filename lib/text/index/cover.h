/* The cover: which suffix answers for which position of the text, and which positions have none.
 *
 * A suffix covers a position if the two agree in their first KEY_BYTES bytes, or up to a common
 * end. A span is a run of suffixes of one string:
 *
 *     text     |=== live ===|  gap  |-- pending --|== live ==|  gap  |end
 *     string   |=== live ===|~~ stale ~~|  marked  |== live ==|
 *
 * Gaps and pending spans are unindexed. The unmarked keys of a dense segment are exactly those of
 * the live and the stale spans. So a query takes the segments' answer, subtracts what a scan finds
 * in the stale spans, and adds what it finds in the unindexed ranges.
 *
 * A span's life:
 *
 *         index_assign_gap          marks_clear       an edit        marks_set
 *     gap ----------------> PENDING -----------> LIVE -------> STALE ---------> gone
 */
#ifndef DYNSA_TEXT_INDEX_COVER_H
#define DYNSA_TEXT_INDEX_COVER_H

#include "text/index/indexed_string.h"

/* The weights of a span in the text: its length with its gap; how much of that is unindexed; and
 * its gap alone. */
enum { EXTENT, UNINDEXED, GAP };

enum span_state {
    PENDING, /* chosen to cover its positions, but its keys may be missing or marked */
    LIVE,
    STALE /* covers nothing, but its keys are not marked yet */
};

/* Pending and live spans hold a reference to their string, and no two of them share a suffix. */
struct span {
    struct item in_text;   /* unless stale */
    struct item in_string; /* in the string's `spans`, or its `stale` */
    struct link link;      /* in a list of pending spans, or of stale spans */
    struct indexed_string *string;
    uint32_t offset, length;
    size_t gap; /* positions before it that no span has */
    enum span_state state;
};

/* Its address must not change once it is initialised. */
struct cover {
    struct memory *memory;
    struct sequence spans;
    struct span end; /* empty and always last, to carry the last gap */
    struct link pending, stale;
    struct string_states strings;
    /* Spans in the text, and those that are pending or follow a gap. */
    size_t span_count, unindexed_count;
    size_t stale_count, stale_bytes;
    /* The gap that is left at the cursor, to find it in O(1); may be empty. */
    struct range deferred;
};

INTERNAL void cover_init(struct cover *cover, struct memory *memory);
INTERNAL void cover_free(struct cover *cover);

static inline size_t cover_total(const struct cover *cover, unsigned kind) {
    return sequence_subtree_weight(cover->spans.root, kind);
}

/* Bridges are the only strings that are allocated from the index's memory. */
static inline bool cover_is_bridge(const struct cover *cover, const struct indexed_string *string) {
    return string->base.owner->memory == cover->memory;
}

/* Follows an edit: the positions that it removes, and the KEY_BYTES - 1 before them, lose their
 * suffixes. It cannot fail: if memory for splitting a span runs out, all of that span goes
 * stale. */
INTERNAL void cover_edit(struct cover *cover, size_t offset, size_t old_length, size_t new_length);

/* Turns the positions of a live or pending span into a gap. A live span goes stale. */
INTERNAL void cover_remove_span(struct cover *cover, struct span *span);

/* Removes all live and pending spans of a string, which this may free. */
INTERNAL void cover_remove_spans_of(struct cover *cover, struct indexed_string *string);

/* Removes one span of an UNDERUSED bridge, so that the bridge is freed in the end. False if there
 * is none. */
INTERNAL bool cover_evict(struct cover *cover);

/* For a string whose keys are being freed: its live spans become pending, and its stale ones go. */
INTERNAL void cover_suspend(struct cover *cover, struct indexed_string *string);

/* Notes that the positions of a string below `end` now have keys that queries see, so that its
 * pending spans can go live. */
INTERNAL void cover_note_keys(struct cover *cover, struct indexed_string *string, uint32_t end);

/* Finds the first gap, after gaps of `skipped` positions in all. Returns the span that follows it,
 * or null if there is none. */
INTERNAL struct span *cover_find_gap(const struct cover *cover, size_t skipped, struct range *gap);

/* Makes a pending span of the first positions of the gap before `next`. Its suffixes are in no live
 * or pending span. False if memory runs out. */
INTERNAL bool cover_add_pending(struct cover *cover, struct span *next,
                                struct indexed_string *string, uint32_t offset, uint32_t length);

/* Splits a pending span after `length` positions, so that those can go live. False if memory runs
 * out. */
INTERNAL bool cover_split_pending(struct cover *cover, struct span *span, uint32_t length);

/* Makes a pending span live. The caller has unmarked its keys, and taken them out of any stale
 * span. */
INTERNAL void cover_make_live(struct cover *cover, struct span *span);

/* For opening a file: makes suffixes of a stale span live, `gap` positions after the last span of
 * the text. False if memory runs out. */
INTERNAL bool cover_restore(struct cover *cover, struct span *stale, uint32_t offset,
                            uint32_t length, size_t gap);

/* A span that is in no list, for cover_add_stale or cover_free_span. Null if memory runs out. */
INTERNAL struct span *cover_alloc_span(struct cover *cover);
INTERNAL void cover_free_span(struct cover *cover, struct span *span);

/* Appends so many new spans to an empty list. If memory runs out, it gives false and leaves the
 * list empty. */
INTERNAL bool cover_alloc_spans(struct cover *cover, struct link *list, size_t count);

/* Records unmarked keys that cover nothing. It takes over `span`, which is from
 * cover_alloc_span. */
INTERNAL void cover_add_stale(struct cover *cover, struct span *span, struct indexed_string *string,
                              uint32_t offset, uint32_t length);

/* Frees the stale spans of a string whose keys are being freed. */
INTERNAL void cover_drop_stale(struct cover *cover, struct indexed_string *string);

/* Takes suffixes out of a stale span. That needs memory, and so can fail, only if they lie at
 * neither end. */
INTERNAL bool cover_cut_stale(struct cover *cover, struct span *span, uint32_t offset,
                              uint32_t length);

/* The first span in a string's `spans` or `stale` that ends after `offset`, or null. */
INTERNAL struct span *span_from(const struct sequence *spans, uint32_t offset);

/* The span after this one in its string, or null. */
INTERNAL const struct span *span_next_in_string(const struct span *span);

/* The live span that has a suffix, or null; and the position that such a suffix covers. */
INTERNAL const struct span *span_live_at(const struct indexed_string *string, uint32_t offset);
INTERNAL size_t span_position(const struct span *span, uint32_t offset);

/* The next unindexed range from `from` on. False if there is none. */
INTERNAL bool cover_next_unindexed(const struct cover *cover, size_t from, struct range *unindexed);

static inline struct span *span_in_text(struct item *item) {
    return (struct span *)item;
}

static inline struct span *span_in_list(struct link *link) {
    return CONTAINER_OF(link, struct span, link);
}

#endif
