#include "encoding/encoding.h"

#include "base/characters.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <strings.h>

static const char BOM[3] = UTF8_BOM;

/* Bytes 80 to 9F. The five that have no meaning stand for themselves, as all other bytes do. */
static const uint16_t WINDOWS_CODES[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

static uint32_t windows_code(uint8_t byte) {
    return byte >= 0x80 && byte < 0xA0 ? WINDOWS_CODES[byte - 0x80] : byte;
}

static bool write_windows(struct buffer *out, uint32_t code) {
    uint8_t byte = (uint8_t)code;
    for (uint8_t other = 0x80; windows_code(byte) != code && other < 0xA0; other++)
        byte = other;
    buffer_add(out, &byte, 1);
    return windows_code(byte) == code;
}

static uint32_t unit_at(const struct buffer *in, size_t at, enum scheme scheme) {
    const uint8_t *bytes = (const uint8_t *)in->bytes + at;
    return (uint32_t)(scheme == UTF16BE ? bytes[0] << 8 | bytes[1] : bytes[1] << 8 | bytes[0]);
}

/* A lone surrogate becomes three bytes that are not valid UTF-8, and is written back from them. */
static void read_utf16(const struct buffer *in, struct encoding *encoding, struct buffer *out) {
    for (size_t at = 0; at + 2 <= in->length; at += 2) {
        uint32_t code = unit_at(in, at, encoding->scheme);
        const uint32_t next = at + 4 <= in->length ? unit_at(in, at + 2, encoding->scheme) : 0;
        if (code >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            at += 2;
        }
        character_write(out, code);
    }
    encoding->has_odd_byte = in->length % 2;
    if (encoding->has_odd_byte)
        encoding->odd_byte = in->bytes[in->length - 1];
}

static void write_unit(struct buffer *out, uint32_t unit, enum scheme scheme) {
    const uint8_t bytes[3] = {(uint8_t)unit, (uint8_t)(unit >> 8), (uint8_t)unit};
    buffer_add(out, bytes + (scheme == UTF16BE), 2);
}

static bool write_utf16(struct buffer *out, uint32_t code, enum scheme scheme) {
    if (code >= 0x10000)
        write_unit(out, 0xD800 + ((code - 0x10000) >> 10), scheme);
    write_unit(out, code >= 0x10000 ? 0xDC00 + (code & 0x3FF) : code, scheme);
    return code < BAD_BYTE;
}

/* Returns how many bytes it could convert, or SIZE_MAX if it does not know the encodings. */
static size_t convert(const char *to, const char *from, const struct buffer *in,
                      struct buffer *out) {
    iconv_t state = iconv_open(to, from);
    if ((intptr_t)state == -1)
        return SIZE_MAX;
    char *rest = in->bytes;
    size_t left = in->length;
    for (bool more = true; more;) {
        const bool flushing = !left;
        size_t room = left + 64;
        char *end = buffer_room(out, room);
        if (!end)
            break;
        const bool stopped = iconv(state, flushing ? NULL : &rest, &left, &end, &room) == SIZE_MAX;
        more = stopped ? errno == E2BIG : !flushing;
        buffer_resize(out, (size_t)(end - out->bytes));
    }
    iconv_close(state);
    return in->length - left;
}

/* Converts `made` back, and returns where that first differs from `original`, or SIZE_MAX. */
static size_t first_loss(const char *to, const char *from, const struct buffer *made,
                         const struct buffer *original) {
    struct buffer back = {0};
    size_t at = 0;
    (void)convert(to, from, made, &back);
    while (at < smaller(back.length, original->length) && back.bytes[at] == original->bytes[at])
        at++;
    const bool same = at == back.length && at == original->length;
    buffer_free(&back);
    return same ? SIZE_MAX : at;
}

static bool read_by_iconv(const struct buffer *in, struct encoding *encoding, struct buffer *out,
                          struct message *problem) {
    /* A slash would ask iconv to drop or replace characters. */
    const bool plain = *encoding->name && !strchr(encoding->name, '/');
    const size_t done = plain ? convert("UTF-8", encoding->name, in, out) : SIZE_MAX;
    if (done == SIZE_MAX)
        return tell(problem, "unknown encoding \"%s\" (iconv -l lists them)", encoding->name);
    if (done < in->length && !out->failed)
        return tell(problem, "not valid %s at byte %zu", encoding->name, done);
    encoding->lossy = first_loss(encoding->name, "UTF-8", out, in) != SIZE_MAX;
    return true;
}

static struct encoding encoding_named(const char *name, struct encoding guess) {
    static const struct {
        const char *name;
        enum scheme scheme;
    } KNOWN[] = {{"UTF-8", UTF8},       {"UTF8", UTF8},           {"UTF-16LE", UTF16LE},
                 {"UTF-16BE", UTF16BE}, {"CP1252", WINDOWS_1252}, {"Windows-1252", WINDOWS_1252}};
    if (strcasecmp(name, "UTF-16") == 0)
        name = guess.scheme == UTF16BE ? "UTF-16BE" : "UTF-16LE";
    for (size_t i = 0; i < LENGTH_OF(KNOWN); i++)
        if (strcasecmp(name, KNOWN[i].name) == 0)
            return (struct encoding){.scheme = KNOWN[i].scheme, .name = KNOWN[i].name};
    return (struct encoding){.scheme = BY_ICONV, .name = name};
}

static bool hand_over(struct buffer *bytes, struct buffer *made, struct message *problem) {
    buffer_free(bytes);
    *bytes = *made;
    return !made->failed || tell(problem, "out of memory");
}

struct encoding choose_encoding(const char *bytes, size_t length, const char *asked) {
    const struct encoding guess = guess_encoding(bytes, length);
    return asked ? encoding_named(asked, guess) : guess;
}

bool file_decode(struct buffer *bytes, const char *asked, struct encoding *encoding,
                 struct message *problem) {
    *encoding = choose_encoding(bytes->bytes, bytes->length, asked);
    if (encoding->scheme != UTF8) {
        struct buffer text = {0};
        if (encoding->scheme == UTF16LE || encoding->scheme == UTF16BE)
            read_utf16(bytes, encoding, &text);
        for (size_t at = 0; encoding->scheme == WINDOWS_1252 && at < bytes->length; at++)
            character_write(&text, windows_code((uint8_t)bytes->bytes[at]));
        const bool valid =
            encoding->scheme != BY_ICONV || read_by_iconv(bytes, encoding, &text, problem);
        if (!hand_over(bytes, &text, problem) || !valid)
            return false;
    }
    encoding->has_bom = bytes->length >= sizeof BOM && memcmp(bytes->bytes, BOM, sizeof BOM) == 0;
    if (encoding->has_bom) {
        memmove(bytes->bytes, bytes->bytes + sizeof BOM, bytes->length - sizeof BOM);
        buffer_resize(bytes, bytes->length - sizeof BOM);
    }
    return true;
}

/* Returns the offset of the first character that the encoding cannot hold, or SIZE_MAX. */
static size_t write_all(const struct buffer *in, const struct encoding *encoding,
                        struct buffer *out) {
    if (encoding->scheme == BY_ICONV) {
        (void)convert(encoding->name, "UTF-8", in, out);
        size_t at = first_loss("UTF-8", encoding->name, out, in);
        while (at && at < in->length && continues_character(in->bytes[at]))
            at--;
        return at;
    }
    for (size_t at = 0; at < in->length;) {
        const struct character next = character_read_loosely(in->bytes + at, in->length - at);
        if (!(encoding->scheme == WINDOWS_1252 ? write_windows(out, next.code)
                                               : write_utf16(out, next.code, encoding->scheme)))
            return at;
        at += next.length;
    }
    buffer_add(out, &encoding->odd_byte, encoding->has_odd_byte);
    return SIZE_MAX;
}

static void blame(const struct buffer *text, size_t at, const char *name, struct message *problem) {
    if (at == text->length) {
        tell(problem, "%s cannot hold the end of this text", name);
        return;
    }
    const struct character culprit = character_read(text->bytes + at, text->length - at);
    if (culprit.code >= BAD_BYTE)
        tell(problem, "%s cannot hold the byte %s", name, stand_in_for(culprit.code).text);
    else
        tell(problem, "%s cannot hold %.*s (U+%04X)", name, (int)culprit.length, text->bytes + at,
             culprit.code);
}

bool file_encode(struct buffer *bytes, const struct encoding *encoding, size_t *culprit,
                 struct message *problem) {
    const size_t marked = encoding->has_bom ? sizeof BOM : 0;
    if (marked && buffer_room(bytes, marked)) {
        memmove(bytes->bytes + marked, bytes->bytes, bytes->length);
        memcpy(bytes->bytes, BOM, marked);
        buffer_resize(bytes, bytes->length + marked);
    }
    if (bytes->failed || encoding->scheme == UTF8)
        return !bytes->failed || tell(problem, "out of memory");
    struct buffer file = {0};
    const size_t at = write_all(bytes, encoding, &file);
    if (at != SIZE_MAX && !file.failed) {
        blame(bytes, at, encoding->name, problem);
        *culprit = less(at, marked);
    }
    return hand_over(bytes, &file, problem) && at == SIZE_MAX;
}
