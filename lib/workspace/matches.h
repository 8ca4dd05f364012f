/* The matches of a volume, file by file. */
#ifndef DYNSA_WORKSPACE_MATCHES_H
#define DYNSA_WORKSPACE_MATCHES_H

#include "workspace/workspace.h"

/* Where to look, and who takes what is found. */
struct request {
    const dynsa_query *query;
    const struct volume *volume;
    const struct file *first, *end; /* the latter is not searched, and null for the volume's end */
    size_t from;                    /* in the first file; matches before it may be left out */
    size_t wanted;                  /* about how many the callback wants */
    /* Gets them in their order. False ends the search. */
    bool (*take)(void *context, const struct file *file, dynsa_match match);
    void *context;
};

/* Whether the volume's text has just the matches of the files' copies. */
bool matches_are_plain(const dynsa_query *query);

/* Those of the files that are not dirty. After damage to the index, they may be wrong, and asking
 * again gives the right ones. Errors: MEMORY, LIMIT, FORMAT. */
dynsa_status matches_of_copies(const struct request *request);

/* Those of the dirty files, with the same errors. */
dynsa_status matches_of_open_texts(const struct request *request);

#endif
