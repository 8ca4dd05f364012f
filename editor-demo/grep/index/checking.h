/* Telling by its status whether a file is still as the index has it. */
#ifndef DYNSA_GREP_INDEX_CHECKING_H
#define DYNSA_GREP_INDEX_CHECKING_H

#include "grep/index/file_list.h"

/* Makes each UNCHECKED one of these entries INDEXED or CHANGED. */
void checking_run(const struct file_list *file_list, struct entry *entries, size_t count);

#endif
