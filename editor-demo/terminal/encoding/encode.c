/* From a text to a file's bytes, a block at a time. */
#include "common/characters.h"
#include "common/versions.h"
#include "terminal/encoding/codec.h"
#include "terminal/encoding/encoding.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 1 << 14 };

struct writer {
    const dynsa_text *text;
    const struct encoding *encoding;
    struct codec codec;
    struct sink sink;
    struct buffer out;
    size_t culprit; /* the offset of a character that cannot be encoded, or SIZE_MAX */
};

/* Encodes bytes up to the first character that the encoding lacks. Returns how many it has taken.
 */
static size_t write_block(struct writer *writer, const char *bytes, size_t length) {
    if (writer->codec.shifts)
        return codec_convert(writer->codec.encoder, bytes, length, &writer->out);
    for (size_t at = 0; at < length;) {
        const struct character next = character_read(bytes + at, length - at);
        if (next.code >= BAD_BYTE)
            return at;
        const struct converted written = codec_write(&writer->codec, next.code);
        if (written.state == REFUSED)
            return at;
        buffer_add(&writer->out, written.bytes, written.length);
        at += next.length;
    }
    return length;
}

static bool flush(struct writer *writer, size_t least) {
    if (writer->out.failed || writer->out.length < least)
        return !writer->out.failed;
    const bool taken =
        writer->sink.take(writer->sink.context, buffer_string(&writer->out), writer->out.length);
    buffer_resize(&writer->out, 0);
    return taken;
}

static bool write_range(struct writer *writer, size_t from, size_t to) {
    char bytes[BLOCK];
    const bool any = from < to;
    for (size_t size = 0; from < to; from += size) {
        size = smaller(to - from, sizeof bytes);
        if (dynsa_text_read(writer->text, from, size, bytes) != DYNSA_OK)
            return false;
        if (from + size < to) /* the last character may be cut */
            for (size--; size > BLOCK - 4 && continues_character(bytes[size]);)
                size--;
        const size_t taken = write_block(writer, bytes, size);
        if (taken < size && !writer->out.failed)
            writer->culprit = from + taken;
        if (taken < size || !flush(writer, BLOCK))
            return false;
    }
    if (any && writer->codec.shifts)
        (void)codec_convert(writer->codec.encoder, NULL, 0, &writer->out);
    return true;
}

static bool write_around_originals(struct writer *writer, const struct originals *originals) {
    const struct original_bytes *list = (const void *)originals->list.bytes;
    const dynsa_version now = dynsa_text_version(writer->text, NULL);
    struct listed_changes changes = {0};
    bool going =
        !list || text_list_changes(writer->text, originals->version, now, &changes) == DYNSA_OK;
    const dynsa_change *next = changes.at;
    size_t done = 0;
    for (size_t i = 0, grown = 0; going && changes.at && i < originals->list.length / sizeof *list;
         i++) {
        for (; next < changes.at + changes.count &&
               next->old_offset + next->old_length <= list[i].offset;
             next++)
            grown += next->new_length - next->old_length;
        if (next < changes.at + changes.count && next->old_offset < list[i].offset + list[i].length)
            continue;
        if (originals->last_is_cut && i + 1 == originals->list.length / sizeof *list &&
            next < changes.at + changes.count)
            continue;
        going = write_range(writer, done, list[i].offset + grown) && flush(writer, BLOCK);
        buffer_add(&writer->out, buffer_string(&originals->bytes) + list[i].from, list[i].size);
        done = list[i].offset + grown + list[i].length;
    }
    free(changes.at);
    return going && write_range(writer, done, dynsa_text_length(writer->text));
}

static bool write_all(struct writer *writer, const struct originals *originals) {
    const struct encoding *encoding = writer->encoding;
    const size_t mark = encoding->has_bom ? strlen(UTF8_BOM) : 0;
    if (encoding->scheme == UTF8)
        return writer->sink.take(writer->sink.context, UTF8_BOM, mark) &&
               sink_write_text(writer->text, 0, dynsa_text_length(writer->text), writer->sink);
    const bool written = codec_open(&writer->codec, encoding->name) &&
                         write_block(writer, UTF8_BOM, mark) == mark &&
                         write_around_originals(writer, originals) && flush(writer, 0);
    codec_close(&writer->codec);
    buffer_free(&writer->out);
    return written;
}

/* Decodes what is written in an encoding that shifts, and compares it with the text. */
struct proof {
    struct codec codec;
    struct buffer unread, read;
    const dynsa_text *text;
    size_t at, mark; /* how far they agree, and how much of a byte order mark is yet to come */
};

