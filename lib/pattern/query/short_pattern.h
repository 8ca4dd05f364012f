/* A short pattern, as tests of single bytes that vector code makes at 64 starts at once. A start
 * that passes them all is an occurrence, so matches can be counted without a look at each.
 *
 * Ignoring case, most characters have spellings of one length, which differ in a few bits. A probe
 * leaves those bits out:
 *
 *     "ok"    byte 0 & 0xDF == 'O'    byte 1 & 0xDF == 'K'    odd: E2 84 AA, the Kelvin sign
 *
 * Where that lets other characters through, one more test has each spelling as an alternative. An
 * odd spelling has another length than the usual ones. Text that has one is left to another
 * scanner. */
#ifndef DYNSA_PATTERN_QUERY_SHORT_PATTERN_H
#define DYNSA_PATTERN_QUERY_SHORT_PATTERN_H

#include "pattern/query/filter.h"

#include <dynsa/find.h>

enum { LONGEST_SHORT_PATTERN = 32, MOST_TEST_ALTERNATIVES = 4, MOST_TESTS = 16, MOST_ODD = 4 };

/* A start passes if, for each probe, the byte at its offset has its value in the bits of its mask.
 */
struct masked_probes {
    uint8_t offset[PROBES], mask[PROBES], value[PROBES];
};

/* A start passes if it passes any alternative. */
struct start_test {
    uint8_t count;
    struct masked_probes alternatives[MOST_TEST_ALTERNATIVES];
};

struct short_pattern {
    uint32_t length; /* of an occurrence with the usual spellings, in bytes */
    uint32_t test_count, odd_count;
    struct start_test tests[MOST_TESTS]; /* the first has one alternative, and the rarest bytes */
    struct masked_probes odd[MOST_ODD];  /* their first probes have whole first bytes */

    /* For whole words. A word character beside an end matters if the pattern has one at that end.
     */
    bool starts_with_word, ends_with_word;
    bool is_ascii, is_valid; /* its usual spellings, as UTF-8 */
};

/* Makes the tests for a simple query. False if the query is too long, or has too many spellings. */
INTERNAL bool short_pattern_make(const dynsa_query *query, struct short_pattern *pattern);

#endif
