#include "grep/files/encoding.h"

#include "common/characters.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <strings.h>

enum { REPLACEMENT = 0xFFFD };

/* The labels that iconv lacks, or takes for a narrower encoding than the web does. */
static const struct {
    const char *label, *name;
} LABELS[] = {
    {"ascii", "CP1252"},        {"us-ascii", "CP1252"},   {"latin1", "CP1252"},
    {"l1", "CP1252"},           {"iso-8859-1", "CP1252"}, {"iso8859-1", "CP1252"},
    {"windows-1252", "CP1252"}, {"cp1252", "CP1252"},     {"latin5", "CP1254"},
    {"iso-8859-9", "CP1254"},   {"utf-16", "UTF-16LE"},   {"utf-16le", "UTF-16LE"},
    {"utf-16be", "UTF-16BE"},   {"shift_jis", "CP932"},   {"shift-jis", "CP932"},
    {"sjis", "CP932"},          {"gbk", "GB18030"},       {"gb2312", "GB18030"},
    {"big5", "BIG5-HKSCS"},     {"euc-kr", "CP949"},      {"x-mac-cyrillic", "MAC-CYRILLIC"}};

static bool open_converter(const char *name, iconv_t *out) {
    *out = iconv_open("UTF-8", name);
    return (intptr_t)*out != -1;
}

bool encoding_of_label(const char *label, struct encoding *out) {
    iconv_t converter = NULL;
    *out = (struct encoding){.raw = strcmp(label, "none") == 0};
    if (out->raw || strcmp(label, "auto") == 0)
        return true;
    out->name = label;
    for (size_t i = 0; i < LENGTH_OF(LABELS); i++)
        if (strcasecmp(label, LABELS[i].label) == 0)
            out->name = LABELS[i].name;
    return *label && !strchr(label, '/') && open_converter(out->name, &converter) &&
           iconv_close(converter) == 0;
}

size_t encoding_mark_length(struct encoding encoding, const char *bytes, size_t length) {
    return !encoding.raw && length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

/* The encoding that a mark of UTF-16 names, or null. */
static const char *marked_utf16(const char *bytes, size_t length) {
    return length < 2                          ? NULL
           : memcmp(bytes, "\xFF\xFE", 2) == 0 ? "UTF-16LE"
           : memcmp(bytes, "\xFE\xFF", 2) == 0 ? "UTF-16BE"
                                               : NULL;
}

bool encoding_converts(struct encoding encoding, const char *bytes, size_t length) {
    return !encoding.raw && !encoding_mark_length(encoding, bytes, length) &&
           (encoding.name || marked_utf16(bytes, length));
}

bool encoding_convert(struct encoding encoding, char *bytes, size_t length, struct buffer *out) {
    const char *marked = marked_utf16(bytes, length);
    const char *name = marked ? marked : encoding.name;
    const size_t unit = strncmp(name, "UTF-16", strlen("UTF-16")) == 0 ? 2 : 1;
    iconv_t converter = NULL;
    if (!open_converter(name, &converter))
        return false;
    bytes += marked ? 2 : 0;
    length -= marked ? 2 : 0;
    for (char *end = NULL; length && (end = buffer_room(out, length + 16));) {
        size_t room = out->capacity - out->length - 1;
        const bool stuck =
            iconv(converter, &bytes, &length, &end, &room) == (size_t)-1 && errno != E2BIG;
        buffer_resize(out, (size_t)(end - out->bytes));
        if (!stuck)
            continue;
        /* On the web, the five bytes that Windows leaves out of its Latin stand for themselves. */
        character_write(out, strcmp(name, "CP1252") == 0 ? (uint8_t)*bytes : REPLACEMENT);
        bytes += smaller(unit, length);
        length -= smaller(unit, length);
    }
    (void)iconv_close(converter);
    return !out->failed;
}
