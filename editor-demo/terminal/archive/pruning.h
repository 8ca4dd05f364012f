/* Keeping the state folder under its cap. */
#ifndef DYNSA_TERMINAL_ARCHIVE_PRUNING_H
#define DYNSA_TERMINAL_ARCHIVE_PRUNING_H

#include <stdint.h>

#define USUAL_CAP ((uint64_t)4 << 30)

/* Drops indexes and then histories, the oldest first. It never drops unsaved work, or an archive
 * that is in use. */
void pruning_apply_cap(uint64_t cap);

#endif
