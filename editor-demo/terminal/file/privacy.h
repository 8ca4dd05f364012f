/* Which files may hold secrets, so that no copy of them is kept elsewhere. */
#ifndef DYNSA_TERMINAL_FILE_PRIVACY_H
#define DYNSA_TERMINAL_FILE_PRIVACY_H

#include <stdbool.h>

/* Whether a path lies under /dev/shm or XDG_RUNTIME_DIR, which are in memory. Password managers put
 * files there to keep them off the disk. The path need not exist. It serves after a crash too. */
bool path_is_in_memory(const char *path);

/* Whether it is in memory, or only its owner may read the file although the umask allows more. */
bool path_is_private(const char *path);

#endif
