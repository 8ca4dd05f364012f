/* Putting a deleted passage back. */
#ifndef DYNSA_COMMON_PASSAGES_H
#define DYNSA_COMMON_PASSAGES_H

#include "common/buffer.h"

/* Fills an empty buffer with a passage, with the line breaks of the current text. */
dynsa_status passage_read(const dynsa_text *text, dynsa_past_match passage, struct buffer *out);

/* Restores a passage where it was, as one undo step. */
dynsa_status passage_restore(dynsa_text *text, dynsa_past_match passage);

/* The words of a status for the user. Those of an error of the system come from errno. */
const char *status_words(dynsa_status status);

#endif
