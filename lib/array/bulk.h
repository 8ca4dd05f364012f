/* Loading one string into an empty array: suffix array, LCP array, then the tree bottom-up.
 *
 * The work comes in short steps. Most of them allocate nothing and touch only the job's own memory
 * and array, so another thread may take them. The passes after the sort come in two halves, of
 * which a helper thread may take the second. */
#ifndef DYNSA_ARRAY_BULK_H
#define DYNSA_ARRAY_BULK_H

#include "array/suffixes.h"
#include "base/worker.h"
#include "sort/lcp.h"
#include "sort/sais.h"
#include "tree/load.h"

enum bulk_stage {
    BULK_RESERVE,
    BULK_SORT,
    BULK_TOUCH,
    BULK_LINK,
    BULK_MEASURE,
    BULK_LONG_LCPS,
    BULK_BRANCHES,
    BULK_LEAVES,
    BULK_INNER_NODES,
    BULK_DONE
};

/* It must not move once begun. */
struct bulk {
    struct member *member; /* its leaf table serves as scratch space, then holds the LCPs */
    uint32_t *order;
    uint32_t *ranks;   /* the string in a dense alphabet, unless it is bytes */
    uint32_t *buckets; /* only if the leaf table is too small for them */
    size_t bucket_count;
    enum bulk_stage stage;
    struct sais sais;
    struct sorted_string sorted;
    struct load load;
    struct share halves[2];
    bool wants_help; /* false at first */
    struct worker helper;
    atomic_uint thousandths; /* of the work done; any thread may read it */
};

/* The member has keys for all its suffixes, at least one, and is not parameterized. Call bulk_end
 * whether or not it succeeds. */
bool bulk_begin(struct bulk *bulk, struct suffixes *array, struct member *member, bool leave_room);

/* DYNSA_PENDING, DYNSA_OK when done, or DYNSA_ERROR_MEMORY, after which it may be tried again. */
dynsa_status bulk_step(struct bulk *bulk);

/* Whether there is a next step, and it allocates nothing. */
static inline bool bulk_can_detach(const struct bulk *bulk) {
    return bulk->stage != BULK_RESERVE && bulk->stage != BULK_LONG_LCPS && bulk->stage != BULK_DONE;
}

/* Frees the working memory. An unfinished load leaves the tree empty. */
void bulk_end(struct bulk *bulk);

#endif
