/* Reading history in the order of its matches, in short steps: the newest version first, and in
 * each the starts from which a match can reach one of its changes. */
#ifndef DYNSA_SEARCH_HISTORY_WALK_H
#define DYNSA_SEARCH_HISTORY_WALK_H

#include "search/history/newest.h"
#include "search/history/rewinder.h"
#include "search/history/skip_ranges.h"
#include "search/history/version_blocks.h"
#include "text/past.h"

/* Some starts of a version, which can be read again for the same matches. */
struct history_range {
    struct version version;
    size_t change;              /* that they belong to */
    struct resume_state resume; /* at the first of them */
    size_t to;
};

/* Its address must not change once it is begun. It is valid only while the text and its versions do
 * not change. */
struct history_walk {
    const dynsa_text *text;
    const dynsa_query *query; /* a regular expression, or a pattern that is not empty */
    struct memory *memory;
    struct version version; /* that is being read; none at the end */
    struct outgoing_step outgoing;
    struct rewinder rewinder;
    size_t change;
    bool placed;                /* the resume state has been moved near that change */
    bool counts_blocks;         /* version_blocks_step is doing that just now */
    struct resume_state resume; /* for a plain pattern, just the next start */
    struct blocks_of_version blocks_of_version;
    struct skip_ranges skip_ranges;
    size_t next_skip_range;
};

/* Begins a walk, and may spend `budget` nanoseconds on asking the index for ranges to skip. */
INTERNAL void history_walk_begin(struct history_walk *walk, struct memory *memory,
                                 const dynsa_text *text, const dynsa_query *query, double budget);
INTERNAL void history_walk_end(struct history_walk *walk);

/* Points a new counter at the version that the walk last read. The text may have been indexed or
 * saved since then, but its versions must be unchanged. */
INTERNAL void history_walk_resume(struct history_walk *walk, struct counter *counter);

/* Adds the next matches, until `found` has counted `wanted`, and sets `read` if it read a range for
 * them. The walk cannot continue after that many. DYNSA_NOT_FOUND at the end. Errors: MEMORY,
 * LIMIT; what the step has added must then be dropped. It may be repeated unless the rewinder has
 * failed. */
INTERNAL dynsa_status history_walk_step(struct history_walk *walk, struct counter *counter,
                                        struct newest *found, size_t wanted,
                                        struct history_range *read);

/* Adds the matches of a range once more. Errors: MEMORY, LIMIT. */
INTERNAL dynsa_status history_range_read(const dynsa_text *text, struct rewinder *rewinder,
                                         struct counter *counter,
                                         const struct history_range *starts, struct newest *found,
                                         size_t wanted);

#endif
