/* The list of deleted passages: those of the editor's text, or those of all files in the store. */
#ifndef DYNSA_TERMINAL_HISTORY_DELETED_H
#define DYNSA_TERMINAL_HISTORY_DELETED_H

#include "terminal/history/history.h"

/* One line of the list. */
struct deleted_row {
    int64_t time;
    size_t line;
    char *path; /* null for the editor's own text */
    char id[DYNSA_ID_LENGTH + 1];
    char shown[320];
    size_t shown_length;
};

/* The chosen passage, in the text of its file. */
struct deletion {
    struct deleted_row row;
    const dynsa_text *text;
    dynsa_past_match passage, line; /* the second is the line of it that matches */
    dynsa_passage_info info;
};

/* A zeroed struct searches nothing yet. */
struct deleted {
    dynsa_query *queries[DYNSA_PASSAGE_QUERY_LIMIT]; /* which it owns; a passage must match all */
    size_t query_count;
    bool is_near; /* they forgive typing errors, since nothing had the words as they are */
    const struct stored_history *history;
    dynsa_text *text;
    dynsa_passage_search *own; /* one of these two is null */
    dynsa_store_search *all;
    struct buffer rows; /* that `all` has given */
    /* The file of the chosen passage, if it is another. */
    dynsa_document *other;
    dynsa_text *other_text;

    bool counted;
    size_t total; /* so far, unless `counted` */
    bool has_current;
    size_t index;
    struct deletion current;
};

/* Starts the search. The text must not change until the search is freed. */
dynsa_status deleted_begin(struct deleted *search, const struct stored_history *history,
                           dynsa_text *text, bool in_all_files);

/* Searches for about this long. DYNSA_PENDING: call again. The first passage is current long before
 * the count is done. */
dynsa_status deleted_advance(struct deleted *search, uint64_t microseconds);

/* Gives one row of the list. The index is below `total`. */
dynsa_status deleted_row_at(const struct deleted *search, size_t index, struct deleted_row *out);

/* Moves to the next older or newer passage. It wraps around once they are all counted. */
dynsa_status deleted_step(struct deleted *search, bool older);

void deleted_free(struct deleted *search);

#endif
