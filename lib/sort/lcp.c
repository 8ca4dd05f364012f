#include "sort/lcp.h"

#include "base/tuning.h"

enum { STEP_ITEMS = TUNED(1 << 14, 16), STEP_SYMBOLS = 16 * STEP_ITEMS, AHEAD = 48 };

/* Takes the table's page faults in order. Random writes would take them all in one step. */
void lcp_touch(const struct sorted_string *job, struct share *share) {
    const uint32_t stop = share_stop(share, STEP_SYMBOLS);
    for (uint32_t at = share->at; at < stop; at += 1024)
        job->table[at] = 0;
    share->at = stop;
}

void lcp_link(const struct sorted_string *job, struct share *share) {
    const uint32_t length = job->string.length;
    const uint32_t *order = job->order;
    uint32_t *table = job->table;
    const uint32_t stop = share_stop(share, STEP_ITEMS);
    for (uint32_t rank = share->at; rank < stop; rank++) {
        if (rank + AHEAD < length)
            PREFETCH(&table[order[rank + AHEAD]]);
        table[order[rank]] = rank ? order[rank - 1] : length;
    }
    share->at = stop;
}

/* The carry is what is known of the next LCP. */
SPECIALISED void measure(const struct sorted_string *job, struct share *share,
                         dynsa_alphabet alphabet) {
    const struct symbols string = job->string;
    uint32_t *table = job->table;
    uint32_t known = share->carry;
    uint32_t at = share->at;
    const uint32_t end = share->end;
    const uint32_t stop = share_stop(share, STEP_ITEMS);
    /* Comparing stops at this offset, so that one huge LCP is spread over many steps. */
    const uint32_t horizon = min_u32(string.length, at + known + STEP_SYMBOLS);
    for (; at < stop; at++) {
        if (at + AHEAD < end) {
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
    share->carry = known;
    share->at = at;
}

void lcp_measure(const struct sorted_string *job, struct share *share) {
    if (job->alphabet == DYNSA_SYMBOLS_8)
        measure(job, share, DYNSA_SYMBOLS_8);
    else
        measure(job, share, job->alphabet);
}
