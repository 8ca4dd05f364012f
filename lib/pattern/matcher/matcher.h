/* PCRE2's global loop over a text that is in pieces.
 *
 * A try is a match attempt at one start. The loop tries one start after another, up to and
 * including the text's length, and continues from the end of each match. Each call of PCRE2 gets a
 * window of the text around a batch of starts: see window.h and call_limits.h. The caller may skip
 * starts at which it knows that nothing matches.
 *
 * The starts of an approximate query go to pattern/scan/near_scan.h instead. That never runs away,
 * and does not pause. */
#ifndef DYNSA_PATTERN_MATCHER_MATCHER_H
#define DYNSA_PATTERN_MATCHER_MATCHER_H

#include "pattern/matcher/call_limits.h"
#include "pattern/matcher/cpu_budget.h"
#include "pattern/matcher/window.h"

#include <dynsa/find.h>

enum after {
    AFTER_NOTHING,
    AFTER_EMPTY, /* the last match was empty, and lies at `at` */
    AFTER_MATCH  /* a longer one ends at `at`; noted only if a flag drops an empty match there */
};

/* All that the loop needs to continue: the next start, and what came just before it. */
struct resume_state {
    size_t at;
    bool resumed; /* a match ends at `at`, so that is tried even inside a character or a CRLF */
    enum after after;
};

static inline struct resume_state resume_at_text_start(void) {
    return (struct resume_state){0, true, AFTER_NOTHING};
}

struct matcher;

/* Gets each match. Returning false ends the loop. */
typedef bool match_callback(void *context, const struct matcher *matcher, dynsa_match match);

/* The prefilter's first hit at or after `from` is `at`. In a zeroed struct, none is known. */
struct next_hit {
    size_t from, at;
};

/* Its address must not change once it is opened. */
struct matcher {
    const struct regex *regex;
    struct memory memory;
    struct regex_scratch *scratch;
    struct near_scanner *near_scanner;
    size_t near_match[2]; /* as group 0 */
    struct reader reader;
    struct resume_state resume;
    match_callback *on_match;
    void *context;
    bool stopped;        /* by the callback, by an error or by the deadline */
    bool paused;         /* by the deadline; the starts before the resume state are done */
    dynsa_status status; /* OK, MEMORY or LIMIT */
    size_t read_from,
        read_to; /* the bytes that the tries have read; the text's end counts as one more */

    struct attempt attempt;
    struct window window;
    struct call_limits limits;
    struct next_hit next_hit; /* for candidate_ranges.c */

    struct cpu_budget budget;
    /* The starts before this offset are credited to the budget; the matches since are not. */
    size_t credited_to, matches;
    int64_t batch_time;            /* microseconds charged during this batch */
    size_t unwatched;              /* starts since the steady clock was read */
    uint64_t charged_at, deadline; /* by that clock */
};

/* What a search that works in slices keeps from one to the next. A new search starts with a zeroed
 * one. */
struct matcher_state {
    struct cpu_budget budget;
    struct call_limits limits;
    struct next_hit next_hit;
};

/* Sets the matcher's `status`. The caller closes the matcher even if that is an error. */
INTERNAL void matcher_open(struct matcher *matcher, const struct regex *regex,
                           dynsa_allocator allocator);
INTERNAL void matcher_close(struct matcher *matcher);

/* Makes a newly opened matcher continue a search, and pause soon after a time of clock_steady.
 * Before it pauses, it always gets past one start or raises a limit, so every slice makes
 * progress. */
INTERNAL void matcher_resume(struct matcher *matcher, struct reader reader,
                             const struct matcher_state *state, uint64_t deadline);
INTERNAL void matcher_suspend(struct matcher *matcher, struct matcher_state *state);

/* Starts the loop on a text, from a resume state. A matcher can be begun again and again. */
INTERNAL void matcher_begin(struct matcher *matcher, struct reader reader,
                            struct resume_state resume, match_callback *on_match, void *context);

/* Continues the loop for the starts in [from, to), and skips any before `from`. It may try later
 * ones too, but reports no match that starts at `end` or after. */
INTERNAL void matcher_try(struct matcher *matcher, size_t from, size_t to, size_t end);

/* A group of the match that the callback is given. Its offset is DYNSA_END if it took no part. */
INTERNAL dynsa_match matcher_group(const struct matcher *matcher, size_t group);

#endif
