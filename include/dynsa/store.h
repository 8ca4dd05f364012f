/* The store: one folder with the history of each of a user's files, which all hosts share.
 *
 * A host opens a file here and gets its text with its history. It then polls, and tells of each
 * save. The store does the rest: private files, renames, the cap, erasing, and other processes that
 * have the same file open. docs/store.md describes all that.
 *
 * Paths are UTF-8 on Windows, and their links are resolved. One that starts like "scheme:/" is only
 * a name. A store, its documents and its searches are for one thread at a time. Each call that
 * gives a status may give MEMORY, and IO with errno set; LIMIT for a path of 4,096 bytes or more.
 */
#ifndef DYNSA_STORE_H
#define DYNSA_STORE_H

#include "history.h"
#include "privacy.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dynsa_store dynsa_store;

#define DYNSA_USUAL_CAP (UINT64_C(4) << 30)

/* Zero means the default in every field, and a null pointer means all defaults. */
typedef struct {
    const char *folder; /* by default the user's own, in the system's usual place */
    uint64_t cap;       /* on the bytes of the folder */
    bool keeps_private; /* the user has overruled the rule for private files and DYNSA_NO_HISTORY */
} dynsa_store_options;

/* Makes a store, yours to free after its documents and searches. It writes nothing yet. It costs as
 * much as dynsa_privacy_new. */
DYNSA_API dynsa_status dynsa_store_new(const dynsa_options *options,
                                       const dynsa_store_options *settings, dynsa_store **out);
DYNSA_API void dynsa_store_free(dynsa_store *store);

/* Empty if the user has no home folder. */
DYNSA_API const char *dynsa_store_folder(const dynsa_store *store);

/* A document is an open file. */

typedef struct dynsa_document dynsa_document;

typedef struct {
    const dynsa_options *text; /* for a text that the store makes */
    bool reads_file;           /* see dynsa_store_open */
    bool in_memory;            /* neither read nor store a history, until dynsa_document_allow */
    bool is_read_only;         /* store nothing of this text, and leave it out of searches */
    bool keeps_index;          /* store the index of a large text, so that it opens at once */
    /* Offer unsaved work to the next host that asks for this. The store then never makes the text
     * forget its versions. */
    bool keeps_work;
} dynsa_document_options;

/* Gives a text the history of a path, which need not exist. A null path is a text with no file.
 *
 * `*text` holds what the file now has, and may be replaced by a text that has the history too; the
 * old one is then freed. If `*text` is null, you get the file's bytes with `reads_file`. Without
 * that you get the text as it was last stored, or an empty one: update it, and call
 * dynsa_document_saved. The text is yours to free after the document.
 *
 * A history that cannot be read is no error; see dynsa_document_info. O(versions + length). */
DYNSA_API dynsa_status dynsa_store_open(dynsa_store *store, const char *path,
                                        const dynsa_document_options *options, dynsa_text **text,
                                        dynsa_document **out);

/* Call this a few times a second, at least after edits and for as long as it gives DYNSA_PENDING.
 * It commits and stores the text, on a worker, once edits pause or have gone on for three seconds.
 * If the history was erased elsewhere, the text forgets its versions. After an error it tries again
 * ten seconds later. Errors: LIMIT if this history alone is over the cap. */
DYNSA_API dynsa_status dynsa_document_poll(dynsa_document *document);

/* Stores the text now, and waits. DYNSA_NOT_FOUND if it is not being stored. */
DYNSA_API dynsa_status dynsa_document_store(dynsa_document *document);

/* Call this before you write the text to a path, or with null to its own. It stores what that would
 * overwrite. `old` holds that, or is null to have the file read. */
DYNSA_API dynsa_status dynsa_document_overwriting(dynsa_document *document, const char *path,
                                                  const dynsa_text *old);

/* Commits, and notes that the file at a path, or with null at its own, now equals the text: after a
 * save or a reload. The history goes along to a new path, and gains what was stored there. */
DYNSA_API dynsa_status dynsa_document_saved(dynsa_document *document, const char *path);

/* For a host that makes "Save As" a new file: erasing this one then erases that one too. */
DYNSA_API dynsa_status dynsa_document_copied_from(dynsa_document *document,
                                                  const dynsa_document *original);

/* Commits, and adds the steps that other processes have stored since the opening, as branches. */
DYNSA_API dynsa_status dynsa_document_refresh(dynsa_document *document);

/* For a host with a setting that can change: stops or resumes reading and storing the history. */
DYNSA_API dynsa_status dynsa_document_allow(dynsa_document *document, bool is_allowed);

/* Judges anew whether the text is private, as each store does. Once it is, it stays so. */
DYNSA_API dynsa_status dynsa_document_check_privacy(dynsa_document *document);

/* Stores the text and frees the document, whatever it gives. With `keeps_work`, a text that differs
 * from the saved version is unsaved work, unless you `discard` it. Gives what dynsa_document_store
 * does. */
DYNSA_API dynsa_status dynsa_document_close(dynsa_document *document, bool discard);

typedef struct {
    const char *path;    /* as the store spells it */
    dynsa_version saved; /* the version that the file holds */
    /* If the text is empty and a file of its name was removed: what that last held. */
    dynsa_version removed;
    /* The newest unsaved work that an ended host has left. Either may be DYNSA_NO_VERSION. */
    dynsa_version work;
    /* After a crash, write the text to this path, and it is offered as unsaved work. May be null.
     */
    const char *crash_path;
    unsigned mode; /* the bits of permission that the file last had, or 0 */
    int error;     /* the errno for which the history could not be read, or 0 */
    dynsa_private_reason private_reason;
    bool is_stored;        /* new steps are being stored */
    bool has_past;         /* it has a stored history */
    bool was_damaged;      /* a stored history was set aside */
    bool was_erased;       /* since the opening */
    bool is_shared;        /* another host that keeps work has it open */
    bool is_undecoded;     /* the file is not UTF-8, unlike its history, and so was not read */
    bool work_is_outdated; /* the file has changed since that work */
    bool is_elsewhere; /* what the file held before `saved` is on another branch, or in another file
                        */
} dynsa_document_info;

