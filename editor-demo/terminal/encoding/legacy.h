/* Guessing an encoding that is not Unicode's: uchardet's answer for a sample, checked by decoding.
 */
#ifndef DYNSA_TERMINAL_ENCODING_LEGACY_H
#define DYNSA_TERMINAL_ENCODING_LEGACY_H

#include "terminal/encoding/encoding.h"

enum { SAMPLE = 1 << 16 }; /* the most bytes that a guess is made from */

/* The first offset from one on whose byte is not ASCII, or the length. */
size_t legacy_skip_ascii(const char *bytes, size_t at, size_t length);

/* For bytes that are not valid UTF-8. `mixed` tells that much of them is. */
struct encoding legacy_guess(const char *bytes, size_t length, bool mixed);

/* For ASCII: UTF-8, unless it has the escapes of ISO 2022. */
struct encoding legacy_guess_escaped(const char *bytes, size_t length);

#endif
