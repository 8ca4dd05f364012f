/*
 * What the editor saves beside a text: a line of numbers, the file's path, a NUL and more numbers.
 * The notes of release 0.1 end before the NUL.
 *
 *     1 SAVED INDEXED KEPT...
 *     PATH\0OUTDATED_BELOW FIRST...
 */
#ifndef DYNSA_TERMINAL_ARCHIVE_NOTE_H
#define DYNSA_TERMINAL_ARCHIVE_NOTE_H

#include "common/buffer.h"
#include "common/home.h"

enum { MOST_KEPT = 4096, MOST_FIRSTS = 256 };

struct note {
    dynsa_version saved; /* the version that the file held */
    bool indexed;        /* the archive may have an index */
    size_t kept_count;
    dynsa_version kept[MOST_KEPT]; /* work that was neither saved nor discarded, oldest first */
    /* Unsaved work with a lower number is older than the file's last change. */
    dynsa_version outdated_below;
    size_t first_count;
    dynsa_version
        firsts[MOST_FIRSTS]; /* each is a file's first version; its parent is another file */
};

/* If the list is full, the oldest is dropped. */
void note_add_first(struct note *note, dynsa_version version);
bool note_has_first(const struct note *note, dynsa_version version);

/* Call this when the file has changed. */
static inline void note_outdate_kept(struct note *note) {
    for (size_t i = 0; i < note->kept_count; i++)
        if (note->kept[i] >= note->outdated_below)
            note->outdated_below = note->kept[i] + 1;
}

/* `unsaved` is one more kept version, or DYNSA_NO_VERSION. */
dynsa_status note_write(dynsa_text *text, const struct note *note, dynsa_version unsaved,
                        const char *subject);

/* False if the text has no such note. If `subject` is not null, also if the note is about another
 * file. */
bool note_read(const dynsa_text *text, const char *subject, struct note *out);

/* The absolute path of the file that a text was saved for. False if it has no note. */
bool note_subject(const dynsa_text *text, struct pathname *out);

#endif
