/* The bytes of a file as a search sees them: without a byte order mark, and UTF-16 as UTF-8. */
#ifndef DYNSA_GREP_FILES_SOURCE_H
#define DYNSA_GREP_FILES_SOURCE_H

#include "common/buffer.h"

#include <sys/stat.h>

/* A zeroed struct is empty. It is reused for one file after another. */
struct source {
    const char *bytes;
    size_t length;
    struct stat status; /* from before it was read */

    struct buffer read, decoded;
    void *map; /* if it is large; should the file be cut short, reading that raises SIGBUS */
    size_t map_length;
};

/* Reads all of an open file, whose status is set. Gives 0 or an errno. */
int source_read(struct source *source, int file);

/* Opens a regular file in a folder, and does the same. */
int source_load(struct source *source, int folder, const char *path);

/* Drops the byte order mark from the bytes in `read`, and converts UTF-16. */
int source_decode(struct source *source);
void source_free(struct source *source);

static inline bool has_utf16_mark(const char *bytes, size_t length) {
    return length >= 2 && ((bytes[0] == '\xFF' && bytes[1] == '\xFE') ||
                           (bytes[0] == '\xFE' && bytes[1] == '\xFF'));
}

static inline size_t utf8_mark_length(const char *bytes, size_t length) {
    return length >= 3 && bytes[0] == '\xEF' && bytes[1] == '\xBB' && bytes[2] == '\xBF' ? 3 : 0;
}

#endif
