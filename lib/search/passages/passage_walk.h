/* lib/search/passages: finding what was deleted, as whole passages.
 *
 * The walk goes through the versions, the newest first, and gives each passage that
 *
 *     has a match of every query      or, with no query, has ten characters;
 *     differs from those before it    apart from white space (sameness.h);
 *     is not in the current text      likewise.
 *
 * In a block of the log that has excerpts, it reads only the versions whose excerpts have a match.
 * find_passages.c and passage_search.c have the public calls. */
#ifndef DYNSA_SEARCH_PASSAGES_PASSAGE_WALK_H
#define DYNSA_SEARCH_PASSAGES_PASSAGE_WALK_H

#include "search/history/rewinder.h"
#include "search/live/counter.h"
#include "search/passages/sameness.h"

/* Its address must not change once it is opened. It is valid only while the text and its versions
 * do not change. */
struct passage_walk {
    const dynsa_text *text;
    struct memory *memory;
    struct counter *counters; /* one for each query */
    size_t query_count, opened;
    struct rewinder rewinder;       /* reads the versions of a block that has no excerpts */
    struct version_reader verifier; /* reads the others */
    struct digest_set listed;
    struct digest digest; /* of the last passage that was given */
    bool lists_short;     /* list short passages too; the caller may set this after opening */

    struct version version; /* that is being read, or was last; none before the first */
    bool reads_fork;        /* another version is being read before that one */
    bool is_reading, has_ended;
    struct version_passages passages;

    /* If that version's block has excerpts: those of its versions that are still to be read, the
     * oldest first. */
    bool has_candidates;
    uint16_t *candidates;
    size_t candidate_count, candidate_capacity;
};

/* Passages are listed by the falling rank of their versions. An ancestor of the current version
 * ranks by the step that leaves it, so a deletion after an undo comes before what was undone. */
INTERNAL dynsa_version passage_rank(const dynsa_text *text, dynsa_version number);

/* The text's history must be loaded. False if memory runs out; the caller closes the walk even
 * then. */
INTERNAL bool passage_walk_open(struct passage_walk *walk, struct memory *memory,
                                const dynsa_text *text, const dynsa_query *const *queries,
                                size_t count);
INTERNAL void passage_walk_close(struct passage_walk *walk);

/* Call this before a walk continues after idle work or a save. */
INTERNAL void passage_walk_refresh(struct passage_walk *walk);

/* Looks at one passage or one version. DYNSA_OK if it has set `out`; DYNSA_PENDING if not;
 * DYNSA_NOT_FOUND at the end. After an error it cannot go on. Errors: MEMORY, LIMIT, FORMAT. */
INTERNAL dynsa_status passage_walk_step(struct passage_walk *walk, dynsa_past_match *out);

/* The first match of a counter's query in what a reader reads. DYNSA_NOT_FOUND if there is none.
 * Errors: MEMORY, LIMIT. */
INTERNAL dynsa_status find_first_match(struct counter *counter, struct reader reader,
                                       dynsa_match *out);

#endif
