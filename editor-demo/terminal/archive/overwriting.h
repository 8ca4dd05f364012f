/* Keeping what a save overwrites: a change from outside, or another file with its history.
 *
 * Call overwriting_begin, write the file, call overwriting_finish if that succeeded, and in any
 * case overwriting_close. */
#ifndef DYNSA_TERMINAL_ARCHIVE_OVERWRITING_H
#define DYNSA_TERMINAL_ARCHIVE_OVERWRITING_H

#include "terminal/archive/archive.h"
#include "terminal/archive/merging.h"

struct overwriting {
    bool is_private; /* the text, or what it overwrites */
    bool renames; /* the save is to another file than the document's; only then is the rest set */
    struct document target; /* as that file is before the save */
    struct archive archive; /* of the target */
    dynsa_version saved;    /* the version that the document's old file holds */
    bool had_file;          /* that file exists, so its archive is kept */
};

/* Stores the present contents of the path as a version. After a failure the file must not be
 * written. */
bool overwriting_begin(struct overwriting *job, struct archive *archive, struct document *document,
                       const char *path, struct message *problem);

/* Gives a renamed document the target's archive. If the target had a history, the document gets a
 * new text, with its own history after that. False, with a message, if the user should be told
 * something. */
bool overwriting_finish(struct overwriting *job, struct archive *archive, struct document *document,
                        struct message *message);

void overwriting_close(struct overwriting *job);

#endif
