/* The state of a play of one text, and the operations that more than one file has. */
#ifndef DYNSA_MODEL_GAME_H
#define DYNSA_MODEL_GAME_H

#include "model/watch.h"

struct game {
    struct script *script;
    dynsa_options options;
    dynsa_text *text;
    struct annals annals;
    size_t palette, longest;
    unsigned flags;       /* those that queries may have */
    size_t cursor;        /* where the last edit ended */
    struct bytes removed; /* by the last edit that removed anything */
    struct watch watches[2];
    struct bytes (*choose_regex)(struct script *script,
                                 struct bytes text); /* null for plain patterns */
    struct annals saving; /* what a save that is under way has; no versions if there is none */
    size_t failures;      /* of the ledger, when that began; other calls may take its steps */
    size_t work;
};

/* play_text.c */
void game_commit(struct game *game);

/* play_saving.c */
void game_start_saving(struct game *game);
void game_finish_saving(struct game *game);
void game_save(struct game *game);

#endif
