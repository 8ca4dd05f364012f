/* The matching rules of docs/matching.md, done the slow way on plain bytes. */
#ifndef MODEL_MATCHING_H
#define MODEL_MATCHING_H

#include "model/play.h"

struct bytes {
    uint8_t *data;
    size_t length;
};

struct matches {
    dynsa_match *at; /* free it */
    size_t count;
    bool unknown; /* PCRE2 refused the pattern, or gave up */
};

enum { ALL_FLAGS = 1023 };

/* As a flag beside the library's: the pattern is a regular expression. */
#define REGEX 0x80000000U
#define ONLY_LF 0x40000000U /* with REGEX: as DYNSA_LINES_JOINED */

/* Likewise: the query is approximate, with so many edits. */
#define APPROXIMATE(edits) (((unsigned)(edits) + 1) << 27)
#define ANY_APPROXIMATE APPROXIMATE(6)

static inline unsigned edits_in(unsigned flags) {
    return ((flags & ANY_APPROXIMATE) >> 27) - 1;
}

/* typos.c: a part of a text with some typing errors, and the flags for one. */
struct bytes choose_misspelt(struct script *script, struct bytes text);
unsigned choose_approximate_flags(struct script *script);
struct matches naive_near_matches(struct bytes text, struct bytes pattern, unsigned flags);

/* The flags that DYNSA_TYPOS stands for. */
unsigned naive_flags_for_typos(struct bytes pattern, unsigned flags);

/* What making such a query gives. */
dynsa_status naive_approximate_status(struct bytes pattern, unsigned flags);

struct matches naive_matches(struct bytes text, struct bytes pattern, unsigned flags);

/* The character at an offset; an invalid byte gives -1 less its value. */
int32_t naive_decode(struct bytes text, size_t offset, size_t *length);

/* The end of the grapheme cluster that starts at an offset. CRLF is one. */
size_t naive_cluster_end(struct bytes text, size_t start);

#endif
