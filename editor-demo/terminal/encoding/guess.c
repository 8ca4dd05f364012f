#include "common/characters.h"
#include "terminal/encoding/legacy.h"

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

static bool is_common(uint32_t unit) {
    return unit == '\t' || unit == '\n' || unit == '\r' || (unit >= ' ' && unit < 0x1800) ||
           (unit >= 0x2000 && unit < 0x2200) || (unit >= 0x3000 && unit < 0x3100) ||
           (unit >= 0x4E00 && unit < 0xA000) || (unit >= 0xAC00 && unit < 0xD7A4) ||
           (unit >= 0xFF00 && unit < 0xFFF0);
}

static bool is_letter_or_space(uint32_t byte) {
    return byte == ' ' || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

/* Recognises UTF-16 in a script without spaces, which has few zero bytes. Its characters must be
 * common ones, and it must have a line break, or lie in a block whose high byte is no text. Two
 * Latin letters can also read as a common Han character, so few of the characters may be such
 * pairs. */
static bool looks_like_wide_line(const char *bytes, size_t length, size_t high_side) {
    size_t signs = 0;
    size_t pairs = 0;
    bool broken = false;
    for (size_t at = 0; at + 2 <= smaller(length, SAMPLE); at += 2) {
        const uint32_t high = (uint8_t)bytes[at + high_side];
        const uint32_t unit = high << 8 | (uint8_t)bytes[at + !high_side];
        if (!is_common(unit))
            return false;
        broken |= unit == '\n';
        pairs += is_letter_or_space(high) && is_letter_or_space(unit & 0xFF);
        signs +=
            (high >= 3 && high <= 6) || high == 0xB || high == 0xE || high == 0x10 || high == 0x17;
    }
    const size_t half = smaller(length, SAMPLE) / 4;
    return length % 2 == 0 && length >= 6 && pairs < half && (broken || signs > half);
}

static struct encoding guess_unmarked(const char *bytes, size_t length) {
    size_t good = 0;
    size_t bad = 0;
    for (size_t at = 0; at < length && bad < good + SAMPLE; at++) {
        if (!(bytes[at] & 0x80) && (at = legacy_skip_ascii(bytes, at, length)) == length)
            break;
        const struct character character = character_read(bytes + at, length - at);
        ++*(character.code < BAD_BYTE ? &good : &bad);
        at += character.length - 1;
    }
    if (good && !bad)
        return PLAIN_UTF8;
    if (looks_like_wide_line(bytes, length, 1))
        return (struct encoding){UTF16LE, "UTF-16LE", .guessed = true, .doubtful = true};
    if (looks_like_wide_line(bytes, length, 0))
        return (struct encoding){UTF16BE, "UTF-16BE", .guessed = true, .doubtful = true};
    if (!bad)
        return legacy_guess_escaped(bytes, length);
    /* No other encoding makes valid UTF-8 nearly all the time. */
    if (good / 8 >= bad)
        return (struct encoding){UTF8, "UTF-8", .guessed = true};
    return legacy_guess(bytes, length, good >= bad);
}

static uint32_t wide_unit_at(const char *bytes, bool big) {
    uint32_t code = 0;
    for (size_t i = 0; i < 4; i++)
        code = code << 8 | (uint8_t)bytes[big ? i : 3 - i];
    return code;
}

/* Its byte order mark begins like that of UTF-16, so every unit must also be a character. With no
 * mark, most must be common characters, which rules out an array of small numbers. */
static bool is_utf32(const char *bytes, size_t length, bool big) {
    size_t common = 0;
    bool valid = length >= 4 && length % 4 == 0;
    for (size_t at = 0; valid && at < length; at += 4) {
        const uint32_t code = wide_unit_at(bytes + at, big);
        valid = code < 0xD800 || (code >= 0xE000 && code < BAD_BYTE);
        common += is_common(code);
    }
    return valid && (wide_unit_at(bytes, big) == 0xFEFF ||
                     (length >= 8 && common >= length / 4 - length / 16));
}

struct encoding encoding_guess(const char *bytes, size_t length) {
    if (is_utf32(bytes, length, false))
        return (struct encoding){BY_ICONV, "UTF-32LE",
                                 .guessed = wide_unit_at(bytes, false) != 0xFEFF};
    if (is_utf32(bytes, length, true))
        return (struct encoding){BY_ICONV, "UTF-32BE",
                                 .guessed = wide_unit_at(bytes, true) != 0xFEFF};
    if (length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        return PLAIN_UTF8;
    const bool little = length >= 2 && memcmp(bytes, "\xFF\xFE", 2) == 0;
    const bool big = length >= 2 && memcmp(bytes, "\xFE\xFF", 2) == 0;
    if (little || (!big && looks_like_utf16(bytes, length, 1)))
        return (struct encoding){UTF16LE, "UTF-16LE", .guessed = !little};
    if (big || looks_like_utf16(bytes, length, 0))
        return (struct encoding){UTF16BE, "UTF-16BE", .guessed = !big};
    return guess_unmarked(bytes, length);
}
