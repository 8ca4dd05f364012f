/* Suffix sorting in linear time by induced sorting (SA-IS, by Nong, Zhang and Chan).
 *
 * The sort is a list of passes that can stop after any few thousand items, so that it can be
 * cancelled or spread over idle moments. It neither allocates nor recurses. */
#ifndef DYNSA_SORT_SAIS_H
#define DYNSA_SORT_SAIS_H

#include "base/compiler.h"

/* One problem: the input, or the names of the LMS substrings of the level above. */
struct sais_level {
    const void *text; /* uint32_t if `wide`, else uint8_t */
    bool wide;
    uint32_t length, alphabet;
    uint32_t lms_count, names;
    unsigned pass; /* the next one to run */
};

struct sais {
    uint32_t *order;   /* the result; all levels work inside it */
    uint32_t *buckets; /* for the current level: each symbol's count, then its next free slot */
    struct sais_level levels[32]; /* each is at most half as long as the last */
    unsigned depth;
    uint32_t done;  /* items of the current pass */
    uint32_t carry; /* what a pass must remember between steps */
    bool is_s;      /* likewise: the type of the suffix last seen */
    uint64_t work;  /* items of all passes so far */
};

/* About how many items `work` reaches for each symbol of ordinary text. */
enum { SAIS_WORK_PER_SYMBOL = 20 };

/* Sorts the suffixes of `length` symbols below `alphabet`, 0 < length < 2^31. `order` has room for
 * `length` words, and `scratch` for the larger of `length` and 2 * alphabet. */
void sais_begin(struct sais *sais, const void *text, bool wide, uint32_t length, uint32_t alphabet,
                uint32_t *order, uint32_t *scratch);

/* True when `order` is the suffix array. */
bool sais_step(struct sais *sais);

#endif
