/* The archives in the state folder: naming, listing and erasing them. */
#ifndef DYNSA_TERMINAL_ARCHIVE_FOLDER_H
#define DYNSA_TERMINAL_ARCHIVE_FOLDER_H

#include "common/buffer.h"
#include "common/home.h"

#include <time.h>

/* A file's subject: its absolute path, with links resolved. The file need not exist. With no file,
 * the working folder and a slash. */
bool folder_subject_of(const char *path, struct pathname *out);

/* The same for a file whose folder may be gone. */
bool folder_subject_of_any(const char *path, struct pathname *out);

/* The name of a subject's archive in a slot. */
bool folder_slot_path(const char *subject, unsigned slot, struct pathname *out);

/* Removes an archive, whose lock is held, and what a crash or damage has left of it. */
bool folder_erase_archive(const char *path);

/* These erase all that is stored about one file, or about any. What an editor has open stays. */
bool folder_forget_file(const char *path, struct message *problem);
bool folder_forget_all(struct message *problem);

/* A file of the folder: an archive, or one that belongs to it. */
struct stored_file {
    char *archive; /* its path */
    char *name;
    uint64_t size;
    struct timespec changed;
};

/* Sorted by name, so those of one archive are together. */
struct stored_files {
    struct buffer array;
    struct stored_file *at;
    size_t count;
};

/* Free the list whether or not this succeeds. A failure sets errno. */
bool stored_files_list(struct stored_files *out);
void stored_files_free(struct stored_files *list);

struct stored_archive {
    const char *path; /* it may not exist, if only files beside it are left */
    uint64_t size;
    struct timespec changed;
};

/* Sums the files of the archive at an index of the list, and moves the index past them. */
struct stored_archive stored_files_next(const struct stored_files *list, size_t *at);

#endif
