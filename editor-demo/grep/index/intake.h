/* Putting one file into an index. */
#ifndef DYNSA_GREP_INDEX_INTAKE_H
#define DYNSA_GREP_INDEX_INTAKE_H

#include "grep/files/source.h"
#include "grep/index/file_list.h"

/* A zeroed struct is empty. It is reused for one file after another. */
struct intake {
    struct source source;
    struct buffer path;
    uint64_t bytes; /* the sum of what was put in */
};

/* A binary file is stored as an empty one, and one that is gone is removed. */
dynsa_status intake_put(struct intake *intake, const struct file_list *file_list,
                        const struct entry *entry);

void intake_free(struct intake *intake);

#endif
