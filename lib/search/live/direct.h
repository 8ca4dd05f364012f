/* Answering a live search of a plain pattern with no blocks, by the calls that count in a text.
 *
 * A search that is being typed is new at each key, and counting its blocks would scan the text. For
 * "match k of n", the index gives n at once. It also gives k if the matches are few; otherwise the
 * text is scanned from the nearest offset whose k is known. */
#ifndef DYNSA_SEARCH_LIVE_DIRECT_H
#define DYNSA_SEARCH_LIVE_DIRECT_H

#include "search/search.h"

/* Its address must not change once it is begun. */
struct direct_counts {
    const dynsa_text *text;
    const dynsa_query *query;
    size_t total;
    /* The last k, and its offset. It is a pointer to `room`, so that it can change in a const
     * search, and a thread that finds it taken does without. */
    struct known_rank {
        atomic_bool is_taken;
        size_t offset, before;
    } * last, room;
};

/* Finds n. False if that would take longer than so many microseconds, or if finding k could be
 * slow. For a text that is being edited, `is_edited`, k must be as quick as blocks make it. */
INTERNAL bool direct_counts_begin(struct direct_counts *counts, const dynsa_text *text,
                                  const dynsa_query *query, uint64_t microseconds, bool is_edited);

/* As dynsa_text_count. The text has not changed since direct_counts_begin. */
INTERNAL dynsa_status direct_counts_get(const struct direct_counts *counts, struct range range,
                                        size_t *count);

#endif
