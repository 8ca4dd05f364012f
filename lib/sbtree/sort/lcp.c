#include "sbtree/sort/lcp.h"

enum { LCP_AHEAD = 48 };

/* Notes by offset which suffix comes before each. */
static void link_suffixes(uint32_t length, const uint32_t *order, uint32_t *table) {
    for (uint32_t rank = 0; rank < length; rank++) {
        if (rank + LCP_AHEAD < length)
            PREFETCH(&table[order[rank + LCP_AHEAD]]);
        table[order[rank]] = rank ? order[rank - 1] : length;
    }
}

SPECIALISED void measure_lcps(dynsa_alphabet alphabet, struct symbols string, uint32_t *table) {
    for (uint32_t at = 0, known = 0; at < string.length; at++, known -= known != 0) {
        if (at + LCP_AHEAD < string.length) {
            const uint32_t guess = table[at + LCP_AHEAD] + (uint32_t)minus(known, LCP_AHEAD);
            PREFETCH(symbols_from(alphabet, string, min_u32(guess, string.length)).data);
        }
        table[at] = known = symbols_lcp(alphabet, symbols_from(alphabet, string, at),
                                        symbols_from(alphabet, string, table[at]), known);
    }
}

void lcp_measure(dynsa_alphabet alphabet, struct symbols string, const uint32_t *order,
                 uint32_t *table) {
    ASSERT(alphabet != DYNSA_SYMBOLS_PARAMETERIZED);
    link_suffixes(string.length, order, table);
    if (alphabet == DYNSA_SYMBOLS_8)
        measure_lcps(DYNSA_SYMBOLS_8, string, table);
    else
        measure_lcps(alphabet, string, table);
}
