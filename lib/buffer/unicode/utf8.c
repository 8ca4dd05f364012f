#include "buffer/unicode/utf8.h"

#include <string.h>

#include "base/steps.h"

static uint32_t length_of(uint32_t code) {
    return 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
}

struct character utf8_read_long(struct reader *reader, size_t offset) {
    const uint8_t first = reader_byte(reader, offset);
    const struct character invalid = {INVALID_BYTE + (uint32_t)first, 1};
    const uint32_t length = 2U + (first >= 0xE0) + (first >= 0xF0);
    COUNT_STEPS(decoded, 1);
    if (first < 0xC0 || first >= 0xF8 || length > reader->length - offset)
        return invalid;
    uint32_t code = first & (0x7FU >> length);
    for (uint32_t i = 1; i < length; i++) {
        const uint8_t byte = reader_byte(reader, offset + i);
        if (!is_continuation(byte))
            return invalid;
        code = code << 6 | (byte & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return length_of(code) != length || surrogate || code >= INVALID_BYTE
               ? invalid
               : (struct character){code, length};
}

size_t utf8_start(struct reader *reader, size_t offset) {
    size_t start = offset;
    while (start && offset - start < 3 && is_continuation(reader_byte(reader, start)))
        start--;
    return start == offset || utf8_read(reader, start).length > offset - start ? start : offset;
}

uint32_t utf8_write(uint32_t code, uint8_t *out) {
    if (code < 0x80 || code >= INVALID_BYTE) {
        out[0] = (uint8_t)code;
        return 1;
    }
    const uint32_t length = length_of(code);
    for (uint32_t i = length; --i; code >>= 6)
        out[i] = (uint8_t)(0x80 | (code & 0x3F));
    out[0] = (uint8_t)(0xFF00U >> length | code);
    return length;
}

size_t utf8_valid_prefix(const uint8_t *bytes, size_t length) {
    struct reader reader = reader_of_bytes(bytes, length);
    for (size_t at = 0; at < length;) {
        uint64_t words[2] = {UINT64_MAX, 0};
        if (length - at >= sizeof words)
            memcpy(words, bytes + at, sizeof words);
        const bool ascii = !((words[0] | words[1]) & TOP_BITS);
        const struct character next =
            ascii ? (struct character){0, sizeof words} : utf8_read(&reader, at);
        if (next.code >= INVALID_BYTE)
            return at;
        at += next.length;
    }
    return length;
}
