/* A disk with one file, in memory, so that the editor's harnesses touch no real one. */
#ifndef FUZZ_MEMORY_DISK_H
#define FUZZ_MEMORY_DISK_H

#include "disk/disk.h"

/* Every path names it. Free it after each play. */
extern struct buffer the_file;

#endif
