/* Putting one file into an index. */
#ifndef DYNSA_GREP_INDEX_INTAKE_H
#define DYNSA_GREP_INDEX_INTAKE_H

#include "grep/files/source.h"
#include "grep/index/file_list.h"

/* It is reused for one file after another. */
struct intake {
    dynsa_privacy *privacy;
    struct buffer absolute; /* the file's path, for that rule */
    size_t unstamped_files; /* on a file system that is not known to keep stamps */
    size_t private_files;
    struct message first_private; /* its path and the reason */
    struct source source;
    struct buffer path;
    uint64_t bytes; /* the sum of what was put in */
};

/* Free it whether or not this succeeds. */
dynsa_status intake_open(struct intake *intake);

/* Whether the rule for private files still says of an entry's path what it said when the entry was
 * put in. The user's list may have changed, or the mode of a folder. */
bool intake_judges_as_before(struct intake *intake, const struct file_list *file_list,
                             const struct entry *entry);

/* A binary or private file is stored as an empty one, and one that is gone is removed. */
dynsa_status intake_put(struct intake *intake, const struct file_list *file_list,
                        const struct entry *entry);

void intake_free(struct intake *intake);

#endif
