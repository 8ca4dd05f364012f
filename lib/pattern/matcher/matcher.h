/* PCRE2's global loop over a text that is in pieces.
 *
 * The loop tries one start after another, and goes on from the end of each match. PCRE2 gets a
 * window of the text around a batch of starts at a time: see window.h and pace.h. The caller may
 * skip starts at which it knows that nothing matches. Starts run up to the text's length. */
#ifndef DYNSA_PATTERN_MATCHER_MATCHER_H
#define DYNSA_PATTERN_MATCHER_MATCHER_H

#include "pattern/matcher/allowance.h"
#include "pattern/matcher/pace.h"
#include "pattern/matcher/window.h"

#include <dynsa/find.h>

enum after {
    AFTER_NOTHING,
    AFTER_EMPTY, /* the last match was empty, and is here */
    AFTER_MATCH  /* a longer one ends here; noted only for DYNSA_FEWER_EMPTY */
};

/* Where the loop stands. */
struct footing {
    size_t at;
    bool resumed; /* a match or a retry ends here, so it is tried even inside a character or a CRLF
                   */
    enum after after;
};

struct matcher;

/* Takes each match. False ends the loop. */
typedef bool match_taker(void *context, const struct matcher *matcher, dynsa_match match);

/* The first place at or after `from` that fits the sieve. Zeroed, none is known. */
struct next_place {
    size_t from, at;
};

/* It must not move once opened. */
struct matcher {
    const struct regex *regex;
    struct memory memory;
    struct workings *workings;
    struct reader reader;
    struct footing footing;
    match_taker *take;
    void *context;
    bool stopped;        /* by the taker, by an error or by the deadline */
    bool paused;         /* by the deadline; the starts before the footing are done */
    dynsa_status status; /* OK, MEMORY or LIMIT */
    size_t read_from,
        read_to; /* what the tries so far depend on; the end counts as one more byte */

    struct attempt attempt;
    struct window window;
    struct pace pace;
    struct next_place next_place; /* for course.c */

    struct allowance allowance;
    size_t earned_to, matches;     /* the offset up to which it has earned, and the matches since */
    int64_t batch_time;            /* microseconds charged during this batch */
    size_t unwatched;              /* starts since the steady clock was read */
    uint64_t charged_at, deadline; /* by that clock */
};

/* What a search that works in slices keeps from one to the next. Zeroed, it is a new search's. */
struct matcher_state {
    struct allowance allowance;
    struct pace pace;
    struct next_place next_place;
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
void matcher_begin(struct matcher *matcher, struct reader reader, struct footing footing,
                   match_taker *take, void *context);

/* Goes on with the loop for the starts in [from, to), and skips those before. It may try later ones
 * too, but takes no match that starts at `end` or after. to <= end. */
void matcher_try(struct matcher *matcher, size_t from, size_t to, size_t end);

/* A group of the match that is being taken. Its offset is DYNSA_END if it took no part. */
dynsa_match matcher_group(const struct matcher *matcher, size_t group);

#endif
