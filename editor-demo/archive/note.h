/*
 * What the editor saves beside a text: a line of numbers, and the file's path.
 *
 *     1 SAVED INDEXED KEPT...
 */
#ifndef EDITOR_NOTE_H
#define EDITOR_NOTE_H

#include "base/buffer.h"
#include "file/home.h"

enum { MOST_KEPT = 4096 };

struct note {
    dynsa_version saved; /* what the file held */
    bool indexed;        /* the archive may have an index */
    size_t kept_count;
    dynsa_version kept[MOST_KEPT]; /* work that was neither saved nor discarded, oldest first */
};

/* `unsaved` is one more kept version, or DYNSA_NO_VERSION. */
dynsa_status note_write(dynsa_text *text, const struct note *note, dynsa_version unsaved,
                        const char *subject);

/* False if the text has no such note, or one about another subject than this, if there is one. */
bool note_read(const dynsa_text *text, const char *subject, struct note *out);

/* The absolute path of the file that a text was saved for. False if it has no note. */
bool note_subject(const dynsa_text *text, struct pathname *out);

#endif
