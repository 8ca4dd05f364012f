/* lib/store: the histories of a user's files, in one folder that all hosts share.
 *
 *     dynsa_store_open of "a.c"    reads and merges the entries of that path   history/history.h
 *                                  or takes those of its earlier name          history/moving.h
 *                                  adds what the file has become, as a step    history/history.h
 *                                  offers what an ended host had not saved     history/work.h
 *     dynsa_document_poll          asks whether the text is private            privacy/
 *                                  appends the new steps                       storing.c
 *                                  keeps the folder under its cap              cap.c
 *     dynsa_document_overwriting   stores what a save would overwrite          overwriting.c
 *     dynsa_store_search_next      asks which histories may have the words     catalog/
 *                                  opens those, the newest first               search.c
 *
 * recorder/ stores what other programs do. folder/folder.h has the names in the folder, and says
 * how erasing works. */
#ifndef DYNSA_STORE_STORE_H
#define DYNSA_STORE_STORE_H

#include "store/history/work.h"
#include "text/text.h"

struct dynsa_store {
    struct memory memory;
    dynsa_options options; /* of the texts that it opens for itself */
    struct folder folder;
    char released[PATH_BYTES]; /* where the editor kept its archives; may be empty */
    uint64_t cap;
    bool keeps_private;
    bool has_taken_over; /* the editor's archives were moved into the store */
    dynsa_privacy *privacy;
    struct link documents, searches;
};

/* What a file stores. It only ever moves down this list, except when the text gets a file. */
enum storing {
    STORES_HISTORY,
    STORES_WORK, /* as plain text: it has no file, or its history was erased or is over the cap */
    STORES_NOTHING
};

enum running_write { NO_WRITE, WRITING_STEPS, WRITING_INDEX };

/* What the stored history has, or is about to have. */
struct stored_state {
    dynsa_version current;
    size_t notes; /* how often the note has changed */
};

struct dynsa_document {
    struct link link;
    struct listener listener;
    dynsa_store *store;
    dynsa_document_options options;
    dynsa_options text_options;
    struct history history; /* its text is the host's */
    /* The file's stamp when its history was erased. Overwriting that file does not store it again.
     */
    struct file_stamp erased_stamp;
    struct history
        target; /* between dynsa_document_overwriting and dynsa_document_saved; else its key is 0 */
    dynsa_document_info info; /* dynsa_document_describe fills in the other fields */
    enum storing storing;
    bool is_allowed;  /* the host and the environment allow a stored history */
    bool has_read;    /* the stored history was looked for in the folder */
    bool awaits_host; /* the text is as it was stored, and not yet as the file is */
    bool is_wanted;   /* it was edited, or is worth storing for a like reason */
    bool had_past;    /* it had a stored history at the opening */
    int64_t opened;

    struct offers offers;
    struct own_work work;
    char crash_path[PATH_BYTES];

    size_t notes; /* how often the note has changed */
    struct stored_state stored, writing;
    enum running_write running;
    bool has_stored_index, refuses_index;
    bool has_new_edits;
    uint64_t last_edit, behind_since, retry, next_look; /* by clock_steady */
};

/* The first member of a search, by which closing a document ends that search. */
struct store_search_link {
    struct link link;
    void (*end)(struct store_search_link *search); /* frees all that refers to an open file */
};

/* cap.c */

/* Makes room if what was written may have passed the cap. */
INTERNAL void store_apply_cap(dynsa_store *store);

/* Adds what was written to the folder's count. */
INTERNAL void store_note_usage(dynsa_store *store);

/* document.c */

/* Judges whether a path is private as the host gave it, before its links are resolved. */
INTERNAL dynsa_status document_judge_as_given(dynsa_document *document, const char *path);

/* Decides what the document stores under its path, and collects the unsaved work to offer. */
INTERNAL dynsa_status document_begin_storing(dynsa_document *document);

/* storing.c */

static inline bool differs_from_saved(const dynsa_document *document) {
    bool edited = false;
    return dynsa_text_version(document->history.text, &edited) != document->history.note.saved ||
           edited;
}

/* Takes over the editor's archives, at the first use of the folder. */
INTERNAL void store_prepare(dynsa_store *store);

/* Why a text under a path must not be stored. */
INTERNAL dynsa_status store_judge(const dynsa_store *store, const char *path,
                                  const dynsa_text *text, dynsa_private_reason *out);

/* Ends the write that is running: it waits for one of steps, and cancels one of the index. */
INTERNAL void document_end_write(dynsa_document *document);

/* Starts a new history if the folder is in a new epoch. With `is_erased`, it starts one whatever
 * the epoch. */
INTERNAL dynsa_status document_look_for_erasure(dynsa_document *document, bool is_erased);

/* Sets the host's WORK entry, and the path for a crash. A failure sets errno. */
INTERNAL bool document_mark_work(dynsa_document *document, dynsa_version unsaved);

/* Stores the text for the last time under its path. */
INTERNAL dynsa_status document_leave(dynsa_document *document, bool discard);

#endif
