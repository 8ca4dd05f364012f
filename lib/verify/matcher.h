/* PCRE2's global loop over a text that is in pieces.
 *
 * The loop tries one start after another, and goes on from the end of each match. PCRE2 gets a
 * window of the text around a few thousand starts at a time, in place if that lies in one piece.
 * The caller may skip starts at which it knows that nothing matches. Starts run up to the text's
 * length. */
#ifndef DYNSA_VERIFY_MATCHER_H
#define DYNSA_VERIFY_MATCHER_H

#include "verify/reach.h"

#include <dynsa/find.h>

/* Where the loop stands. */
struct footing {
    size_t at;
    bool resumed; /* a match or a retry ends here, so it is tried even inside a character or a CRLF
                   */
    bool after_empty; /* the last match was empty, and is here */
};

struct matcher;

/* Takes each match. False ends the loop. */
typedef bool match_taker(void *context, const struct matcher *matcher, dynsa_match match);

/* It must not move once opened. */
struct matcher {
    const struct regex *regex;
    struct memory memory;
    struct workings *workings;
    struct reader reader;
    struct footing footing;
    match_taker *take;
    void *context;
    bool stopped;        /* by the taker or by an error */
    dynsa_status status; /* OK, MEMORY or LIMIT */
    size_t read_from,
        read_to; /* what the tries so far depend on; the end counts as one more byte */

    struct attempt attempt;
    size_t base; /* where its subject lies */
    uint8_t *copy;
    size_t capacity;

    /* Time is earned by getting on in the text. */
    size_t earned_to;
    uint64_t earned;
    int64_t overdrawn, checked; /* in microseconds of the thread's time */
    unsigned calls;
};

/* Close it whether or not its status is OK. */
void matcher_open(struct matcher *matcher, const struct regex *regex, dynsa_allocator allocator);
void matcher_close(struct matcher *matcher);

/* Turns to a text, or to another place in one. */
void matcher_begin(struct matcher *matcher, struct reader reader, struct footing footing,
                   match_taker *take, void *context);

/* Goes on with the loop, for the starts in [from, to) only. */
void matcher_try(struct matcher *matcher, size_t from, size_t to);

/* A group of the match that is being taken. Its offset is DYNSA_END if it took no part. */
dynsa_match matcher_group(const struct matcher *matcher, size_t group);

#endif
