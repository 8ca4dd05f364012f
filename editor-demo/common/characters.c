#include "common/characters.h"

#include <string.h>
#include <utf8proc.h>

struct character character_read(const char *bytes, size_t length) {
    enum { LONGEST = 4 };
    const uint8_t lead = (uint8_t)bytes[0];
    if (lead < 0x80)
        return (struct character){lead, 1};
    utf8proc_int32_t code = 0;
    const utf8proc_ssize_t size = utf8proc_iterate(
        (const utf8proc_uint8_t *)bytes, (utf8proc_ssize_t)smaller(length, LONGEST), &code);
    if (size < 0)
        return (struct character){BAD_BYTE + (uint32_t)lead, 1};
    return (struct character){(uint32_t)code, (size_t)size};
}

bool is_valid_utf8(const char *bytes, size_t length) {
    enum { BLOCK = 64 };
    for (size_t at = 0; at < length;) {
        const size_t end = smaller(at + BLOCK, length);
        uint8_t all = end - at < BLOCK ? 0x80 : 0;
        for (size_t i = 0; end - at == BLOCK && i < BLOCK; i++)
            all |= (uint8_t)bytes[at + i];
        if (all < 0x80)
            at = end;
        while (at < end) {
            const struct character next = character_read(bytes + at, length - at);
            if (next.code >= BAD_BYTE)
                return false;
            at += next.length;
        }
    }
    return true;
}

void character_write(struct buffer *out, uint32_t code) {
    utf8proc_uint8_t bytes[4];
    buffer_add(out, bytes, (size_t)utf8proc_encode_char((utf8proc_int32_t)code, bytes));
}

struct stand_in stand_in_for(uint32_t code) {
    struct stand_in stand_in;
    if (code < ' ' || code == 0x7F)
        (void)snprintf(stand_in.text, sizeof stand_in.text, "^%c", (int)(code ^ 0x40));
    else if (code >= BAD_BYTE)
        (void)snprintf(stand_in.text, sizeof stand_in.text, "<%02X>", code & 0xFF);
    else
        (void)snprintf(stand_in.text, sizeof stand_in.text, "<%04X>", code);
    return stand_in;
}

bool needs_stand_in(uint32_t code) {
    return (code < ' ' && code != '\t') || (code >= 0x7F && code < 0xA0) || code >= BAD_BYTE ||
           (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

void print_safely(FILE *stream, const char *bytes, size_t length) {
    size_t printed = 0;
    for (size_t at = 0; at < length;) {
        const struct character character = character_read(bytes + at, length - at);
        if (needs_stand_in(character.code)) {
            (void)fwrite(bytes + printed, 1, at - printed, stream);
            (void)fputs(stand_in_for(character.code).text, stream);
            printed = at + character.length;
        }
        at += character.length;
    }
    (void)fwrite(bytes + printed, 1, length - printed, stream);
}

void add_safely(struct buffer *out, const char *bytes, size_t length) {
    for (size_t at = 0; at < length;) {
        const struct character character = character_read(bytes + at, length - at);
        if (needs_stand_in(character.code))
            buffer_print(out, "%s", stand_in_for(character.code).text);
        else
            buffer_add(out, bytes + at, character.length);
        at += character.length;
    }
}

void complain_as(const char *program, const struct message *message) {
    flockfile(stderr);
    (void)fprintf(stderr, "%s: ", program);
    print_safely(stderr, message->text, strlen(message->text));
    (void)fputc('\n', stderr);
    funlockfile(stderr);
}
