/* How much memory an index may take, so that it never costs the user unsaved work. */
#ifndef DYNSA_TERMINAL_FILE_MEMORY_LIMIT_H
#define DYNSA_TERMINAL_FILE_MEMORY_LIMIT_H

#include <stddef.h>

/* Half of what the machine, the process's limits and its control groups leave, after room for a
 * text of this length to double. It is never 0. */
size_t memory_limit_for_index(size_t length);

#endif
