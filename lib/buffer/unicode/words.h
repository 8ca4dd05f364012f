/* The edges of words. */
#ifndef DYNSA_BUFFER_UNICODE_WORDS_H
#define DYNSA_BUFFER_UNICODE_WORDS_H

#include "buffer/reader.h"

/* Whether a range passes DYNSA_WHOLE_WORD, with or without DYNSA_UNSPACED_WORDS. */
INTERNAL bool words_is_whole(struct reader *reader, size_t start, size_t end, bool unspaced);

/* Whether an offset lies between two word characters. */
INTERNAL bool words_is_inside(struct reader *reader, size_t offset);

#endif
