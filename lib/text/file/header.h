/* The header of a saved file, which is all that a save overwrites. It lies in two slots, each in a
 * page of its own, and one is synced before the other is touched. See docs/format.md. */
#ifndef DYNSA_TEXT_FILE_HEADER_H
#define DYNSA_TEXT_FILE_HEADER_H

#include "base/base.h"
#include "base/tuning.h"

#include <stdbool.h>
#include <stdint.h>

/* Files are written in this format. Those of every earlier one are read too. */
enum { FORMAT_VERSION = 3 };

enum { HEADER_BYTES = 64, FILE_PAGE = 4096, FIRST_BLOB = 2 * FILE_PAGE };

/* The size of a checksummed block, as a power of two, in the files that this build writes. */
enum { FILE_BLOCK_BITS = TUNED(12, 6) };

enum content { A_TEXT = 1, A_WORKSPACE, A_FILE_INDEX };

struct header {
    unsigned format;
    enum content content;
    unsigned block_bits;
    uint64_t nonce;      /* a random number that identifies the file; not 0 */
    uint64_t generation; /* counts its saves */
    uint64_t root, root_length;
    uint64_t end; /* of the root's sums, and so of all that is committed */
};

INTERNAL void header_encode(const struct header *header, uint8_t out[HEADER_BYTES]);

/* Reads the later of the intact slots in a file's first FIRST_BLOB bytes, and tells which of the
 * two may be overwritten. False if there is none, or one is of an unknown format. */
INTERNAL bool header_decode(const uint8_t *pages, struct header *out, unsigned *spare);

#endif
