/* Searching what was deleted from one text, or from every file that has a stored history.
 *
 * Each text has a search of its own, which gives its passages newest first. Those of several texts
 * are sorted by the dates of their deletion, once all are found. */
#ifndef DYNSA_TERMINAL_ARCHIVE_DELETED_H
#define DYNSA_TERMINAL_ARCHIVE_DELETED_H

#include "terminal/archive/folder.h"

struct deletion {
    const dynsa_text *text;
    const char *subject;            /* the path of its file; null for the caller's own text */
    dynsa_past_match passage, line; /* the second is the line of it that matches */
    dynsa_passage_info info;
};

/* Which stored histories are searched. */
struct stored_choice {
    const char *skipped; /* null, or the path of an archive to leave out */
    /* Absolute paths of files and folders; with none, all are searched. */
    const struct pathname *paths;
    size_t path_count;
};

/* A zeroed struct has no texts yet, and browses all passages. */
struct deleted {
    dynsa_query *queries[DYNSA_PASSAGE_QUERY_LIMIT]; /* which it owns; a passage must match all */
    size_t query_count;
    struct buffer histories; /* those that have passages, and last the one that is being searched */
    struct buffer rows;      /* one for each passage */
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

/* Searches for about this long. DYNSA_PENDING: call again. With one text, the first passage is
 * current long before the count is done. */
dynsa_status deleted_advance(struct deleted *search, uint64_t microseconds);

/* Describes a passage, whose index is below `total`. It costs about what the changes since it do.
 */
dynsa_status deleted_at(const struct deleted *search, size_t index, struct deletion *out);

/* Moves to the next older or newer passage. It wraps around once they are all counted. */
dynsa_status deleted_step(struct deleted *search, bool older);

void deleted_free(struct deleted *search);

#endif
