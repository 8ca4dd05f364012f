/* What each step loses, laid out for searching.
 *
 * An occurrence that a change breaks starts inside the change's range, or just before it. Long runs
 * of such starts within one piece are passages: the arrays have their suffixes, marked or not. The
 * others lie near seams. They are copied with their context into edit contexts, which are
 * scanned. */
#ifndef DYNSA_TEXT_VERSIONS_DELETIONS_H
#define DYNSA_TEXT_VERSIONS_DELETIONS_H

#include "text/index/segments.h"
#include "text/versions/version.h"

enum {
    BIN_BYTES = TUNED(16 << 10, 32),
    PAGE_BYTES = TUNED(16 << 10, 96),
    PAGE_CONTEXTS = TUNED(208, 5)
};

/* Never crosses a multiple of BIN_BYTES in its string. */
struct passage {
    struct link link; /* on its bin */
    struct passage *next;
    struct deletion_record *record;
    struct piece piece; /* it holds a reference to the string */
    size_t position;    /* in the version */
};

/* The passages of one string, by offset. */
struct passage_bins {
    size_t passages;
    struct link bin[];
};

struct edit_context {
    const struct deletion_record *record; /* null once that is forgotten */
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

/* One side of one step. */
struct deletion_record {
    struct version *step;
    enum side side;
    uint16_t first_context;
    struct context_page *first_page; /* its edit contexts follow one another from here */
    size_t context_count;
    struct passage *passages;  /* last first */
    struct link with_passages; /* in that list, if there are any */
    size_t change, position;   /* how far the record has got */
};

struct deletions {
    struct memory *memory;
    struct link pages, unrecorded, with_passages;
    struct deletion_record *unfinished;
    size_t unrecorded_count, context_count, passage_bytes;
};

struct text_string;

void deletions_init(struct deletions *deletions, struct memory *memory);

/* For a step that is new, or whose lost side has changed. */
void deletions_queue_step(struct deletions *deletions, struct version *step);
void deletions_forget(struct deletions *deletions, struct version *step);

/* Drops the record of one step that has a passage in a string, to be made again. There is such a
 * step. `bin` is where to go on looking; 0 at first. */
void deletions_redo_one(struct deletions *deletions, const struct text_string *string, size_t *bin);

/* One short step of recording, with the results that shards.h lists. */
dynsa_status deletions_record_some(struct deletions *deletions, struct segments *segments);

/* Whether a search must heed a record now. */
static inline bool deletion_record_is_current(const struct deletion_record *record) {
    return record && record->side == step_lost_side(record->step) &&
           link_is_alone(&record->step->unrecorded);
}

#endif
