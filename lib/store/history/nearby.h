/* Looking for a file that was moved while no host ran, in the folders around its old name. */
#ifndef DYNSA_STORE_HISTORY_NEARBY_H
#define DYNSA_STORE_HISTORY_NEARBY_H

#include "store/history/history.h"

/* The files near those that have gone, by their identities. A zeroed struct is empty. */
struct nearby_files {
    struct encoder found; /* for each file or folder: its identity and its path */
    size_t count;
};

/* Looks for the file that a note was last about, in the folders around its old name. All calls
 * together look at some ten thousand names. */
INTERNAL bool nearby_files_find(struct nearby_files *nearby, struct memory *memory,
                                const struct note *note, char out[PATH_BYTES]);

#endif
