/* The first test of an approximate query: where do the characters of a sieve end, with at most its
 * errors? It passes all those places, and a few others.
 *
 * It is Wu and Manber's automaton with the roles turned. A word has a bit for each of 64 bytes of
 * the text, and there is a word for each prefix of the pattern and each number of errors. So its
 * time does not depend on the text. Vector code runs four such lanes, which overlap. */
#ifndef DYNSA_PATTERN_SCAN_SIEVE_H
#define DYNSA_PATTERN_SCAN_SIEVE_H

#include "pattern/query/approximate.h"

enum { SIEVE_LANES = 4, SIEVE_READS = 64 * SIEVE_LANES };

/* Lane i has a bit for each byte from `first + i * step` on that may be the last of the sieve's
 * characters. Together they have all such places that start before the next lane would. */
struct sieved {
    size_t first, step;
    uint64_t lanes[SIEVE_LANES];
};

/* The first lanes from an offset on in which any place passes, or else the last that start before
 * `to`. It may read SIEVE_READS bytes from any offset before that. */
INTERNAL void sieve_next(const struct sieve *sieve, const uint8_t *bytes, size_t from, size_t to,
                         struct sieved *out);

/* 64 bytes for each lane. */
struct windows {
    const uint8_t *at[SIEVE_LANES];
};

/* Gives a bit for each window that may hold the sieve's characters, or that has more than
 * `most_wide` bytes that are not ASCII. The sieve is not empty. */
INTERNAL unsigned sieve_windows(const struct sieve *sieve, const struct windows *bytes,
                                size_t most_wide);

/* sieve_windows and sieve_next with no vector code, for tests to compare. */
INTERNAL unsigned sieve_windows_portable(const struct sieve *sieve, const struct windows *bytes,
                                         size_t most_wide);
INTERNAL void sieve_next_portable(const struct sieve *sieve, const uint8_t *bytes, size_t from,
                                  size_t to, struct sieved *out);

#endif
