/* Making up texts and patterns that are rich in hard cases. */
#ifndef DYNSA_TESTS_MODEL_RANDOM_TEXT_H
#define DYNSA_TESTS_MODEL_RANDOM_TEXT_H

#include "model/matching.h"

/* Each palette is a few fragments that clash: case pairs, marks, line breaks and so on. */
enum { PALETTES = 19, ASCII_PALETTES = 4 };

/* Free the data of each. */
struct bytes choose_text(struct script *script, size_t palette, size_t longest);

/* Usually a part of `source`, cut anywhere. */
struct bytes choose_excerpt(struct script *script, size_t palette, struct bytes source,
                            size_t longest);

#endif
