/* Keeping the state folder under its cap. */
#ifndef DYNSA_TERMINAL_ARCHIVE_PRUNING_H
#define DYNSA_TERMINAL_ARCHIVE_PRUNING_H

#include <stdint.h>

#define USUAL_CAP ((uint64_t)4 << 30)

/* Drops indexes and then histories, the oldest first, but no unsaved work and nothing in use. */
void pruning_apply_cap(uint64_t cap);

#endif
