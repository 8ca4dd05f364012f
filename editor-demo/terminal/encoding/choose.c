/* Which encoding a file is read in: the one that was asked for, UTF-8, or uchardet's guess. */
#include "common/characters.h"
#include "terminal/encoding/codec.h"
#include "terminal/encoding/encoding.h"

#include <string.h>
#include <uchardet.h>

/* Case, dashes and underscores do not count. */
static bool is_named(const char *name, const char *letters) {
    for (; *name; name++)
        if (*name != '-' && *name != '_' && (*name | 0x20) != *letters++)
            return false;
    return !*letters;
}

static bool starts_with(const char *bytes, size_t length, const char *start, size_t size) {
    return length >= size && memcmp(bytes, start, size) == 0;
}

/* UTF-16 and UTF-32 get the byte order of their mark, since characters are converted one at a time.
 * iconv's Shift-JIS has no backslash and no tilde, but real files do. */
static struct encoding encoding_named(const char *name, const char *bytes, size_t length) {
    if (is_named(name, "utf8"))
        return PLAIN_UTF8;
    struct encoding named = {.scheme = BY_ICONV};
    named.has_bom = !length && (is_named(name, "utf16") || is_named(name, "utf32"));
    if (is_named(name, "utf16"))
        name = starts_with(bytes, length, "\xFE\xFF", 2) ? "UTF-16BE" : "UTF-16LE";
    else if (is_named(name, "utf32"))
        name = starts_with(bytes, length, "\0\0\xFE\xFF", 4) ? "UTF-32BE" : "UTF-32LE";
    else if (is_named(name, "shiftjis") || is_named(name, "sjis"))
        name = "CP932";
    (void)snprintf(named.name, sizeof named.name, "%s", name);
    return named;
}

/* If uchardet names no encoding that iconv knows, the file is read as UTF-8 with bad bytes. */
static struct encoding guess(const char *bytes, size_t length) {
    uchardet_t detector = uchardet_new();
    if (uchardet_handle_data(detector, bytes, length) == 0)
        uchardet_data_end(detector);
    struct encoding encoding = encoding_named(uchardet_get_charset(detector), bytes, length);
    uchardet_delete(detector);
    if (!codec_is_known(encoding.name))
        encoding = PLAIN_UTF8;
    encoding.guessed = true;
    return encoding;
}

struct encoding encoding_choose(const char *bytes, size_t length, const char *asked) {
    if (asked)
        return encoding_named(asked, bytes, length);
    return is_valid_utf8(bytes, length) ? PLAIN_UTF8 : guess(bytes, length);
}
