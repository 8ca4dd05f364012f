/* A query that forgives typing errors. docs/matching.md has its rules.
 *
 * It is run as a regular expression is: it has a struct regex, with a reach and with required
 * literals, and only the matching differs. Its literals come from the pigeonhole principle. Of
 * k + 1 fragments of the pattern, k errors leave one unchanged, if a character is left out between
 * each two so that no swap can touch both:
 *
 *     recieve_buffer, 2 errors     reci   ve_b   ffer
 */
#ifndef DYNSA_PATTERN_QUERY_APPROXIMATE_H
#define DYNSA_PATTERN_QUERY_APPROXIMATE_H

#include "base/tuning.h"
#include "buffer/reader.h"
#include "pattern/query/regex.h"

#include <dynsa/find.h>

enum { MOST_SIEVED = TUNED(12, 8), WIDEST_SIEVED = 40 };

/* A byte passes if it has this value in the bits of the mask. */
struct masked_byte {
    uint8_t mask, value;
};

/* Some consecutive characters of the pattern, which every occurrence has with no more errors than
 * it has in all. pattern/scan/sieve.h looks for them. */
struct sieve {
    uint32_t first, length; /* in characters; a length of 0 passes everything */
    uint32_t edits;
    uint32_t bytes; /* the most that they take in a text, with the errors */
    /* The last byte of each character: in its shortest spellings, and in any others. */
    struct masked_byte usual[MOST_SIEVED], odd[MOST_SIEVED];
};

struct approximate {
    uint32_t length, edits;
    uint32_t bytes_to_sieved; /* the most from an occurrence's start to the end of the sieve's */
    bool ignores_case, is_whole_word;
    bool starts_with_word, ends_with_word, has_break;
    const dynsa_words *words;
    struct sieve sieve;
    uint32_t codes[DYNSA_APPROXIMATE_LIMIT]; /* folded, if it ignores case */
    uint8_t widths[DYNSA_APPROXIMATE_LIMIT]; /* of each one's longest spelling */
};

/* How many errors DYNSA_TYPOS allows in a pattern. */
INTERNAL unsigned approximate_usual_edits(const uint8_t *pattern, size_t length);

/* The most bytes that some characters of the pattern take in a text, with all errors. */
static inline uint32_t approximate_most_bytes(const struct approximate *own, uint32_t first,
                                              uint32_t end) {
    uint32_t bytes = 4 * own->edits;
    while (first < end)
        bytes += own->widths[first++];
    return bytes;
}

/* fragments.c */

/* The share of a text's positions at which some characters of the pattern occur in a row, or any
 * cost that adds up as that does. INFINITY if they cost too much to be a fragment. */
typedef double fragment_cost(void *context, const struct literal *fragment);

/* Chooses the cheapest fragments of at most `longest` characters among the pattern's first ones,
 * and returns their cost, or INFINITY. Class i of the regex is character i of the pattern. */
INTERNAL double fragments_choose(const struct regex *regex, size_t among, size_t longest,
                                 fragment_cost *cost, void *context, struct required_literals *out);

/* Chooses fragments from the whole pattern by the usual frequencies of characters. False if there
 * are none. */
INTERNAL bool fragments_guess(const struct regex *regex, struct required_literals *out);

#endif
