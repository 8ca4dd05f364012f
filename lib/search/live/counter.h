/* Counting the matches of any kind of query, one range of starts after another. */
#ifndef DYNSA_SEARCH_LIVE_COUNTER_H
#define DYNSA_SEARCH_LIVE_COUNTER_H

#include "search/find/planner.h"

/* The state that one range of starts passes to the next. Its offsets count from the start of that
 * next range. */
struct carry {
    struct resume_state resume;
    /* With \K: one past the start of a match that an earlier range has counted; or 0. */
    size_t late;
};

static inline bool carry_equals(struct carry a, struct carry b) {
    return a.resume.at == b.resume.at && a.resume.resumed == b.resume.resumed &&
           a.resume.after == b.resume.after && a.late == b.late;
}

/* The resume state in the text, for a range that starts at an offset. */
static inline struct resume_state carry_resume_state(struct carry carry, size_t start) {
    const size_t at = start + carry.resume.at;
    return (struct resume_state){at, carry.resume.resumed || !at, carry.resume.after};
}

struct count {
    size_t end; /* of the starts that were counted; before the range's end if it paused */
    size_t matches;
    struct carry carry;
    size_t behind, ahead; /* for a regular expression, how far it read outside the range */
};

/* What a counter keeps from one slice of a search to the next. A new search starts with a zeroed
 * one. */
struct counter_state {
    struct matcher_state matcher;
    size_t counted_to;
};

/* Its address must not change once it is opened. */
struct counter {
    const dynsa_query *query;
    struct reader reader;
    dynsa_match
        *out; /* for a regular expression: takes `wanted` matches, after the first `skipped` */
    size_t skipped, wanted;
    struct count *count;
    size_t counted_to; /* the end of the last range */
    union {
        struct matcher matcher;
        struct scanner scanner;
    };
};

/* False if memory runs out; then there is nothing to close. */
INTERNAL bool counter_open(struct counter *counter, const dynsa_text *text,
                           const dynsa_query *query);
INTERNAL void counter_close(struct counter *counter);

/* Makes a counter read another text, such as an old version. */
INTERNAL void counter_use(struct counter *counter, struct reader reader);

/* As matcher_resume and matcher_suspend. A plain query never pauses within a range. */
INTERNAL void counter_resume(struct counter *counter, const struct counter_state *state,
                             uint64_t deadline);
INTERNAL void counter_suspend(struct counter *counter, struct counter_state *state);

INTERNAL dynsa_status counter_count(struct counter *counter, struct range starts,
                                    struct carry carry, struct count *out);

/* For a plain query: the starts whose occurrences can depend on a range of the text. */
INTERNAL struct range counter_affected(struct counter *counter, struct range range);

#endif
