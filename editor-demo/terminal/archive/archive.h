/* The archive of a document: its text, saved in the state folder with its history, its index and
 * any unsaved work.
 *
 * A file can have several archives, in numbered slots, and each running editor locks one. The first
 * editor takes slot 1, which holds the lasting history. The other slots are kept only while they
 * have unsaved work, which the next editor moves into its own archive. */
#ifndef DYNSA_TERMINAL_ARCHIVE_ARCHIVE_H
#define DYNSA_TERMINAL_ARCHIVE_ARCHIVE_H

#include "common/home.h"
#include "terminal/archive/note.h"
#include "terminal/file/document.h"

enum { SLOTS = 32 };

/* The ending of a file beside an archive, which holds unsaved work as plain text: what a crash has
 * left, or a text that has no file. */
#define CRASH_ENDING ".crash"

/* What an archive has, or is about to have. */
struct contents {
    dynsa_version current, saved;
    size_t kept_count;
    struct stamp stamp; /* of the file when it held `saved` */
};

#define NOTHING_STORED ((struct contents){.current = DYNSA_NO_VERSION, .saved = DYNSA_NO_VERSION})

enum running_save { NOT_STORING, STORING_WORK, STORING_INDEX };

/* With a cap of 0, nothing is read or stored. */
struct archive_policy {
    uint64_t cap;           /* on the bytes of all archives */
    const char *why_not;    /* with a cap of 0: the cause to tell the user, or null */
    bool keeps_private;     /* the user has overruled the rule for private files */
    dynsa_privacy *privacy; /* that rule */
};

struct archive {
    struct archive_policy policy;
    /* If set, the text has held a private file, and is not stored under any name. */
    dynsa_private_reason private_reason;
    /* The text has no file, so its history stays in memory. Its unsaved work is kept as plain text.
     */
    bool keeps_only_work;
    bool held; /* this editor has the lock, and so may store */
    struct pathname subject, file;
    unsigned slot;
    int lock;

    struct note note;
    /* The file's latest stamp, and the one that is stored beside the archive. */
    struct stamp stamp, identity;
    bool has_past; /* the archive existed before this run */
    struct contents stored, storing;
    bool index_stored;
    enum running_save running; /* the save that is running */
    double last_stored, retry;
    bool complained;
};

/* opening.c. These give false, with a message, if the user should be told something. */

/* Gives the document its history, in which the file as it is now is the current version. */
bool archive_open(struct archive *archive, struct document *document, struct message *message);

/* Stores the history, and the modified text as unsaved work unless it is discarded. False if that
 * failed. Then it prunes the state folder. */
bool archive_close(struct archive *archive, struct document *document, bool discard);

/* The same without pruning, as if the file held `saved`. An archive with no unsaved work and no
 * past is kept only with `has_file`. */
bool archive_leave(struct archive *archive, dynsa_text *text, dynsa_version saved, bool discard,
                   bool has_file);

/* Discards the newest unsaved work, so that it is no longer offered. */
void archive_drop_kept(struct archive *archive);

/* storing.c */

void archive_unlock(struct archive *archive);

/* Stops storing for good if the text is private under this path. Errors: those of
 * dynsa_privacy_check. */
dynsa_status archive_check_privacy(struct archive *archive, dynsa_text *text, const char *path);

/* Sets a message to an outcome, and the reason for which the text is private. Always false. */
bool archive_tell_private(const struct archive *archive, const char *outcome,
                          struct message *message);

/* False for a small file that has only been viewed, and is still as it was read. */
bool archive_is_wanted(const struct archive *archive, const struct document *document);

/* Starts and ends saves on a worker, given the time since the last key. Call it several times a
 * second. */
bool archive_poll(struct archive *archive, struct document *document, double quiet_seconds,
                  struct message *message);

/* Saves now, as if the file held `saved`. DYNSA_NOT_FOUND if no archive is held. */
dynsa_status archive_store(struct archive *archive, dynsa_text *text, dynsa_version saved,
                           bool discard);

#endif
