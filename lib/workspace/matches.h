/* The matches of a volume, file by file. */
#ifndef DYNSA_WORKSPACE_MATCHES_H
#define DYNSA_WORKSPACE_MATCHES_H

#include "workspace/workspace.h"

/* Which files to search, and the callback for their matches. */
struct request {
    const dynsa_query *query;
    const struct volume *volume;
    const struct file *first, *end; /* `end` is not searched, and is null for the volume's end */
    size_t from;                    /* in the first file; matches before it may be left out */
    size_t wanted;                  /* about how many the callback wants */
    /* Gets the matches in their order. Returning false ends the search. */
    bool (*take)(void *context, const struct file *file, dynsa_match match);
    void *context;
};

/* Whether a query's matches in a volume's text are exactly those in its files. That is so unless it
 * is a regular expression, or has a NUL. */
INTERNAL bool matches_are_plain(const dynsa_query *query);

/* Reports the matches in the files that are not dirty. If this meets damage in the index, they may
 * be wrong, and a second call gives the right ones. Errors: MEMORY, LIMIT, FORMAT. */
INTERNAL dynsa_status matches_of_copies(const struct request *request);

/* Serves a request from the open texts that have changes which their volumes lack. */
INTERNAL dynsa_status matches_of_open_texts(const struct request *request);

#endif
