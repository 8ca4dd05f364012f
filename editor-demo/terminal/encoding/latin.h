/* Telling apart the encodings of one byte for languages with Latin letters, of which uchardet
 * confuses some and lacks others. In the right one, nearly all bytes that are not ASCII are letters
 * of a single language, or punctuation. */
#ifndef DYNSA_TERMINAL_ENCODING_LATIN_H
#define DYNSA_TERMINAL_ENCODING_LATIN_H

#include "terminal/encoding/encoding.h"

/* Renames a guess if another encoding reads the sample far better, and makes it doubtful if none
 * reads it well. It leaves a sample in another script alone. */
void latin_refine_guess(struct encoding *guess, const struct buffer *sample);

#endif
