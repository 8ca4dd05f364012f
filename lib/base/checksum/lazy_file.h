/* A saved file that is read on demand, into memory that mirrors it.
 *
 *     file       | header | block | block | block | block | ...
 *     `bytes`    |   0    |   0   | block |   0   | block | ...     zeroes until they are loaded
 *
 * A mapping would show what another program writes to the file later, and would raise SIGBUS if
 * that cut the file short. A copy does neither. The addresses for the whole file are reserved at
 * once, so that pointers into it never change, but only what is loaded takes memory. */
#ifndef DYNSA_BASE_CHECKSUM_LAZY_FILE_H
#define DYNSA_BASE_CHECKSUM_LAZY_FILE_H

#include "base/memory.h"
#include "base/system/system.h"
#include "base/tuning.h"

#include <stdatomic.h>

/* The first loads commit just their own pages, which is the least memory. Later ones commit whole
 * regions, since systems limit how many separate ranges a process has. */
enum { MOST_EXACT_COMMITS = TUNED(2048, 8), MOST_REGIONS = 4096 };

/* Several threads may load from one at once, if their ranges do not overlap. */
struct lazy_file {
    system_file file;
    uint8_t *bytes;
    size_t length;
    size_t users;          /* the blob_checkers that read from it, and an unread history */
    atomic_bool exhausted; /* a load has failed for lack of memory */
    atomic_size_t loads;
    unsigned region_bits;
    atomic_uint committed[MOST_REGIONS / 32]; /* a bit for each region */
};

/* Reads a range of any file. Errors: IO; FORMAT if the file ends too soon. */
INTERNAL dynsa_status file_read_range(system_file file, uint64_t position, size_t length,
                                      uint8_t *out);

/* Mirrors the first `length` bytes of a file, and takes over the open file. Null if memory or
 * addresses run out. */
INTERNAL struct lazy_file *lazy_file_new(struct memory *memory, system_file file, size_t length);

/* It must have no users. Does nothing with null. */
INTERNAL void lazy_file_free(struct memory *memory, struct lazy_file *lazy);

/* Reads a range of the file into its place in `bytes`. After a failure that range is readable, but
 * its bytes are unspecified. */
INTERNAL bool lazy_file_load(struct lazy_file *lazy, size_t position, size_t length);

/* Gives back the memory of a range that nothing reads any more. */
INTERNAL void lazy_file_unload(struct lazy_file *lazy, size_t position, size_t length);

#endif
