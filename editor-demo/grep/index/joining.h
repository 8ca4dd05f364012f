/* Making a file list, by joining the files of a walk with those of the index.
 *
 *     one thread     walks the tree                    checks statuses   joins
 *     another        opens the index, and searches it  checks statuses
 *
 * Most files of a search are ruled out as they are joined, and never get an entry. */
#ifndef DYNSA_GREP_INDEX_JOINING_H
#define DYNSA_GREP_INDEX_JOINING_H

#include "grep/index/file_list.h"

/* What a search asks of the index. */
struct index_question {
    const dynsa_query *query; /* null if the index can answer for no file */

    /* Whether the index can answer for an unchanged file. If not, that file is ON_DISK. */
    bool (*can_answer)(const void *context, const struct entry *entry);
    const void *context;

    bool trusts; /* files in the index count as unchanged */
    bool drops;  /* files that are ruled out need no entry */
};

/* Lists a place's files, and opens its index unless that is open. With no question, all unchanged
 * files are INDEXED, and have no ranges. False if memory runs out. Free the list either way. */
bool joining_make_list(struct file_list *file_list, struct place *place,
                       const struct choice *choice, const struct index_question *question);

#endif
