/* The system calls of a save, in the order that survives a crash at any point.
 *
 *     To append:  lock the file, write past its end, sync, write one header, sync, write the other.
 *     To replace: lock PATH.saving, write all, sync, rename it, sync the folder.
 *
 * Where the file system has no locks, a save never appends, and writes to PATH.saving-NONCE, which
 * is its own.
 *
 * An export has no file. Its bytes go to the host's writer, in order.
 *
 * Calls that give false set errno. */
#ifndef DYNSA_TEXT_FILE_OUTPUT_H
#define DYNSA_TEXT_FILE_OUTPUT_H

#include "text/file/saved_file.h"

#include <dynsa/save.h>

/* Where a save goes: to a path, or else to a writer. */
struct destination {
    const char *path;
    dynsa_writer *writer;
    void *context;
};

struct output {
    dynsa_writer *writer; /* null unless this is an export */
    void *context;
    system_file file; /* NO_FILE if none is open */
    bool appends;
    bool locked;               /* no other save writes to the file */
    bool lockless;             /* the file system has no locks, so the file has a name of its own */
    bool committed;            /* a reader may have seen the new header, so nothing is taken back */
    unsigned spare;            /* the header's slot to write first */
    struct file_status status; /* as this save has left it */
    uint64_t old_size;         /* before an append */
    uint64_t position;         /* of the next write */
    char path[PATH_BYTES], temporary[PATH_BYTES];
};

/* Follows symbolic links, and refuses what is not a regular file. */
INTERNAL bool output_open(struct output *output, struct destination destination);

/* Opens and locks the file for an append. False unless it is the saved file, unchanged since it was
 * last opened or saved, and nobody else is saving to it. */
INTERNAL bool output_try_appending(struct output *output, const struct saved_file *saved);

/* For a save that replaces the file. Sets `locked`, unless another save has the lock. The
 * nonce is that of the new file. */
INTERNAL bool output_lock(struct output *output, uint64_t nonce);

/* Call these before and after each step that writes. If another program has written to the file
 * since the last step, the first closes it untouched, and sets errno to ESTALE. */
INTERNAL bool output_is_as_left(struct output *output);
INTERNAL void output_note_status(struct output *output);

INTERNAL bool output_write(struct output *output, const uint8_t *bytes, size_t length);
INTERNAL bool output_sync(const struct output *output);

/* `old` is put back if the new header cannot be synced. */
INTERNAL bool output_commit(struct output *output, const struct header *header,
                            const struct header *old);

/* Takes back what was written and not committed. Leaves errno as it is. */
INTERNAL void output_close(struct output *output);

#endif
