/* Between a file's bytes and UTF-8. Decoding and then encoding gives the same bytes. */
#ifndef EDITOR_ENCODING_H
#define EDITOR_ENCODING_H

#include "base/buffer.h"

enum scheme { UTF8, UTF16LE, UTF16BE, WINDOWS_1252, BY_ICONV };

struct encoding {
    enum scheme scheme;
    const char *name; /* static, or the one that was asked for */
    bool has_bom;
    bool guessed;
    bool lossy;        /* iconv would not give the same bytes back */
    bool has_odd_byte; /* after the last unit of UTF-16 */
    char odd_byte;
};

#define PLAIN_UTF8 ((struct encoding){.scheme = UTF8, .name = "UTF-8"})

#define UTF8_BOM "\xEF\xBB\xBF"

/* `asked` is null or a name that iconv knows. */
struct encoding choose_encoding(const char *bytes, size_t length, const char *asked);

/* Both functions convert `bytes` in place; after a
 * failure it is only to be freed. */
bool file_decode(struct buffer *bytes, const char *asked, struct encoding *encoding,
                 struct message *problem);

/* If a character is to blame, `culprit` gets its offset. */
bool file_encode(struct buffer *bytes, const struct encoding *encoding, size_t *culprit,
                 struct message *problem);

/* guess.c: by the byte order mark, or else by the looks of the bytes. */
struct encoding guess_encoding(const char *bytes, size_t length);

#endif
