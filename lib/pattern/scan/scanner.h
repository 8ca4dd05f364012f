/* Finding a query's occurrences by reading the text, in linear time. */
#ifndef DYNSA_PATTERN_SCAN_SCANNER_H
#define DYNSA_PATTERN_SCAN_SCANNER_H

#include "pattern/scan/collector.h"

/* A pattern of up to this many tokens needs no allocation. */
enum { SHORT_TOKENS = TUNED(256, 6) };

/* From this length on, an exact pattern is scanned for by samples. */
enum { LONG_PATTERN = TUNED(40, 10) };

/* Its address must not change once it is opened. */
struct scanner {
    const dynsa_query *query;
    struct reader reader;
    const struct filter *filter; /* null before the first scan */
    struct filter spare;

    /* The rest is for queries with tokens. */
    struct memory memory;
    size_t *starts;      /* a ring that tells where each of the last tokens came from */
    uint32_t *tokens;    /* room for a unit's tokens, and as many combining marks */
    size_t asked, known; /* the first boundary at or after `asked` is `known` */
    size_t short_starts[SHORT_TOKENS];
    uint32_t short_tokens[2 * SHORT_TOKENS];
};

/* False if memory runs out; then there is nothing to close. */
INTERNAL bool scanner_open(struct scanner *scanner, const dynsa_query *query,
                           dynsa_allocator allocator);
INTERNAL void scanner_close(struct scanner *scanner);

static inline void scanner_use(struct scanner *scanner, struct reader reader) {
    scanner->reader = reader;
    scanner->asked = scanner->known = 0;
}

/* A collector that counts all occurrences in the scanner's text that pass the flags. */
static inline struct collector scanner_collector(struct scanner *scanner) {
    const bool words = scanner->query->flags & DYNSA_WHOLE_WORD;
    return (struct collector){.words = words ? &scanner->reader : NULL,
                              .rule = scanner->query->words,
                              .unspaced = scanner->query->flags & DYNSA_UNSPACED_WORDS,
                              .capacity = SIZE_MAX};
}

/* Gives the collector, until it is full, the occurrences that start in [from, to). */
INTERNAL void scanner_scan(struct scanner *scanner, size_t from, size_t to,
                           struct collector *collector);

/* The scanners that scanner_scan chooses from. */
INTERNAL void scan_short(struct scanner *scanner, const struct short_pattern *pattern, size_t from,
                         size_t to, struct collector *collector);
INTERNAL void scan_exact(struct scanner *scanner, size_t from, size_t to,
                         struct collector *collector);
INTERNAL void scan_long(struct scanner *scanner, size_t from, size_t to,
                        struct collector *collector);
INTERNAL void scan_tokens(struct scanner *scanner, size_t from, size_t to,
                          struct collector *collector);

#endif
