/* What each step loses, laid out for searching.
 *
 * An occurrence that a change breaks starts inside the change's range, or just before it. Long runs
 * of such starts within one piece are passages: the arrays have their suffixes, marked or not. The
 * others lie near seams. They are copied with their context into scars, which are scanned. */
#ifndef DYNSA_TEXT_VERSIONS_LOSSES_H
#define DYNSA_TEXT_VERSIONS_LOSSES_H

#include "text/index/shards.h"
#include "text/versions/version.h"

enum {
    BIN_BYTES = TUNED(16 << 10, 32),
    SHEET_BYTES = TUNED(16 << 10, 96),
    SHEET_SCARS = TUNED(208, 5)
};

/* Never crosses a multiple of BIN_BYTES in its string. */
struct passage {
    struct link link; /* on its bin */
    struct passage *next;
    struct loss *loss;
    struct piece piece; /* it holds a reference to the string */
    size_t position;    /* in the version */
};

/* The passages of one string, by offset. */
struct bins {
    size_t passages;
    struct link bin[];
};

struct scar {
    const struct loss *loss; /* null once that is forgotten */
    size_t position;         /* in the version */
    uint16_t offset, length; /* of its bytes in the sheet */
    uint16_t starts;         /* how many of them an occurrence may start at */
    uint16_t before_change;  /* how many lie before the change */
};

struct sheet {
    struct link link;
    uint16_t used, count, living;
    struct scar scars[SHEET_SCARS];
    uint8_t bytes[SHEET_BYTES];
};

/* One side of one step. */
struct loss {
    struct version *step;
    enum side side;
    uint16_t first_scar;
    struct sheet *first_sheet; /* its scars follow one another from here */
    size_t scar_count;
    struct passage *passages;  /* last first */
    struct link with_passages; /* in that list, if there are any */
    size_t change, position;   /* how far the record has got */
};

struct losses {
    struct memory *memory;
    struct link sheets, owed, with_passages;
    struct loss *unfinished;
    size_t owed_count, scar_count, passage_bytes;
};

void losses_init(struct losses *losses, struct memory *memory);

/* For a step that is new, or whose lost side has changed. */
void losses_review(struct losses *losses, struct version *step);
void losses_forget(struct losses *losses, struct version *step);

/* Drops the record of one step that has a passage in a string, to be made again. There is such a
 * step. `bin` is where to go on looking; 0 at first. */
void losses_redo_one(struct losses *losses, const struct string *string, size_t *bin);

/* One short step of recording, with the results that shards.h lists. */
dynsa_status losses_record(struct losses *losses, struct shards *shards);

/* Whether a search must heed a record now. */
static inline bool loss_counts(const struct loss *loss) {
    return loss && loss->side == step_lost_side(loss->step) && link_is_alone(&loss->step->owed);
}

#endif
