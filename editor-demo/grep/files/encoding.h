/* Converting a file to UTF-8. What is not valid in its encoding becomes U+FFFD. */
#ifndef DYNSA_GREP_FILES_ENCODING_H
#define DYNSA_GREP_FILES_ENCODING_H

#include "common/buffer.h"

/* A zeroed struct reads UTF-8, or what a byte order mark names. */
struct encoding {
    const char *name; /* iconv's, for a file that has no mark */
    bool raw;         /* nothing is converted, and a mark is a part of the text */
};

/* Reads a label of the web's encoding standard, "auto" or "none". False if it is unknown. */
bool encoding_of_label(const char *label, struct encoding *out);

/* The length of the UTF-8 byte order mark that is to be skipped, or 0. */
size_t encoding_mark_length(struct encoding encoding, const char *bytes, size_t length);

/* Whether a file that starts with these bytes must be converted. */
bool encoding_converts(struct encoding encoding, const char *bytes, size_t length);

/* Appends all of a file that must be converted, as UTF-8. False if memory runs out. */
bool encoding_convert(struct encoding encoding, char *bytes, size_t length, struct buffer *out);

#endif
