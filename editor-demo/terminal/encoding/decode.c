/* From a file's bytes to UTF-8. */
#include "terminal/encoding/codec.h"
#include "terminal/encoding/encoding.h"

#include <errno.h>
#include <string.h>

static const char BOM[3] = UTF8_BOM;

void originals_free(struct originals *originals) {
    buffer_free(&originals->list);
    buffer_free(&originals->bytes);
}

/* Keeps the original bytes of the text from an offset to its end. */
static void add_original(struct originals *originals, const struct buffer *text, size_t offset,
                         const char *bytes, size_t size) {
    const struct original_bytes original = {offset, text->length - offset, originals->bytes.length,
                                            size};
    buffer_add(&originals->list, &original, sizeof original);
    buffer_add(&originals->bytes, bytes, size);
}

static void read_characters(struct codec *codec, const struct buffer *in, struct encoding *encoding,
                            struct originals *originals, struct buffer *out) {
    const struct converted blank = codec_write(codec, ' ');
    const size_t unit = blank.state == CONVERTED ? blank.length : 1;
    bool after_bad = false;
    for (size_t at = 0, size = 0; at < in->length && !out->failed; at += size) {
        const struct converted read = codec_read(codec, in->bytes + at, in->length - at, &size);
        const size_t offset = out->length;
        if (read.state >= CONVERTED) {
            buffer_add(out, read.bytes, read.length);
        } else {
            size = smaller(unit, in->length - at);
            codec_add_bad_byte(out, in->bytes[at], after_bad);
            encoding->bad_bytes += size;
        }
        after_bad = read.state < CONVERTED;
        originals->last_is_cut = read.state == CUT_SHORT;
        if (read.state != REVERSIBLE)
            add_original(originals, out, offset, in->bytes + at, size);
    }
}

static bool comes_back(const struct codec *codec, const struct buffer *text,
                       const struct buffer *file) {
    struct buffer back = {0};
    (void)codec_convert(codec->encoder, buffer_string(text), text->length, &back);
    (void)codec_convert(codec->encoder, NULL, 0, &back);
    const bool same = back.length == file->length &&
                      memcmp(buffer_string(&back), buffer_string(file), file->length) == 0;
    buffer_free(&back);
    return same;
}

/* Unless encoding the whole text gives the file's bytes back, the original bytes of each line are
 * kept. */
static void read_lines(struct codec *codec, const struct buffer *in, struct encoding *encoding,
                       struct originals *originals, struct buffer *out) {
    for (size_t start = 0, at = 0, end = 0; end < in->length && !out->failed;) {
        const char *line_feed = memchr(in->bytes + end, '\n', in->length - end);
        const size_t offset = out->length;
        end = line_feed ? (size_t)(line_feed - in->bytes) + 1 : in->length;
        at += codec_read_on(codec, in->bytes + at, end - at, end == in->length, out,
                            &encoding->bad_bytes);
        if (end == in->length)
            (void)codec_convert(codec->decoder, NULL, 0, out);
        add_original(originals, out, offset, in->bytes + start, at - start);
        start = at;
    }
    if (comes_back(codec, out, in))
        originals_free(originals);
}

static bool read_by_iconv(const struct buffer *in, struct encoding *encoding,
                          struct originals *originals, struct buffer *out,
                          struct message *problem) {
    struct codec codec;
    const bool known = codec_open(&codec, encoding->name);
    if (known)
        (codec.shifts ? read_lines : read_characters)(&codec, in, encoding, originals, out);
    else if (errno == ENOMEM)
        out->failed = true;
    codec_close(&codec);
    out->failed |= originals->list.failed || originals->bytes.failed;
    return known ||
           message_set(problem, "unknown encoding \"%s\" (iconv -l lists them)", encoding->name);
}

static void take_off_mark(struct buffer *text, struct originals *originals) {
    struct original_bytes *list = (void *)originals->list.bytes;
    memmove(text->bytes, text->bytes + sizeof BOM, text->length - sizeof BOM);
    buffer_resize(text, text->length - sizeof BOM);
    if (list && list->offset < sizeof BOM)
        originals_free(originals);
    else if (list)
        for (size_t i = 0; i < originals->list.length / sizeof *list; i++)
            list[i].offset -= sizeof BOM;
}

bool encoding_decode(struct buffer *bytes, const char *asked, struct encoding *encoding,
                     struct originals *originals, struct message *problem) {
    *encoding = encoding_choose(buffer_string(bytes), bytes->length, asked);
    if (encoding->scheme != UTF8) {
        struct buffer text = {0};
        const bool known = read_by_iconv(bytes, encoding, originals, &text, problem);
        buffer_free(bytes);
        *bytes = text;
        if (text.failed || !known)
            return text.failed && message_set_error(problem, "", ENOMEM);
    }
    if (bytes->length >= sizeof BOM && memcmp(bytes->bytes, BOM, sizeof BOM) == 0) {
        encoding->has_bom = true;
        encoding->guessed = false;
        take_off_mark(bytes, originals);
    }
    return true;
}
