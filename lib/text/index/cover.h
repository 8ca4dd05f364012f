/* Which suffix answers for which position of the text, and what is owed.
 *
 * A suffix covers a position if the two agree in their first KEY_BYTES bytes, or up to a common
 * end. A span is a run of suffixes of one string:
 *
 *     text     |=== live ===|  gap  |-- promised --|== live ==|  gap  |end
 *     string   |=== live ===|~~ stale ~~|  marked  |== live ==|
 *
 * The live keys of a dense segment are exactly those of the live and the stale spans. So a query
 * takes the segments' answer, less its matches in stale spans, plus those in gaps and promises. */
#ifndef DYNSA_TEXT_INDEX_COVER_H
#define DYNSA_TEXT_INDEX_COVER_H

#include "text/index/indexed_string.h"

/* The weights of a span in the text: with its gap, what of that is not live, and the gap alone. */
enum { EXTENT, UNINDEXED, GAP };

enum span_state {
    PENDING, /* chosen to cover its positions, but not yet known to be unmarked */
    LIVE,
    STALE /* covers nothing, and is owed its marks */
};

/* Promised and live spans are spans. They hold a reference to their string, and never overlap. */
struct span {
    struct item in_text;   /* unless stale */
    struct item in_string; /* among its spans, or its stale spans */
    struct link link;      /* in a list of promises, or of stale spans */
    struct indexed_string *string;
    uint32_t offset, length;
    size_t gap; /* positions before it that no span has */
    enum span_state state;
};

/* Positions `from` to `to` - 1. */
struct range {
    size_t from, to;
};

/* It must not move once initialised. */
struct cover {
    struct memory *memory;
    struct sequence spans;
    struct span end; /* empty and always last, to carry the last gap */
    struct link pending, stale;
    struct string_states strings;
    size_t span_count, unindexed_count; /* spans in the text, and those that owe anything */
    size_t stale_count, stale_bytes;
    struct range deferred; /* a gap that is left unpaid, to find it at once; may be empty */
};

void cover_init(struct cover *cover, struct memory *memory);
void cover_free(struct cover *cover);

static inline size_t cover_total(const struct cover *cover, unsigned kind) {
    return sequence_subtree_weight(cover->spans.root, kind);
}

/* Only bridges lie in the index's memory. */
static inline bool cover_is_bridge(const struct cover *cover, const struct indexed_string *string) {
    return string->base.owner->memory == cover->memory;
}

/* Follows an edit. It cannot fail: a span that cannot be split goes stale as a whole. */
void cover_edit(struct cover *cover, size_t offset, size_t old_length, size_t new_length);

/* Turns a claim's positions into a gap. */
void cover_remove_span(struct cover *cover, struct span *span);

/* The same for all live and pending spans of a string, which this may free. */
void cover_remove_spans_of(struct cover *cover, struct indexed_string *string);

/* Gives up one claim of a thin bridge, so that it dies in the end. False if there is none. */
bool cover_evict(struct cover *cover);

/* For a string whose keys are going: its live spans are promises again. */
void cover_suspend(struct cover *cover, struct indexed_string *string);

/* Notes that the positions of a string below `end` now have keys that queries see, so that its
 * pending spans can go live. */
void cover_note_keys(struct cover *cover, struct indexed_string *string, uint32_t end);

/* The span after the first gap that has more than `skipped` positions before its end, or null. */
struct span *cover_find_gap(const struct cover *cover, size_t skipped, struct range *gap);

/* Promises the first positions of the gap before `next` to suffixes that have no claim. */
bool cover_add_pending(struct cover *cover, struct span *next, struct indexed_string *string,
                       uint32_t offset, uint32_t length);

/* Splits a promise so that its first `length` positions can go live. */
bool cover_split_pending(struct cover *cover, struct span *span, uint32_t length);

/* Makes a promise live. Its suffixes are now unmarked, and in no stale span. */
void cover_make_live(struct cover *cover, struct span *span);

/* Makes suffixes of a stale span live, after all other spans and `gap` positions. False without
 * memory. */
bool cover_restore(struct cover *cover, struct span *stale, uint32_t offset, uint32_t length,
                   size_t gap);

/* A span that is in no list, for cover_add_stale or cover_free_span. Null without memory. */
struct span *cover_alloc_span(struct cover *cover);
void cover_free_span(struct cover *cover, struct span *span);

/* Puts so many of them into a list, or none. */
bool cover_alloc_spans(struct cover *cover, struct link *list, size_t count);

/* Notes live suffixes that cover nothing, in a span that it takes over. */
void cover_add_stale(struct cover *cover, struct span *span, struct indexed_string *string,
                     uint32_t offset, uint32_t length);

/* Forgets the stale spans of a string whose keys are going. */
void cover_drop_stale(struct cover *cover, struct indexed_string *string);

/* Takes suffixes out of a stale span. It can fail only if they lie at neither end. */
bool cover_cut_stale(struct cover *cover, struct span *span, uint32_t offset, uint32_t length);

/* The first span of a string's spans, or of its stale spans, that ends after `offset`; or null. */
struct span *span_from(const struct sequence *spans, uint32_t offset);

/* The live span that has a suffix, or null; and the position that such a suffix covers. */
const struct span *span_live_at(const struct indexed_string *string, uint32_t offset);
size_t span_position(const struct span *span, uint32_t offset);

/* The next positions from `from` on that no suffix covers. False if there are none. */
bool cover_next_unindexed(const struct cover *cover, size_t from, struct range *unindexed);

static inline struct span *span_in_text(struct item *item) {
    return (struct span *)item;
}

static inline struct span *span_in_list(struct link *link) {
    return CONTAINER_OF(link, struct span, link);
}

#endif
