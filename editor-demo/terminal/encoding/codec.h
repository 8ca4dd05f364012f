/* An encoding that iconv knows, converted one character at a time. That way iconv composes no
 * characters, and it is known exactly which bytes make each. */
#ifndef DYNSA_TERMINAL_ENCODING_CODEC_H
#define DYNSA_TERMINAL_ENCODING_CODEC_H

#include "common/buffer.h"

#include <iconv.h>

/* A few bytes, in the encoding or in UTF-8. */
struct converted {
    char bytes[14];
    uint8_t length;
    enum __attribute__((packed)) { UNASKED, REFUSED, CUT_SHORT, CONVERTED, REVERSIBLE } state;
};

struct codec {
    iconv_t decoder, encoder;
    bool shifts; /* what bytes mean depends on earlier ones, so only whole lines convert alone */
    /* Caches: for one and two bytes, and for code points of 16 bits. */
    struct converted *by_bytes, *by_code;
};

bool codec_is_known(const char *name);

/* False with EINVAL if the encoding is unknown, or with ENOMEM. Close the codec even then. */
bool codec_open(struct codec *codec, const char *name);
void codec_close(struct codec *codec);

/* The first character as UTF-8, and its size. It is REVERSIBLE if writing it gives those bytes. */
struct converted codec_read(struct codec *codec, const char *bytes, size_t length, size_t *size);

/* Encodes one character. REFUSED unless the bytes would be read back as that character, in some
 * normal form. */
struct converted codec_write(struct codec *codec, uint32_t code);

/* Appends what iconv makes of some bytes, continuing from its current state. Null resets that
 * state. Returns how many bytes it took; if not all, errno says why. */
size_t codec_convert(iconv_t state, const char *bytes, size_t length, struct buffer *out);

/* What stands for a bad byte: itself where that makes no valid UTF-8, or else U+FFFD. */
void codec_add_bad_byte(struct buffer *text, char byte, bool after_bad);

/* Decodes bytes of an encoding that shifts, and counts the bad ones. An incomplete character at
 * their end is left, unless they are the last. Returns how many it took. */
size_t codec_read_on(struct codec *codec, const char *bytes, size_t length, bool last,
                     struct buffer *text, size_t *bad);

#endif
