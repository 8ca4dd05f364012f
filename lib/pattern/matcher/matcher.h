/* PCRE2's global loop over a text that is in pieces.
 *
 * The loop tries one start after another, and goes on from the end of each match. PCRE2 gets a
 * window of the text around a batch of starts at a time: see window.h and pace.h. The caller may
 * skip starts at which it knows that nothing matches. Starts run up to the text's length. */
#ifndef DYNSA_PATTERN_MATCHER_MATCHER_H
#define DYNSA_PATTERN_MATCHER_MATCHER_H

#include "pattern/matcher/call_limits.h"
#include "pattern/matcher/cpu_budget.h"
#include "pattern/matcher/window.h"

#include <dynsa/find.h>

enum after {
    AFTER_NOTHING,
    AFTER_EMPTY, /* the last match was empty, and is here */
    AFTER_MATCH  /* a longer one ends here; noted only for DYNSA_FEWER_EMPTY */
};

/* Where the loop stands. */
struct resume_state {
    size_t at;
    bool resumed; /* a match or a retry ends here, so it is tried even inside a character or a CRLF
                   */
    enum after after;
};

struct matcher;

/* Takes each match. False ends the loop. */
typedef bool match_callback(void *context, const struct matcher *matcher, dynsa_match match);

/* The first place at or after `from` that fits the prefilter. Zeroed, none is known. */
struct next_hit {
    size_t from, at;
};

/* It must not move once opened. */
struct matcher {
    const struct regex *regex;
    struct memory memory;
    struct engine_scratch *scratch;
    struct reader reader;
    struct resume_state resume;
    match_callback *on_match;
    void *context;
    bool stopped;        /* by the callback, by an error or by the deadline */
    bool paused;         /* by the deadline; the starts before the resume state are done */
    dynsa_status status; /* OK, MEMORY or LIMIT */
    size_t read_from,
        read_to; /* what the tries so far depend on; the end counts as one more byte */

    struct attempt attempt;
    struct window window;
    struct call_limits limits;
    struct next_hit next_hit; /* for course.c */

    struct cpu_budget budget;
    size_t credited_to, matches;   /* the offset up to which it has earned, and the matches since */
    int64_t batch_time;            /* microseconds charged during this batch */
    size_t unwatched;              /* starts since the steady clock was read */
    uint64_t charged_at, deadline; /* by that clock */
};

/* What a search that works in slices keeps from one to the next. Zeroed, it is a new search's. */
struct matcher_state {
    struct cpu_budget budget;
    struct call_limits limits;
    struct next_hit next_hit;
};

/* Close it whether or not its status is OK. */
void matcher_open(struct matcher *matcher, const struct regex *regex, dynsa_allocator allocator);
void matcher_close(struct matcher *matcher);

/* Makes a matcher that was just opened go on with a search, and pause soon after a time of
 * clock_steady. It still gets past at least one start, or learns what that start needs. */
void matcher_resume(struct matcher *matcher, struct reader reader,
                    const struct matcher_state *state, uint64_t deadline);
void matcher_suspend(struct matcher *matcher, struct matcher_state *state);

/* Turns to a text, or to another place in one. */
void matcher_begin(struct matcher *matcher, struct reader reader, struct resume_state resume,
                   match_callback *on_match, void *context);

/* Goes on with the loop for the starts in [from, to), and skips those before. It may try later ones
 * too, but takes no match that starts at `end` or after. to <= end. */
void matcher_try(struct matcher *matcher, size_t from, size_t to, size_t end);

/* A group of the match that is being taken. Its offset is DYNSA_END if it took no part. */
dynsa_match matcher_group(const struct matcher *matcher, size_t group);

#endif
