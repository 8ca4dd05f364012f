/* Each suffix's LCP with the one before it in the suffix array, in linear time and short steps.
 *
 * The result is kept in text order, in which an LCP is at least the last one less 1: the permuted
 * LCP array of Karkkainen, Manzini and Puglisi. */
#ifndef DYNSA_SORT_LCP_H
#define DYNSA_SORT_LCP_H

#include "base/symbols.h"

/* Set the first four fields and zero the rest. */
struct lcp_job {
    dynsa_alphabet alphabet; /* not parameterized */
    struct symbols string;
    const uint32_t *order;
    uint32_t *table; /* by offset: first the suffix before, then the result */

    uint32_t touched, linked, measured; /* how far each of the three passes has got */
    uint32_t known;                     /* of the LCP at offset `measured` */
};

/* True when the table is whole. */
bool lcp_step(struct lcp_job *job);

#endif
