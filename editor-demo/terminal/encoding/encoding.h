/* Between a file's bytes and UTF-8.
 *
 * Where encoding a part of the text would not give its bytes back, as for a bad byte or a character
 * that has two codes, the original bytes are kept. A save writes them for as long as that part is
 * not edited. */
#ifndef DYNSA_TERMINAL_ENCODING_ENCODING_H
#define DYNSA_TERMINAL_ENCODING_ENCODING_H

#include "common/buffer.h"

enum scheme { UTF8, BY_ICONV };

struct encoding {
    enum scheme scheme;
    char name[48];
    bool has_bom;
    bool guessed;     /* by uchardet, and no byte order mark bears it out */
    bool confirmed;   /* the user has agreed to save new letters in the guess */
    size_t bad_bytes; /* of an encoding that iconv reads */
};

#define PLAIN_UTF8 ((struct encoding){.scheme = UTF8, .name = "UTF-8"})

#define UTF8_BOM "\xEF\xBB\xBF"

struct original_bytes {
    size_t offset, length; /* in the text as it was read */
    size_t from, size;     /* in `bytes` */
};

/* A zeroed struct has none. */
struct originals {
    struct buffer list, bytes;
    /* The last is a character that the file's end cuts short. It is written only while it ends the
     * text, since it would take in the bytes that follow. */
    bool last_is_cut;
    dynsa_version version; /* the version that is the text as it was read */
};

void originals_free(struct originals *originals);

/* choose.c: picks the encoding of a file's bytes. `asked` is null or a name that iconv knows. */
struct encoding encoding_choose(const char *bytes, size_t length, const char *asked);

/* decode.c. Converts `bytes` in place; after a failure it is only to be freed. */
bool encoding_decode(struct buffer *bytes, const char *asked, struct encoding *encoding,
                     struct originals *originals, struct message *problem);

/* encode.c: these take a text with no edits since its last commit, and need no copy of it. */

/* Whether the encoding can hold the text. If some character cannot be encoded, `culprit` gets its
 * offset. */
bool encoding_can_hold(const dynsa_text *text, const struct encoding *encoding,
                       const struct originals *originals, size_t *culprit, struct message *problem);

/* Encodes a text that has passed encoding_can_hold. False if the sink fails, or if memory runs out.
 */
bool encoding_encode(const dynsa_text *text, const struct encoding *encoding,
                     const struct originals *originals, struct sink sink);

#endif
