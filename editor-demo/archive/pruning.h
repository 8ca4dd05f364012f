/* Keeping the state folder under its cap, and erasing from it. */
#ifndef EDITOR_PRUNING_H
#define EDITOR_PRUNING_H

#include "base/buffer.h"
#include "file/home.h"

#define USUAL_CAP ((uint64_t)4 << 30)

/* The absolute path by which a file is known, through any links. It need not exist. With no file,
 * the working folder and a slash. */
bool subject_of(const char *path, struct pathname *out);

/* The name of a subject's archive in a slot. */
bool slot_path(const char *subject, unsigned slot, struct pathname *out);

/* Removes an archive, whose lock is held, and what a crash or damage has left of it. */
bool erase_archive(const char *path);

/* Drops indexes and then histories, the oldest first, but no unsaved work and nothing in use. */
void prune_archives(uint64_t cap);

/* Erases all that is stored about a file. */
bool forget_file(const char *path, struct message *problem);

#endif
