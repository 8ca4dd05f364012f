/* Reading a file or a stream. Nothing is mapped, so a file may be cut short at any time. */
#ifndef DYNSA_GREP_FILES_SOURCE_H
#define DYNSA_GREP_FILES_SOURCE_H

#include "grep/files/encoding.h"

#include <sys/stat.h>

/* A NUL in so many first bytes makes a file binary without reading more. */
enum { FIRST_LOOK = 64 << 10 };

/* A zeroed struct is empty. It is reused for one file after another. The calls give 0 or an errno.
 */
struct source {
    int file;
    struct stat status; /* from before it was read */
    uint64_t position;  /* how many bytes were read */
    bool ended;
    struct buffer read; /* the last of those */

    /* After source_read_rest: the text, as UTF-8 with no byte order mark. It is the end of `read`.
     */
    const char *bytes;
    size_t length;
};

/* Opens a file for source_begin. One that was not named must be a regular one, or is ENOENT. */
int source_open(struct source *source, int folder, const char *path, bool named);

/* Reads enough to tell the encoding, and of a regular file FIRST_LOOK bytes. `file` and `status`
 * are set. */
int source_begin(struct source *source);

/* Appends what has arrived, up to so many bytes. It waits for one at least, or for the end. */
int source_read_more(struct source *source, size_t most);

int source_read_rest(struct source *source, struct encoding encoding);

/* Sets `read` to a range of a regular file, or to as much of that as the file still has. */
int source_read_range(struct source *source, size_t offset, size_t length);

void source_free(struct source *source);

#endif
