/* Testing a query against the few bytes of an edit context. An occurrence can be longer than those,
 * and flags can make it depend on the bytes around it. So a test can rule an occurrence out, but
 * cannot always confirm one. */
#ifndef DYNSA_SEARCH_HISTORY_PREFILTER_H
#define DYNSA_SEARCH_HISTORY_PREFILTER_H

#include "pattern/query/query.h"

enum { WORD_HASH_BITS = 14 };

struct history_prefilter {
    const dynsa_query *query;
    struct filter filter; /* on the first KEY_BYTES bytes */
    bool stands_alone;
    bool may_be_long;      /* an occurrence may have more than KEY_BYTES bytes */
    struct byte_set bytes; /* if so, the bytes that it may have, apart from accents */
    /* A bit for the hash of each eight consecutive tokens. */
    uint64_t words[(1 << WORD_HASH_BITS) / 64];
    /* For each byte, bit i is set if it is the token i from the pattern's start, or from its end.
     * UNKNOWN_TOKEN is set if it may be a part of any. */
    uint16_t from_start[256], from_end[256];
};

INTERNAL void history_prefilter_init(struct history_prefilter *prefilter, const dynsa_query *query);

/* Whether an occurrence may start with these bytes. They are KEY_BYTES, or fewer at the end of a
 * text. Sets `length` to its length if they hold all of it, and else to 0. */
INTERNAL bool history_prefilter_may_start(const struct history_prefilter *prefilter,
                                          const uint8_t *bytes, size_t size, size_t *length);

/* Whether these KEY_BYTES - 1 bytes may lie inside a long occurrence. */
INTERNAL bool history_prefilter_may_be_inside(const struct history_prefilter *prefilter,
                                              const uint8_t *bytes);

/* Whether an occurrence may have bytes on both sides of a seam, going by those before it or those
 * after it. They are at least KEY_BYTES - 1, or all that the text has there. */
INTERNAL bool history_prefilter_may_reach_seam(const struct history_prefilter *prefilter,
                                               const uint8_t *before, size_t size);
INTERNAL bool history_prefilter_may_pass_seam(const struct history_prefilter *prefilter,
                                              const uint8_t *after, size_t size);

#endif
