/* What an edit context's few bytes tell about a query. An occurrence can be longer than they are,
 * and flags can look beyond it, so they can rule it out, but not always in. */
#ifndef DYNSA_SEARCH_HISTORY_PREFILTER_H
#define DYNSA_SEARCH_HISTORY_PREFILTER_H

#include "pattern/query/query.h"

enum { WORD_HASH_BITS = 14 };

struct history_prefilter {
    const dynsa_query *query;
    struct filter filter; /* on the first KEY_BYTES bytes */
    bool stands_alone;
    bool may_be_long;      /* an occurrence may have more than KEY_BYTES bytes. Then: */
    struct byte_set bytes; /* those that it may have, but for accents */
    uint64_t
        words[(1 << WORD_HASH_BITS) / 64]; /* a bit for the hash of each eight tokens in a row */
};

void history_prefilter_init(struct history_prefilter *prefilter, const dynsa_query *query);

/* Whether an occurrence may start with these bytes, which are KEY_BYTES or end with their text.
 * Sets `length` to its length if they show that, and else to 0. */
bool history_prefilter_may_start(const struct history_prefilter *prefilter, const uint8_t *bytes,
                                 size_t size, size_t *length);

/* Whether these KEY_BYTES - 1 bytes may lie inside a long occurrence. */
bool history_prefilter_may_be_inside(const struct history_prefilter *prefilter,
                                     const uint8_t *bytes);

#endif