/* The pointers are valid until the next call on the document. It is safe in a signal handler. O(1).
 */
DYNSA_API dynsa_document_info dynsa_document_describe(const dynsa_document *document);

/* Stops offering the newest unsaved work. It stays in the history. */
DYNSA_API void dynsa_document_drop_work(dynsa_document *document);

typedef enum {
    DYNSA_VERSION_EDITED,
    DYNSA_VERSION_CREATED, /* its parent is another file of the same name, or its absence */
    DYNSA_VERSION_REMOVED  /* there was no file */
} dynsa_version_kind;

/* What happened to the file at a version of the document's text. */
DYNSA_API dynsa_version_kind dynsa_document_version_kind(const dynsa_document *document,
                                                         dynsa_version version);

/* The bits of permission that the file had at a time; 0 if they are not known, or before there was
 * a file. Writes the path that it had into room for 4,096 bytes. */
DYNSA_API unsigned dynsa_document_file_at(const dynsa_document *document, int64_t time, char *path);

/* All files. A path that is a folder stands for each file under it. These calls give NOT_FOUND if
 * there is no such history, and for a folder they read every history. */

/* These tell the store that a file was renamed or removed. Without them the store finds out at an
 * opening or a search. */
DYNSA_API dynsa_status dynsa_store_renamed(dynsa_store *store, const char *from, const char *to);
DYNSA_API dynsa_status dynsa_store_removed(dynsa_store *store, const char *path);

/* Erases the history and the unsaved work of a path, also under its earlier names; with null, all.
 */
DYNSA_API dynsa_status dynsa_store_erase(dynsa_store *store, const char *path);

/* Adds a history that a host has kept by itself: the bytes of a saved text, and when they were
 * written. One that was erased since is ignored. Doing it twice does no harm. Errors: FORMAT. */
DYNSA_API dynsa_status dynsa_store_import(dynsa_store *store, const char *path, const void *bytes,
                                          size_t length, int64_t time);

typedef struct {
    const char *path;       /* of a damaged history: that of its own file in the store */
    const dynsa_text *text; /* as it was last stored; null if it is damaged */
    uint64_t size;          /* in the store */
    int64_t time;           /* of its newest version */
    dynsa_private_reason private_reason;
    bool is_removed, has_work;
} dynsa_stored_file;

/* Returning false ends the listing. It may call the store. */
typedef bool dynsa_stored_visitor(void *context, const dynsa_stored_file *file);

/* Shows the histories under a path, or with null all, in no order. */
DYNSA_API dynsa_status dynsa_store_list(dynsa_store *store, const char *path,
                                        dynsa_stored_visitor *visit, void *context);

/* Searching. */

typedef struct dynsa_store_search dynsa_store_search;

/* The length of an ID, which names a passage of a file for as long as that has lost it. */
#define DYNSA_ID_LENGTH 16

typedef struct {
    const char *const *paths; /* of files or folders; with none, all files */
    size_t path_count;
    int64_t since, until; /* of the deletion, inclusive; 0 for no bound */
    bool only_open_files; /* read nothing from the store's folder */
} dynsa_store_filter;

typedef struct {
    char id[DYNSA_ID_LENGTH + 1];
    bool is_removed; /* the file has been removed */
    const char *path;
    int64_t time; /* of the deletion */
    size_t line;  /* where it starts in its version, from 0 */
    const char *bytes;
    size_t length;
    dynsa_match shown, match; /* of those bytes, as dynsa_text_passage_line gives them */
} dynsa_lost_passage;

/* Makes a search, yours to free before the queries, for the passages that match each of them, as
 * dynsa_passage_search_new does. What a file has lost since it was stored counts too, and so does
 * all of a removed one. The files that are open in this store are searched as they are in memory;
 * closing one ends the search. `filter` may be null, and is copied. */
DYNSA_API dynsa_status dynsa_store_search_new(dynsa_store *store, const dynsa_query *const *queries,
                                              size_t count, const dynsa_store_filter *filter,
                                              dynsa_store_search **out);
DYNSA_API void dynsa_store_search_free(dynsa_store_search *search);

/* Gives the next passage, newest first, which is valid until the next call. DYNSA_PENDING if it has
 * searched for about this long: call again. NOT_FOUND at the end. Errors: LIMIT if a regular
 * expression runs away. It reads only the histories that may have the words. */
DYNSA_API dynsa_status dynsa_store_search_next(dynsa_store_search *search, uint64_t microseconds,
                                               dynsa_lost_passage *out);

/* How many histories it has passed over because they could not be read. */
DYNSA_API size_t dynsa_store_search_unread(const dynsa_store_search *search);

/* The path of the file that has lost a passage, into room for 4,096 bytes. */
DYNSA_API dynsa_status dynsa_store_path_of(dynsa_store *store, const char *id, char *out);

/* The passage with an ID, in the text of its file. NOT_FOUND if the text has it again. */
DYNSA_API dynsa_status dynsa_document_find(const dynsa_document *document, const char *id,
                                           dynsa_past_match *out);

#ifdef __cplusplus
}
#endif

#endif
