/* A small text with all that a saved file can hold, and a way to ask a text everything. */
#ifndef DYNSA_TESTS_MODEL_SAMPLE_TEXT_H
#define DYNSA_TESTS_MODEL_SAMPLE_TEXT_H

#include "model/play.h"

/* Three branches of versions, bridges, a segment of several strings, and CRLFs. It is the same on
 * every run. */
dynsa_text *make_sample(size_t length, size_t stride);

/* Reads, searches and edits a text in every version, and sums up the answers. The result is the
 * first error, or DYNSA_OK. It gives up on a text that is far longer than a sample text. */
dynsa_status query_everything(dynsa_text *text, uint64_t *sum);

/* The same for a workspace of a few files, one of which is a text with a history. */
dynsa_workspace *make_workspace_sample(size_t length);
dynsa_status query_whole_workspace(dynsa_workspace *workspace, uint64_t *sum);

#endif
