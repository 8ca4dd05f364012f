/* Writing text with its case changed, by Unicode's simple mappings. */
#ifndef DYNSA_SEARCH_REPLACE_CASING_H
#define DYNSA_SEARCH_REPLACE_CASING_H

#include "buffer/reader.h"

enum letter_case { AS_IS, LOWER, UPPER };

/* `all` applies to every character. `next` applies to the next one only, and overrules it. */
struct casing {
    enum letter_case all, next;
};

/* A writer stores as much as fits, and counts the whole length in `total`, up to SIZE_MAX. */
struct cased_writer {
    uint8_t *out;
    size_t capacity, total;
    struct casing casing;
};

INTERNAL void casing_write(struct cased_writer *writer, struct reader *reader, size_t offset,
                           size_t length);

/* The casing that a range has: all small letters, all capitals, or else that of its first
 * letter. */
INTERNAL struct casing casing_of(struct reader *reader, size_t offset, size_t length);

#endif
