/* Putting the changed files of a list into an index, on several threads. */
#ifndef DYNSA_GREP_INDEX_INTAKE_H
#define DYNSA_GREP_INDEX_INTAKE_H

#include "grep/index/file_list.h"

/* A binary or private file is put in as an empty one, and one that is gone is removed. If the place
 * reports, this shows its progress, and tells which files it left out. */
dynsa_status intake_put_changed(const struct file_list *file_list, dynsa_file_indexer *indexer);

/* Marks an entry CHANGED if its path has become private since it was indexed, or has stopped being
 * private. The user's list may have changed, or the mode of a folder. */
dynsa_status intake_judge_again(struct file_list *file_list);

#endif
