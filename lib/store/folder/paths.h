/* Spelling paths and numbers in names, and looking at the user's files. */
#ifndef DYNSA_STORE_FOLDER_PATHS_H
#define DYNSA_STORE_FOLDER_PATHS_H

#include "base/memory.h"
#include "base/system/system.h"

/* These append a string, or a number in hexadecimal. They write a NUL too, and give its address. */
INTERNAL char *string_append(char *end, const char *string);
INTERNAL char *hex_write(char *end, uint64_t number, unsigned least_digits);

/* Reads at most so many lowercase digits, and gives how many there were. */
INTERNAL size_t hex_read(const char *string, size_t most, uint64_t *out);

/* FOLDER/NAME. False if that is too long. `out` may be `folder`. */
INTERNAL bool path_join(char out[PATH_BYTES], const char *folder, const char *name);

/* Cuts off the last name. False at the root. */
INTERNAL bool path_go_up(char *path);

/* The one spelling that a history is kept under, for every host: absolute, with links resolved and
 * with slashes. With null, the working folder and a slash. Errors: LIMIT, ARGUMENT. */
INTERNAL dynsa_status path_spell(const char *path, char out[PATH_BYTES]);

/* Whether a spelled path can name a file. A URI or a text with no file cannot. */
INTERNAL bool path_is_of_file(const char *path);

/* Whether a spelled path is another one, or lies under it. */
INTERNAL bool path_is_within(const char *path, const char *folder);

/* The user's state folder. With `is_xdg`, where it is on Linux, also on another system. Empty if
 * the environment does not tell. */
INTERNAL void path_of_state(bool is_xdg, char out[PATH_BYTES]);

/* Makes a folder and those above it, for this user alone. A failure sets errno. */
INTERNAL bool path_make_folders(char *path);

/* A file's stamp: zeroed if there is no such file, and UNKNOWN_STAMP if that cannot be told. */
INTERNAL struct file_stamp path_stamp(const char *path);

#define UNKNOWN_STAMP ((struct file_stamp){.kind = SPECIAL_FILE})

static inline bool stamps_equal(const struct file_stamp *a, const struct file_stamp *b) {
    return a->kind == b->kind && a->number == b->number && a->size == b->size &&
           a->written == b->written && a->changed == b->changed;
}

struct file_bytes {
    uint8_t *at;
    size_t length, capacity;
};

/* Reads at most so many bytes of a regular file. Free them even after an error: MEMORY, IO,
 * NOT_FOUND. */
INTERNAL dynsa_status path_read(const char *path, size_t most, struct memory *memory,
                                struct file_bytes *out);
INTERNAL void file_bytes_free(struct file_bytes *bytes, struct memory *memory);

#endif
