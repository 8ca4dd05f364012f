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

/* Gives each version a time that depends on its number alone, unless the history is not read yet.
 * The clock's times would make each saved file differ. */
void set_times(dynsa_text *text, int64_t (*time_of)(dynsa_version version));
int64_t sample_time(dynsa_version version);

/* A time that is centuries after the clock's. `set_times` leaves it as it is. */
#define TIME_AHEAD INT64_C(9000000000000000)

/* Adds so many steps that type, backspace and delete, with a jump or an undo now and then. */
void add_keys(dynsa_text *text, size_t count);

#endif