static bool agree(void *context, const char *bytes, size_t length) {
    struct proof *proof = context;
    const char *read = buffer_string(&proof->read) + proof->mark;
    size_t same = 0;
    while (same < length && bytes[same] == read[same])
        same++;
    proof->at += same;
    proof->mark += same;
    return same == length;
}

static bool prove(struct proof *proof, const char *bytes, size_t length, bool last) {
    struct buffer *unread = &proof->unread;
    buffer_add(unread, bytes, length);
    const size_t taken = codec_read_on(&proof->codec, buffer_string(unread), unread->length, last,
                                       &proof->read, &(size_t){0});
    if (last)
        (void)codec_convert(proof->codec.decoder, NULL, 0, &proof->read);
    if (taken)
        memmove(unread->bytes, unread->bytes + taken, unread->length - taken);
    buffer_resize(unread, unread->length - taken);
    const size_t end = proof->at + less(proof->read.length, proof->mark);
    const size_t all = dynsa_text_length(proof->text);
    const bool same =
        sink_write_text(proof->text, proof->at, smaller(end, all), (struct sink){agree, proof});
    proof->mark -= smaller(proof->mark, proof->read.length);
    buffer_resize(&proof->read, 0);
    return same && (last ? end == all : end <= all);
}

static bool take_for_proof(void *context, const char *bytes, size_t length) {
    struct proof *proof = context;
    return !proof->codec.shifts || prove(proof, bytes, length, false);
}

/* Returns the offset of a character that cannot be encoded, SIZE_MAX if memory runs out, or
 * SIZE_MAX - 1 on success. */
static size_t try_writing(const dynsa_text *text, const struct encoding *encoding,
                          const struct originals *originals) {
    struct proof proof = {.text = text, .mark = encoding->has_bom ? strlen(UTF8_BOM) : 0};
    struct writer writer = {text, encoding, .sink = {take_for_proof, &proof}, .culprit = SIZE_MAX};
    const bool sound = codec_open(&proof.codec, encoding->name) && write_all(&writer, originals) &&
                       (!proof.codec.shifts || prove(&proof, "", 0, true));
    const bool misread = proof.codec.shifts && writer.culprit == SIZE_MAX;
    codec_close(&proof.codec);
    buffer_free(&proof.unread);
    buffer_free(&proof.read);
    return sound ? SIZE_MAX - 1 : misread ? proof.at : writer.culprit;
}

/* The original bytes of a line may depend on a shift state that an edited line before it no longer
 * sets. */
static const struct originals *usable(const dynsa_text *text, const struct encoding *encoding,
                                      const struct originals *originals, size_t *outcome) {
    static const struct originals NONE;
    *outcome = try_writing(text, encoding, originals);
    if (*outcome >= SIZE_MAX - 1 || !originals->list.length ||
        try_writing(text, encoding, &NONE) != SIZE_MAX - 1)
        return originals;
    *outcome = SIZE_MAX - 1;
    return &NONE;
}

bool encoding_can_hold(const dynsa_text *text, const struct encoding *encoding,
                       const struct originals *originals, size_t *culprit,
                       struct message *problem) {
    size_t at = SIZE_MAX - 1;
    if (encoding->scheme != UTF8)
        (void)usable(text, encoding, originals, &at);
    if (at >= SIZE_MAX - 1)
        return at != SIZE_MAX || message_set_error(problem, "", ENOMEM);
    char bytes[4] = "";
    *culprit = at;
    if (at == dynsa_text_length(text))
        return message_set(problem, "%s cannot hold the end of this text", encoding->name);
    (void)dynsa_text_read(text, at, smaller(sizeof bytes, dynsa_text_length(text) - at), bytes);
    const struct character character = character_read(bytes, sizeof bytes);
    if (character.code >= BAD_BYTE)
        return message_set(problem, "%s cannot hold the byte %s", encoding->name,
                           stand_in_for(character.code).text);
    return message_set(problem, "%s cannot hold %.*s (U+%04X)", encoding->name,
                       (int)character.length, bytes, character.code);
}

bool encoding_encode(const dynsa_text *text, const struct encoding *encoding,
                     const struct originals *originals, struct sink sink) {
    if (originals->list.length && encoding->scheme == BY_ICONV)
        originals = usable(text, encoding, originals, &(size_t){0});
    return write_all(&(struct writer){text, encoding, .sink = sink}, originals);
}
