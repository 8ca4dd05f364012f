/* Scanning a version for the occurrences of a plain pattern that a change breaks. */
#ifndef DYNSA_SEARCH_HISTORY_BROKEN_H
#define DYNSA_SEARCH_HISTORY_BROKEN_H

#include "pattern/scan/scanner.h"
#include "search/history/newest.h"
#include "text/past.h"

/* Adds the occurrences that start in a range and end after `cut`, until `found` has counted
 * `wanted`. The scanner reads that version. */
INTERNAL void broken_scan(struct scanner *scanner, dynsa_version version, struct range range,
                          size_t cut, struct newest *found, size_t wanted);

/* The first start that belongs to a change, and from which an occurrence can reach it. The starts
 * from the end of the previous change to the end of this one belong to it. `reader` reads the
 * version. */
INTERNAL size_t broken_first_start(const dynsa_query *query, struct reader *reader,
                                   const struct outgoing_step *outgoing, size_t change);

#endif
