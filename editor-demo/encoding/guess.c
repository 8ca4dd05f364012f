#include "base/characters.h"
#include "encoding/encoding.h"

#include <string.h>

/* In UTF-16 of any script at least the spaces and line breaks have a zero byte, all on one side. */
static bool looks_like_utf16(const char *bytes, size_t length, size_t high_side) {
    size_t zeros[2] = {0, 0};
    size_t blanks = 0;
    if (length % 2)
        return false;
    length = smaller(length, 1 << 16);
    for (size_t at = 0; at < length; at++) {
        zeros[at % 2] += !bytes[at];
        blanks += bytes[at] == ' ' || bytes[at] == '\n';
    }
    const size_t narrow = zeros[high_side];
    return narrow >= 2 && narrow >= length / 64 && narrow > blanks / 2 &&
           zeros[!high_side] <= narrow / 4;
}

static size_t skip_ascii(const char *bytes, size_t at, size_t length) {
    enum { BLOCK = 64, AHEAD = 4096 };
    for (; length - at >= BLOCK; at += BLOCK) {
        uint8_t all = 0;
        __builtin_prefetch(bytes + smaller(at + AHEAD, length));
        for (size_t i = 0; i < BLOCK; i++)
            all |= (uint8_t)bytes[at + i];
        if (all & 0x80)
            break;
    }
    while (at < length && !(bytes[at] & 0x80))
        at++;
    return at;
}

static struct encoding guess_narrow(const char *bytes, size_t length) {
    size_t good = 0;
    size_t bad = 0;
    for (size_t at = 0; at < length; at++) {
        if (!(bytes[at] & 0x80) && (at = skip_ascii(bytes, at, length)) == length)
            break;
        const struct character character = character_read(bytes + at, length - at);
        ++*(character.code < BAD_BYTE ? &good : &bad);
        at += character.length - 1;
    }
    /* Windows-1252 makes valid UTF-8 only by rare chance. */
    if (bad / 16 < good || !bad)
        return (struct encoding){UTF8, "UTF-8", .guessed = bad > 0};
    return (struct encoding){WINDOWS_1252, "Windows-1252", .guessed = true};
}

/* Its mark begins like that of UTF-16, so every unit must be a character too. */
static bool is_marked_utf32(const char *bytes, size_t length, bool big) {
    bool valid = length >= 4 && length % 4 == 0;
    for (size_t at = 0; valid && at < length; at += 4) {
        uint32_t code = 0;
        for (size_t i = 0; i < 4; i++)
            code = code << 8 | (uint8_t)bytes[at + (big ? i : 3 - i)];
        valid = at ? code < 0xD800 || (code >= 0xE000 && code < BAD_BYTE) : code == 0xFEFF;
    }
    return valid;
}

struct encoding guess_encoding(const char *bytes, size_t length) {
    if (is_marked_utf32(bytes, length, false) || is_marked_utf32(bytes, length, true))
        return (struct encoding){.scheme = BY_ICONV, .name = bytes[0] ? "UTF-32LE" : "UTF-32BE"};
    if (length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        return PLAIN_UTF8;
    const bool little = length >= 2 && memcmp(bytes, "\xFF\xFE", 2) == 0;
    const bool big = length >= 2 && memcmp(bytes, "\xFE\xFF", 2) == 0;
    if (little || (!big && looks_like_utf16(bytes, length, 1)))
        return (struct encoding){UTF16LE, "UTF-16LE", .guessed = !little};
    if (big || looks_like_utf16(bytes, length, 0))
        return (struct encoding){UTF16BE, "UTF-16BE", .guessed = !big};
    return guess_narrow(bytes, length);
}
