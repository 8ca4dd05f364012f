/* The ID of a passage: the start of its history's key, and a digest of its text apart from white
 * space. It needs nothing stored, and outlasts merges and new line endings. */
#ifndef DYNSA_STORE_IDS_H
#define DYNSA_STORE_IDS_H

#include "base/checksum/checksum.h"

#include <dynsa/store.h>

INTERNAL void id_write(uint64_t key, struct digest digest, char out[DYNSA_ID_LENGTH + 1]);

#endif
