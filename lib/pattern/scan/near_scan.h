/* Finding the matches of an approximate query, in linear time.
 *
 * The sieve tells where to look. Only there is the text decoded, and each start gets its distances
 * to the pattern. An occurrence then waits until no later one with fewer errors can overlap it. */
#ifndef DYNSA_PATTERN_SCAN_NEAR_SCAN_H
#define DYNSA_PATTERN_SCAN_NEAR_SCAN_H

#include "pattern/query/approximate.h"

enum {
    DIAGONALS = 2 * DYNSA_EDIT_LIMIT + 1,
    ASCII_RUN = 16, /* so many characters are decoded at once, if all are ASCII */
    /* The starts that a lane's 64 ends lead to read no more characters than these. */
    KEPT_CHARACTERS = DYNSA_APPROXIMATE_LIMIT + 4 * DYNSA_EDIT_LIMIT + 4 + 64 + ASCII_RUN,
    DECODED_CHARACTERS = KEPT_CHARACTERS + ASCII_RUN + TUNED(256, 3),
    MOST_WAITING = 512
};

/* The occurrences at one start that have its fewest errors. */
struct waiting_start {
    size_t offset;
    uint16_t lengths[DIAGONALS]; /* in bytes, rising */
    uint8_t count, errors;
};

/* One thread's scratch space. It need not be initialised. */
struct near_scanner {
    /* Consecutive characters of the text. */
    uint32_t codes[DECODED_CHARACTERS];
    size_t offsets[DECODED_CHARACTERS + 1];
    struct waiting_start waiting[MOST_WAITING]; /* a ring */
};

/* Shows a visitor the matches that start in a range, given that no earlier match reaches into it.
 * Returns the part of the text on which they depend. */
INTERNAL struct range near_scan(struct near_scanner *scanner, const struct regex *regex,
                                struct reader *reader, struct range starts, dynsa_visitor *visit,
                                void *context);

/* Keeps those of the prefilter's hits in some bytes that the sieve does not rule out, in their
 * order. That is far quicker than a near_scan of each. Returns how many it keeps. */
INTERNAL size_t near_sieve_hits(const struct regex *regex, const uint8_t *bytes, size_t size,
                                uint16_t *hits, size_t count);

#endif
