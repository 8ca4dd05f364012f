/* Writing text with its case changed, by Unicode's simple mappings. */
#ifndef DYNSA_SEARCH_REPLACE_CASING_H
#define DYNSA_SEARCH_REPLACE_CASING_H

#include "buffer/reader.h"

enum letter_case { AS_IS, LOWER, UPPER };

/* `next` is for one character, and overrules `all`. */
struct casing {
    enum letter_case all, next;
};

/* It writes what fits, and counts all, up to SIZE_MAX. */
struct cased_writer {
    uint8_t *out;
    size_t capacity, total;
    struct casing casing;
};

void casing_write(struct cased_writer *writer, struct reader *reader, size_t offset, size_t length);

/* The casing that makes a word look like a range: all small, all capitals, or by its first letter.
 */
struct casing casing_of(struct reader *reader, size_t offset, size_t length);

#endif
