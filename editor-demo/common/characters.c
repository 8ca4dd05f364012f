#include "common/characters.h"

#include <string.h>

static size_t size_of(uint32_t code) {
    return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

static struct character bad_byte(char byte) {
    return (struct character){BAD_BYTE + (uint32_t)(uint8_t)byte, 1};
}

struct character character_read(const char *bytes, size_t length) {
    const uint8_t lead = (uint8_t)bytes[0];
    if (lead < 0x80)
        return (struct character){lead, 1};
    const size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    struct character read = {lead & (0x7FU >> size), 1};
    while (read.length < smaller(size, length) && continues_character(bytes[read.length]))
        read.code = read.code << 6 | (bytes[read.length++] & 0x3F);
    const bool valid = lead >= 0xC0 && lead < 0xF8 && read.length == size &&
                       size_of(read.code) == size && read.code < BAD_BYTE &&
                       (read.code < 0xD800 || read.code >= 0xE000);
    return valid ? read : bad_byte(bytes[0]);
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
    static const uint8_t LEADS[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t size = size_of(code);
    char *room = buffer_room(out, size);
    if (!room)
        return;
    for (size_t i = 0; i < size; i++) {
        const uint32_t bits = code >> 6 * (size - 1 - i);
        room[i] = (char)(i ? 0x80 | (bits & 0x3F) : LEADS[size] | bits);
    }
    buffer_resize(out, out->length + size);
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
