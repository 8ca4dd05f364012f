#include "sort/lcp.h"

#include "base/tuning.h"

enum { STEP_ITEMS = TUNED(1 << 14, 16), STEP_SYMBOLS = 16 * STEP_ITEMS, AHEAD = 48 };

/* Takes the table's page faults in order. Random writes would take them all in one step. */
static void touch(struct lcp_job *job) {
    const uint32_t count = min_u32(job->string.length - job->touched, STEP_SYMBOLS);
    for (uint32_t i = 0; i < count; i += 1024)
        job->table[job->touched + i] = 0;
    job->touched += count;
}

static void link_to_previous(struct lcp_job *job) {
    const uint32_t length = job->string.length;
    const uint32_t *order = job->order;
    uint32_t *table = job->table;
    const uint32_t end = min_u32(length, job->linked + STEP_ITEMS);
    for (uint32_t rank = job->linked; rank < end; rank++) {
        if (rank + AHEAD < length)
            PREFETCH(&table[order[rank + AHEAD]]);
        table[order[rank]] = rank ? order[rank - 1] : length;
    }
    job->linked = end;
}

SPECIALISED void measure(struct lcp_job *job, dynsa_alphabet alphabet) {
    const struct symbols string = job->string;
    uint32_t *table = job->table;
    uint32_t known = job->known;
    uint32_t at = job->measured;
    const uint32_t end = min_u32(string.length, at + STEP_ITEMS);
    /* Comparing stops at this offset, so that one huge LCP is spread over many steps. */
    const uint32_t horizon = min_u32(string.length, at + known + STEP_SYMBOLS);
    for (; at < end; at++) {
        if (at + AHEAD < string.length) {
            const uint32_t guess = table[at + AHEAD] + (uint32_t)minus(known, AHEAD);
            PREFETCH(symbols_from(alphabet, string, min_u32(guess, string.length)).data);
        }
        struct symbols own = symbols_from(alphabet, string, at);
        own.length = horizon - at;
        known = symbols_lcp(alphabet, own, symbols_from(alphabet, string, table[at]), known);
        if (at + known == horizon && horizon < string.length)
            break;
        table[at] = known;
        known -= known > 0;
    }
    job->known = known;
    job->measured = at;
}

bool lcp_step(struct lcp_job *job) {
    if (job->touched < job->string.length)
        touch(job);
    else if (job->linked < job->string.length)
        link_to_previous(job);
    else if (job->alphabet == DYNSA_SYMBOLS_8)
        measure(job, DYNSA_SYMBOLS_8);
    else
        measure(job, job->alphabet);
    return job->measured == job->string.length;
}
