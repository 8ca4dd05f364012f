#include "terminal/encoding/codec.h"

#include "common/characters.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { LONGEST_CHARACTER = 4, SHORT_CODES = 1 << 16 };

static bool is_open(iconv_t state) {
    return (intptr_t)state != -1;
}

/* iconv reads its input through a pointer that is not const. */
static size_t call_iconv(iconv_t state, const char **in, size_t *left, char **out, size_t *room) {
    char *bytes = NULL;
    if (in)
        memcpy((void *)&bytes, (const void *)in, sizeof bytes);
    const size_t result = iconv(state, in ? &bytes : NULL, left, out, room);
    if (in)
        *in = bytes;
    return result;
}

size_t codec_convert(iconv_t state, const char *bytes, size_t length, struct buffer *out) {
    size_t left = length;
    for (bool more = true; more;) {
        size_t room = 2 * left + 64;
        char *end = buffer_room(out, room);
        errno = ENOMEM;
        if (!end)
            break;
        more = call_iconv(state, bytes ? &bytes : NULL, &left, &end, &room) == SIZE_MAX &&
               errno == E2BIG;
        buffer_resize(out, (size_t)(end - out->bytes));
    }
    return length - left;
}

static struct converted convert_alone(iconv_t state, const char *bytes, size_t length) {
    struct converted morsel = {.state = CONVERTED};
    char *end = morsel.bytes;
    size_t room = sizeof morsel.bytes;
    (void)iconv(state, NULL, NULL, NULL, NULL);
    if (call_iconv(state, &bytes, &length, &end, &room) == SIZE_MAX)
        return (struct converted){.state = errno == EINVAL ? CUT_SHORT : REFUSED};
    if (call_iconv(state, NULL, NULL, &end, &room) == SIZE_MAX || end == morsel.bytes)
        return (struct converted){.state = REFUSED};
    morsel.length = (uint8_t)(end - morsel.bytes);
    return morsel;
}

/* An encoding shifts if some character, written twice, does not give its bytes twice. */
static bool finds_shifts(iconv_t encoder) {
    static const char *const PAIRS[] = {"aa", "\u4E00\u4E00", "\uAC00\uAC00"};
    bool shifts = false;
    for (size_t i = 0; i < LENGTH_OF(PAIRS); i++) {
        const struct converted one = convert_alone(encoder, PAIRS[i], strlen(PAIRS[i]) / 2);
        const struct converted two = convert_alone(encoder, PAIRS[i], strlen(PAIRS[i]));
        shifts |= one.state == CONVERTED && two.length != 2 * one.length;
    }
    (void)iconv(encoder, NULL, NULL, NULL, NULL);
    return shifts;
}

/* An empty name would ask iconv for the locale's encoding, and a slash to drop or replace
 * characters. */
static const char *plain_name(const char *name) {
    return *name && !strchr(name, '/') ? name : "no encoding";
}

bool codec_is_known(const char *name) {
    iconv_t decoder = iconv_open("UTF-8", plain_name(name));
    if (!is_open(decoder))
        return errno != EINVAL;
    iconv_close(decoder);
    return true;
}

bool codec_open(struct codec *codec, const char *name) {
    name = plain_name(name);
    *codec =
        (struct codec){.decoder = iconv_open("UTF-8", name), .encoder = iconv_open(name, "UTF-8")};
    if (!is_open(codec->decoder) || !is_open(codec->encoder))
        return false;
    codec->shifts = finds_shifts(codec->encoder);
    codec->by_bytes = calloc(2 * SHORT_CODES + 256, sizeof *codec->by_bytes);
    codec->by_code = codec->by_bytes ? codec->by_bytes + SHORT_CODES + 256 : NULL;
    return codec->by_bytes;
}

void codec_close(struct codec *codec) {
    if (is_open(codec->decoder))
        iconv_close(codec->decoder);
    if (is_open(codec->encoder))
        iconv_close(codec->encoder);
    free(codec->by_bytes);
}

static utf8proc_ssize_t decompose(const char *bytes, size_t length, utf8proc_int32_t *out,
                                  size_t room) {
    return utf8proc_decompose((const utf8proc_uint8_t *)bytes, (utf8proc_ssize_t)length, out,
                              (utf8proc_ssize_t)room, UTF8PROC_DECOMPOSE);
}

static bool is_equivalent(struct converted morsel, const char *bytes, size_t length) {
    enum { ROOM = 16 };
    utf8proc_int32_t codes[2][ROOM];
    const utf8proc_ssize_t count = decompose(morsel.bytes, morsel.length, codes[0], ROOM);
    return count > 0 && count <= ROOM && count == decompose(bytes, length, codes[1], ROOM) &&
           memcmp(codes[0], codes[1], (size_t)count * sizeof **codes) == 0;
}

/* iconv drops some characters, and writes others as ones that look alike. */
static struct converted write_anew(const struct codec *codec, uint32_t code) {
    char own[LONGEST_CHARACTER];
    const size_t length =
        (size_t)utf8proc_encode_char((utf8proc_int32_t)code, (utf8proc_uint8_t *)own);
    const struct converted written = convert_alone(codec->encoder, own, length);
    if (written.state == CONVERTED &&
        is_equivalent(convert_alone(codec->decoder, written.bytes, written.length), own, length))
        return written;
    return (struct converted){.state = REFUSED};
}

struct converted codec_write(struct codec *codec, uint32_t code) {
    if (code >= SHORT_CODES)
        return write_anew(codec, code);
    if (codec->by_code[code].state == UNASKED)
        codec->by_code[code] = write_anew(codec, code);
    return codec->by_code[code];
}

static struct converted read_anew(struct codec *codec, const char *bytes, size_t size) {
    struct converted read = convert_alone(codec->decoder, bytes, size);
    if (read.state != CONVERTED)
        return read;
    const struct character character = character_read(read.bytes, read.length);
    const struct converted back = codec_write(codec, character.code);
    if (character.length == read.length && back.length == size &&
        memcmp(back.bytes, bytes, size) == 0)
        read.state = REVERSIBLE;
    return read;
}

struct converted codec_read(struct codec *codec, const char *bytes, size_t length, size_t *size) {
    struct converted read = {.state = CUT_SHORT};
    for (*size = 0; read.state == CUT_SHORT && *size < smaller(length, LONGEST_CHARACTER);) {
        const uint8_t *own = (const uint8_t *)bytes;
        if (++*size > 2) {
            read = read_anew(codec, bytes, *size);
            continue;
        }
        struct converted *known =
            &codec->by_bytes[*size == 1 ? own[0] : 256 + (own[0] << 8 | own[1])];
        if (known->state == UNASKED)
            *known = read_anew(codec, bytes, *size);
        read = *known;
    }
    return read;
}

void codec_add_bad_byte(struct buffer *text, char byte, bool after_bad) {
    if (!(byte & 0x80) || (after_bad && continues_character(byte)))
        character_write(text, 0xFFFD);
    else
        buffer_add(text, &byte, 1);
}

size_t codec_read_on(struct codec *codec, const char *bytes, size_t length, bool last,
                     struct buffer *text, size_t *bad) {
    size_t at = 0;
    while ((at += codec_convert(codec->decoder, bytes + at, length - at, text)) < length &&
           errno != ENOMEM && (last || errno != EINVAL)) {
        codec_add_bad_byte(text, bytes[at++], true);
        ++*bad;
    }
    return at;
}
