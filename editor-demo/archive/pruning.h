/* Keeping the state folder under its cap. */
#ifndef EDITOR_PRUNING_H
#define EDITOR_PRUNING_H

#include <stdint.h>

#define USUAL_CAP ((uint64_t)4 << 30)

/* Drops indexes and then histories, the oldest first, but no unsaved work and nothing in use. */
void prune_archives(uint64_t cap);

#endif
