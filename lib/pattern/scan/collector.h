/* A collector takes occurrences in text order, drops those that are not matches (by overlap, or as
 * no whole words), and counts or lists the rest. */
#ifndef DYNSA_PATTERN_SCAN_COLLECTOR_H
#define DYNSA_PATTERN_SCAN_COLLECTOR_H

#include "buffer/unicode/words.h"
#include "pattern/query/query.h"
#include "pattern/scan/filter_loop.h"

struct collector {
    bool greedy;             /* drop an occurrence that overlaps the last one kept */
    struct reader *words;    /* if not null, the text in which to test DYNSA_WHOLE_WORD */
    const dynsa_words *rule; /* the rule for words in that test */
    bool unspaced;           /* with DYNSA_UNSPACED_WORDS */
    /* An occurrence that starts before this can hide later ones, but is not reported. */
    size_t from;
    dynsa_match *out; /* may be null */
    size_t capacity;

    size_t count;
    dynsa_match last; /* the last one reported */
    size_t end;       /* of the last one kept */
    size_t clear;     /* the start of the last one that overlapped no earlier one */
};

static inline bool collector_full(const struct collector *collector) {
    return collector->count >= collector->capacity;
}

/* Takes one occurrence. */
static inline void collector_add(struct collector *collector, size_t offset, size_t length) {
    ASSERT(!collector_full(collector));
    const bool clear = offset >= collector->end;
    if ((!clear && collector->greedy) ||
        (collector->words && !words_is_whole(collector->rule, collector->words, offset,
                                             offset + length, collector->unspaced)))
        return;
    collector->end = offset + length;
    if (clear)
        collector->clear = offset;
    if (offset < collector->from)
        return;
    collector->last = (dynsa_match){offset, length};
    if (collector->out)
        collector->out[collector->count] = collector->last;
    collector->count++;
}

/* Takes `count` occurrences that are `period` apart and overlap. O(1) unless it must list them. */
INTERNAL void collector_add_run(struct collector *collector, dynsa_match first, size_t period,
                                size_t count);

/* Takes an occurrence of one length for each candidate. */
INTERNAL void collector_add_all(struct collector *collector, struct candidates candidates,
                                size_t length);

#endif
