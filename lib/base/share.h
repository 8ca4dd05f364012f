/* One thread's part of a long pass. The shares of a pass touch no memory in common that changes. */
#ifndef DYNSA_BASE_SHARE_H
#define DYNSA_BASE_SHARE_H

#include "base/compiler.h"

struct share {
    uint32_t at, end; /* the items that are left */
    uint32_t carry;   /* what the pass must remember between steps; 0 at first */
};

/* Where a step of at most `items` ends. */
static inline uint32_t share_stop(const struct share *share, uint32_t items) {
    return share->at + min_u32(share->end - share->at, items);
}

#endif
