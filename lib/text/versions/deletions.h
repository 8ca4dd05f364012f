/* Deletion records: what each step removes or breaks, in a form that history search can look
 * through without reading the versions.
 *
 * An occurrence that a change breaks starts inside the change's range, or just before it. A long
 * run of such starts within one piece is recorded as a passage: the index has their suffixes,
 * marked or not, so a lookup among all keys finds them. The other starts are copied, with the
 * KEY_BYTES - 1 bytes after them, into edit contexts, which are scanned.
 *
 *     old version   ...kept text|a long removed paragraph . . . . . . .|kept text...
 *     starts            [context|          passage            |context ]
 */
#ifndef DYNSA_TEXT_VERSIONS_DELETIONS_H
#define DYNSA_TEXT_VERSIONS_DELETIONS_H

#include "text/index/segments.h"
#include "text/versions/version.h"

enum {
    BIN_BYTES = TUNED(16 << 10, 32),
    PAGE_BYTES = TUNED(16 << 10, 96),
    PAGE_CONTEXTS = TUNED(208, 5)
};

/* A passage never crosses a multiple of BIN_BYTES in its string, so that it is in one bin. */
struct passage {
    struct link link; /* in its bin's list */
    struct passage *next;
    struct deletion_record *record;
    struct piece piece; /* it holds a reference to the string */
    size_t position;    /* in the version */
};

/* The passages of one string, with a list for each BIN_BYTES of it. */
struct passage_bins {
    size_t passages;
    struct link bin[];
};

struct edit_context {
    const struct deletion_record *record; /* null once that record is dropped */
    size_t position;                      /* in the version */
    uint16_t offset, length;              /* of its bytes in the page */
    uint16_t starts;                      /* how many of them an occurrence may start at */
    uint16_t before_change;               /* how many lie before the change */
};

struct context_page {
    struct link link;
    uint16_t used, count, in_use;
    struct edit_context contexts[PAGE_CONTEXTS];
    uint8_t bytes[PAGE_BYTES];
};

/* What one side of one step loses. */
struct deletion_record {
    struct version *step;
    enum side side;
    uint16_t first_context;
    struct context_page *first_page; /* its edit contexts follow one another from here */
    size_t context_count;
    struct passage *passages;  /* last first */
    struct link with_passages; /* in that list of struct deletions, if it has any */
    size_t change, position; /* how far recording has got: a change, and an offset in the version */
};

struct deletions {
    struct memory *memory;
    struct link pages, unrecorded, with_passages;
    struct deletion_record *unfinished;
    size_t unrecorded_count, context_count, passage_bytes;
};

struct text_string;

INTERNAL void deletions_init(struct deletions *deletions, struct memory *memory);

/* Queues a step to be recorded, unless its lost side is. Call it for a new step, and when a step's
 * lost side changes. */
INTERNAL void deletions_queue_step(struct deletions *deletions, struct version *step);
INTERNAL void deletions_forget(struct deletions *deletions, struct version *step);

/* Drops the records of one step that has a passage in a string, and queues the step again. `bin` is
 * where to continue looking: 0 at first. */
INTERNAL void deletions_redo_one(struct deletions *deletions, const struct text_string *string,
                                 size_t *bin);

/* The task that records queued steps. See text/index/segments.h for its results. */
INTERNAL dynsa_status deletions_record_some(struct deletions *deletions, struct segments *segments);

/* Whether a record is complete, and is of the side that its step now loses. A search uses no
 * other. */
static inline bool deletion_record_is_current(const struct deletion_record *record) {
    return record && record->side == step_lost_side(record->step) &&
           link_is_alone(&record->step->unrecorded);
}

#endif
