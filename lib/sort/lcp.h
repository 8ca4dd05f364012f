/* Each suffix's LCP with the one before it in the suffix array, in linear time and short steps.
 *
 * The result is kept in text order, in which an LCP is at least the last one less 1: the permuted
 * LCP array of Karkkainen, Manzini and Puglisi. */
#ifndef DYNSA_SORT_LCP_H
#define DYNSA_SORT_LCP_H

#include "base/share.h"
#include "base/symbols.h"

struct sorted_string {
    dynsa_alphabet alphabet; /* not parameterized */
    struct symbols string;   /* not empty */
    const uint32_t *order;   /* the suffix array */
    uint32_t *table;         /* by offset: first the suffix before, then the LCP with it */
};

/* One step of each of the three passes, which have an item for each symbol. */
void lcp_touch(const struct sorted_string *job, struct share *share);
void lcp_link(const struct sorted_string *job, struct share *share);
void lcp_measure(const struct sorted_string *job, struct share *share);

#endif
