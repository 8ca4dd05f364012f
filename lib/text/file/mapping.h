/* A saved file that is mapped, and noticing when another program has written over it.
 *
 * Saves only append, so a mapping stays good. But `cp backup FILE` changes the mapped bytes in
 * place, and if it shortens the file, reading past the new end kills the process. So the file stays
 * open, and each call first compares its size and time with the last that were seen. If they
 * differ, the file must still be long enough and have the manifest that was opened, and the blocks
 * that passed their checks must pass them again. Otherwise the mapping is detached from the file,
 * and all its checkers report damage. */
#ifndef DYNSA_TEXT_FILE_MAPPING_H
#define DYNSA_TEXT_FILE_MAPPING_H

#include "base/checksum/blob.h"
#include "base/system/system.h"
#include "text/file/chunks.h"

struct mapping {
    uint8_t *bytes;
    size_t length;
    system_file file;
    struct link checkers;   /* of all blobs that are read from it */
    struct chunks manifest; /* as it was opened */
    atomic_size_t
        stamp; /* a hash of the size, time and headers at which it was last found intact */
    atomic_bool appending; /* a save of this process is writing to the file just now */
    atomic_bool lost;      /* it was written over, and is detached */
};

/* Maps the start of a file that has this status, and takes over the open file if that succeeds.
 * With `at_random`, it asks for huge pages. Errors: IO, MEMORY. */
INTERNAL dynsa_status mapping_new(struct memory *memory, system_file file,
                                  const struct file_status *status, size_t length, bool at_random,
                                  struct mapping **out);

/* Its checkers must be gone. Does nothing with null. */
INTERNAL void mapping_free(struct memory *memory, struct mapping *mapping);

/* Call this before a public call reads any of the mapping. It costs a system call. Several threads
 * may call it at once. Does nothing with null. */
INTERNAL void mapping_check(struct mapping *mapping);

/* For a worker, which must not touch the checkers: whether the file is long enough and has the same
 * manifest. `stamp` is the worker's own, and 0 at first. */
INTERNAL bool mapping_is_readable(const struct mapping *mapping, size_t *stamp);

/* A save of this process calls these around each write to the mapped file, so that what it changes
 * is not taken for another program's doing. The first tells whether the second should be called. */
INTERNAL bool mapping_begin_append(struct mapping *mapping, const struct file_status *written);
INTERNAL void mapping_end_append(struct mapping *mapping);

#endif
