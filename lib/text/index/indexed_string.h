/* What the index keeps of each string, and the string's life cycle.
 *
 *                            segments_request
 *     NOT_REQUESTED ----------------+------------------.
 *                                   v                  v
 *     OVER_LIMIT <----------> AWAITING_SORT ---> AWAITING_INSERT
 *                  memory        |    ^    ^           |
 *                  limit         v    |    |           |
 *                               SORTING    | its keys  |
 *                                   |      | are lost  |
 *                                   v      |           |
 *     UNDERUSED <--------------- INDEXED --' <---------'
 *
 * A build that is cancelled, or that has sorted only a part of the string, takes it back from
 * SORTING to AWAITING_SORT. When the last reference goes, a string that no tree reads is freed at
 * once. Any other goes on like this:
 *
 *     SORTING ---> UNREFERENCED_IN_SORT
 *                           | the build ends
 *                           v
 *     any other ----> UNREFERENCED ---> AWAITING_REMOVAL ---> freed      in the write buffer
 *                           |---------> AWAITING_MERGE -----> freed      in a shared segment
 *                           `-------------------------------> freed      with segments of its own
 */
#ifndef DYNSA_TEXT_INDEX_INDEXED_STRING_H
#define DYNSA_TEXT_INDEX_INDEXED_STRING_H

#include "base/list.h"
#include "base/sequence.h"
#include "buffer/string.h"

enum string_state {
    NOT_REQUESTED,
    AWAITING_INSERT, /* into the write buffer, which may have its first suffixes already */
    AWAITING_SORT,
    OVER_LIMIT, /* it cannot be sorted until the memory limit leaves more room */
    SORTING,    /* a build reads it, whose segment queries do not see yet */
    INDEXED,
    UNDERUSED, /* a long bridge that covers few positions; idle work covers those anew */
    /* From here on it has no reference. */
    UNREFERENCED_IN_SORT,
    UNREFERENCED,
    AWAITING_REMOVAL, /* from the write buffer, suffix by suffix */
    AWAITING_MERGE,   /* it is freed by a merge of its segment, or with the segment's last string */
    STRING_STATES
};

struct indexed_string {
    struct string base;
    enum string_state state;
    struct link in_state;

    /* Positions count from the string's start. */
    uint32_t starts;       /* how many need keys; set when it is requested */
    uint32_t indexed_end;  /* how many have keys that queries see */
    uint32_t required_end; /* how many must have keys for a search of marked keys to be complete */
    uint32_t in_spans;     /* how many are in live or pending spans */

    /* Its keys are in packed segments or in the write buffer, so one of these is null. */
    struct segment_part *parts;
    struct member *member;

    struct sequence spans, stale; /* by offset: the live and pending spans, and the stale ones */
    struct link pending;          /* the pending spans that wait for keys */
};

/* All strings of a text. Its address must not change once it is initialised. */
struct string_states {
    struct link in_state[STRING_STATES]; /* each in the order of arrival */
    size_t lacking_keys;                 /* strings whose `indexed_end` is below `required_end` */
};

INTERNAL void string_states_init(struct string_states *states);

/* An owner whose strings start as NOT_REQUESTED. `size` is that of a struct which begins with a
 * struct indexed_string. */
INTERNAL struct string_owner string_states_owner(struct string_states *states,
                                                 struct memory *memory, size_t size);

/* The string that has been in a state for longest, and the one after a string. Null if there is
 * none. */
INTERNAL struct indexed_string *string_states_first(const struct string_states *states,
                                                    enum string_state state);
INTERNAL struct indexed_string *indexed_string_next(const struct indexed_string *string);

/* Puts all strings of one state into another, before or after those that are there. */
enum list_end { LIST_FRONT, LIST_BACK };
INTERNAL void string_states_move_all(struct string_states *states, enum string_state from,
                                     enum string_state to, enum list_end end);

/* For a string of such an owner. */
static inline struct indexed_string *indexed_string_of(struct string *string) {
    return (struct indexed_string *)string;
}

INTERNAL void indexed_string_set_state(struct indexed_string *string, enum string_state state);

/* These keep `lacking_keys` in step. */
INTERNAL void indexed_string_set_indexed_end(struct indexed_string *string, uint32_t end);
INTERNAL void indexed_string_set_required_end(struct indexed_string *string, uint32_t end);

INTERNAL void indexed_string_free(struct indexed_string *string);

/* Whether all its keys have KEY_BYTES bytes, as those of a packed tree must. */
static inline bool indexed_string_can_pack(const struct indexed_string *string) {
    return string->starts + KEY_BYTES - 1 <= string->base.length;
}

#endif
