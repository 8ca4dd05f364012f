/* Searching what was deleted from one text, or from every file that has a stored history.
 *
 * Each text has a search of its own, which gives its matches newest first. Stepping merges those by
 * the dates of their versions. */
#ifndef DYNSA_TERMINAL_ARCHIVE_DELETED_H
#define DYNSA_TERMINAL_ARCHIVE_DELETED_H

#include "terminal/archive/folder.h"

/* A match, or while browsing a whole passage. */
struct deletion {
    const dynsa_text *text;
    const char *subject; /* the path of its file; null for the caller's own text */
    dynsa_past_match match, passage;
    int64_t time; /* of its version, in microseconds since 1970 */
};

/* Which stored histories are searched. */
struct stored_choice {
    const char *skipped; /* null, or the path of an archive to leave out */
    /* Absolute paths of files and folders; with none, all are searched. */
    const struct pathname *paths;
    size_t path_count;
};

/* A struct that is zeroed except for its query has no texts yet. */
struct deleted {
    const dynsa_query *query; /* null to browse all passages */
    struct buffer histories;  /* those that have matches, and last the one that is being searched */
    struct stored_files files;
    size_t next_file;
    struct stored_choice choice;
    size_t unreadable; /* archives that were passed over */

    bool counted;
    size_t total; /* so far, unless `counted` */
    bool has_current;
    size_t index;
    struct deletion current;
};

/* Call these before the first advance. The text must not change, and what `choice` points to must
 * stay valid, until the search is freed. */
dynsa_status deleted_add_text(struct deleted *search, dynsa_text *text);
dynsa_status deleted_add_stored(struct deleted *search, struct stored_choice choice);

/* Searches for about this long. DYNSA_PENDING: call again. With one text, the first match is
 * current long before the count is done. */
dynsa_status deleted_advance(struct deleted *search, uint64_t microseconds);

/* Moves to the next older or newer match. It wraps around once they are all counted. */
dynsa_status deleted_step(struct deleted *search, bool older);

void deleted_free(struct deleted *search);

#endif
