/* Finding the resume state at an offset of a version, when the bytes near it do not decide that.
 *
 * Whether a quote opens or closes a match of "[^"]*" depends on all the quotes before it. Counting
 * the blocks of a live search gives the resume state at the start of each. Neighbouring versions
 * differ by one step, so the blocks are carried from one version to the next as if the text had
 * been edited, and only those that the step outdates are counted again. */
#ifndef DYNSA_SEARCH_HISTORY_VERSION_BLOCKS_H
#define DYNSA_SEARCH_HISTORY_VERSION_BLOCKS_H

#include "search/live/blocks.h"

/* A zeroed struct has no blocks yet. Its address must not change once it is used. */
struct blocks_of_version {
    struct version version; /* that the blocks divide; none if there are no blocks */
    struct blocks blocks;
};

/* One short step towards a resume state at or before an offset, such that no earlier match reaches
 * past the offset. The counter reads that version. DYNSA_PENDING: call again. Errors: MEMORY,
 * LIMIT. */
INTERNAL dynsa_status version_blocks_step(struct blocks_of_version *blocks_of_version,
                                          struct memory *memory, struct counter *counter,
                                          struct version version, size_t offset,
                                          struct resume_state *out);
INTERNAL void version_blocks_free(struct blocks_of_version *blocks_of_version);

#endif
