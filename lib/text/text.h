/* What stands behind the public dynsa_text. */
#ifndef DYNSA_TEXT_TEXT_H
#define DYNSA_TEXT_TEXT_H

#include "index/index.h"
#include "text/versions.h"

enum { REMOVALS = TUNED(16, 3) };

struct dynsa_text {
    struct memory memory; /* all but the index's */
    struct rope *rope;
    struct versions versions;
    struct draft draft; /* the changes since the current version */
    bool edited;        /* also if they cancel out */
    struct index index;
    struct losses losses; /* in the index's memory */

    struct string *typed;            /* what a run of keystrokes is appended to */
    uint32_t typed_kept;             /* how much of it anything but `rope` may refer to */
    struct rope *removals[REMOVALS]; /* the latest, in case the host puts one back */
    size_t next_removal;
};

/* edit.c */

/* Puts a rope in place of the text's, and takes over the reference. The cover is the caller's. */
void text_set_rope(dynsa_text *text, struct rope *rope);

/* Lets go of the typed string and the removals. */
void text_drop_recent(dynsa_text *text);

/* history.c: committing in two parts, of which the second cannot fail. */

/* The version is null if there are no edits. False without memory. */
bool text_prepare_commit(dynsa_text *text, struct version **version);
void text_finish_commit(dynsa_text *text, struct version *version);

/* Makes the index follow a step, from one side of it to the other. */
void text_follow_step(dynsa_text *text, const struct version *step, enum side from);

/* replace.c: replaces ranges, in order and not overlapping, as an undo step of their own. */
dynsa_status text_replace_ranges(dynsa_text *text, const dynsa_match *ranges, size_t count,
                                 const uint8_t *bytes, size_t length);

#endif
