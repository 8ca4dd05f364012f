/* The archives in the state folder: naming, listing and erasing them. */
#ifndef EDITOR_FOLDER_H
#define EDITOR_FOLDER_H

#include "base/buffer.h"
#include "file/home.h"

#include <time.h>

/* The absolute path by which a file is known, through any links. It need not exist. With no file,
 * the working folder and a slash. */
bool subject_of(const char *path, struct pathname *out);

/* The name of a subject's archive in a slot. */
bool slot_path(const char *subject, unsigned slot, struct pathname *out);

/* Removes an archive, whose lock is held, and what a crash or damage has left of it. */
bool erase_archive(const char *path);

/* Erases all that is stored about a file. */
bool forget_file(const char *path, struct message *problem);

struct stock {
    char *path;
    uint64_t size;
    struct timespec changed;
};

/* Of an archive and its remains. `changed` is raised to their latest time. */
uint64_t size_on_disk(const char *path, struct timespec *changed);

/* Adds a struct stock for each archive, and returns their total size. */
uint64_t take_stock(struct buffer *list);

#endif
