/* A small text with all that a saved file can hold, and a way to ask a text everything. */
#ifndef DYNSA_TESTS_MODEL_SPECIMEN_H
#define DYNSA_TESTS_MODEL_SPECIMEN_H

#include "model/play.h"

/* Three branches of versions, bridges, a shard of several strings, and CRLFs. It is the same on
 * every run. */
dynsa_text *make_specimen(size_t length, size_t stride);

/* Reads, searches and edits a text in every version, and sums up the answers. The result is the
 * first error, or DYNSA_OK. It gives up on a text that is far longer than a specimen. */
dynsa_status question(dynsa_text *text, uint64_t *sum);

#endif
