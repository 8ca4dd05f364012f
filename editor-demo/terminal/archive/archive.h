/*
 * The archive of a document: its text, saved in the state folder with its history, its index and
 * any unsaved work.
 *
 * Each editor holds the lock of one archive. The first on a file has slot 1, which lasts. Further
 * ones have slots that are kept only for their unsaved work, which the next editor takes over.
 */
#ifndef DYNSA_TERMINAL_ARCHIVE_ARCHIVE_H
#define DYNSA_TERMINAL_ARCHIVE_ARCHIVE_H

#include "common/home.h"
#include "terminal/archive/note.h"
#include "terminal/file/document.h"

enum { SLOTS = 32 };

/* After an archive's name: the plain text, as a crash has left it. */
#define CRASH_ENDING ".crash"

/* What an archive has, or is about to have. */
struct contents {
    dynsa_version current, saved;
    size_t kept_count;
    struct stamp stamp; /* of the file when it held `saved` */
};

#define NOTHING_STORED ((struct contents){.current = DYNSA_NO_VERSION, .saved = DYNSA_NO_VERSION})

enum running_save { NOT_STORING, STORING_WORK, STORING_INDEX };

/* Zeroed, nothing is read or stored. */
struct archive_policy {
    uint64_t cap;       /* on the bytes of all archives */
    bool keeps_private; /* files that path_is_private names are stored like others */
};

struct archive {
    struct archive_policy policy;
    bool is_private; /* the text has held a private file, and is not stored under any name */
    bool held;       /* it has the lock, and stores */
    struct pathname subject, file;
    unsigned slot;
    int lock;

    struct note note;
    struct stamp stamp, identity; /* of the file: its latest, and the one beside the archive */
    bool has_past;                /* it was there before this run */
    struct contents stored, storing;
    bool index_stored;
    enum running_save running; /* the save that is running */
    double last_stored, retry;
    bool complained;
};

/* opening.c. These give false, with a message, if the user should be told something. */

/* Gives the document its history, in which the file as it is now is the current version. */
bool archive_open(struct archive *archive, struct document *document, struct message *message);

/* Keeps the history, and the modified text as unsaved work unless it is discarded. False if that
 * failed. Then it prunes the state folder. */
bool archive_close(struct archive *archive, struct document *document, bool discard);

/* The same without pruning, as if the file held `saved`. An archive with no unsaved work and no
 * past is kept only with `has_file`. */
bool archive_leave(struct archive *archive, dynsa_text *text, dynsa_version saved, bool discard,
                   bool has_file);

/* Offers the newest kept work no more. */
void archive_drop_kept(struct archive *archive);

/* storing.c */

void archive_unlock(struct archive *archive);

/* Stops storing for good if a path is private, and tells whether the text may still be stored. */
bool archive_check_privacy(struct archive *archive, dynsa_text *text, const char *path);

/* False for a small file that has only been viewed, and is still as it was read. */
bool archive_is_wanted(const struct archive *archive, const struct document *document);

/* Starts and ends saves on a worker, given how long no key has come. Call it several times a
 * second. */
bool archive_poll(struct archive *archive, struct document *document, double quiet_seconds,
                  struct message *message);

/* Saves now, as if the file held `saved`. DYNSA_NOT_FOUND if no archive is held. */
dynsa_status archive_store(struct archive *archive, dynsa_text *text, dynsa_version saved,
                           bool discard);

#endif
