/* Printing a unified diff. */
#ifndef DYNSA_COMMAND_DIFF_H
#define DYNSA_COMMAND_DIFF_H

#include "common/buffer.h"

/* Prints the differences between two versions of a file, or nothing if they are equal. */
dynsa_status diff_print(const char *path, const struct buffer *old, const struct buffer *new);

#endif
