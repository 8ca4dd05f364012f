/* UTF-8 in a text. A byte that is not part of a valid sequence is a character of its own. */
#ifndef DYNSA_BUFFER_UNICODE_UTF8_H
#define DYNSA_BUFFER_UNICODE_UTF8_H

#include "base/bytes.h"
#include "buffer/reader.h"

/* An invalid byte reads as this plus its value, which is above every code point. */
enum { INVALID_BYTE = 0x110000 };

struct character {
    uint32_t code;
    uint32_t length;
};

INTERNAL struct character utf8_read_long(struct reader *reader, size_t offset);

/* The character that starts at an offset below the length. */
static inline struct character utf8_read(struct reader *reader, size_t offset) {
    const uint8_t first = reader_byte(reader, offset);
    return first < 0x80 ? (struct character){first, 1} : utf8_read_long(reader, offset);
}

static inline bool utf8_is_continuation_at(struct reader *reader, size_t offset) {
    return offset < reader->length && is_continuation(reader_byte(reader, offset));
}

/* Where the character that holds a byte starts. */
INTERNAL size_t utf8_start(struct reader *reader, size_t offset);

/* How many bytes come before the first that is of no valid character. */
INTERNAL size_t utf8_valid_prefix(const uint8_t *bytes, size_t length);

/* Writes at most four bytes, and returns their number. */
INTERNAL uint32_t utf8_write(uint32_t code, uint8_t *out);

#endif
