#include "search/replace/casing.h"

#include "buffer/unicode/utf8.h"

#include <utf8proc.h>

enum { SHARP_S = 0xDF };

static void casing_copy(struct cased_writer *writer, struct reader *reader, size_t offset,
                        size_t length) {
    const size_t size = min_size(length, minus(writer->capacity, writer->total));
    if (size)
        reader_copy(reader, offset, size, writer->out + writer->total);
    writer->total += min_size(length, SIZE_MAX - writer->total);
}

/* Writes a character in the case that a casing asks for. Returns the number of bytes, at most four.
 */
static size_t encode_cased(uint32_t code, struct casing casing, uint8_t *out) {
    const bool first = casing.next != AS_IS;
    if ((first ? casing.next : casing.all) == LOWER)
        return utf8_write((uint32_t)utf8proc_tolower((int32_t)code), out);
    const bool title = first && casing.all != UPPER;
    if (code != SHARP_S)
        return utf8_write((uint32_t)(title ? utf8proc_totitle : utf8proc_toupper)((int32_t)code),
                          out);
    out[0] = 'S';
    out[1] = title ? 's' : 'S';
    return 2;
}

void casing_write(struct cased_writer *writer, struct reader *reader, size_t offset,
                  size_t length) {
    const size_t end = offset + length;
    struct casing *casing = &writer->casing;
    for (; offset < end && (casing->all != AS_IS || casing->next != AS_IS); casing->next = AS_IS) {
        const struct character character = utf8_read(reader, offset);
        const size_t size = min_size(character.length, end - offset);
        if (character.code >= INVALID_BYTE || size < character.length) {
            casing_copy(writer, reader, offset, size);
        } else {
            uint8_t bytes[4];
            struct reader cased =
                reader_of_bytes(bytes, encode_cased(character.code, *casing, bytes));
            casing_copy(writer, &cased, 0, cased.length);
        }
        offset += size;
    }
    casing_copy(writer, reader, offset, end - offset);
}

static enum letter_case case_of(uint32_t code) {
    const utf8proc_category_t category =
        code < INVALID_BYTE ? utf8proc_category((int32_t)code) : UTF8PROC_CATEGORY_CN;
    if (category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LT)
        return UPPER;
    return category == UTF8PROC_CATEGORY_LL ? LOWER : AS_IS;
}

/* One capital alone counts as a capitalised word, and not as all capitals. */
struct casing casing_of(struct reader *reader, size_t offset, size_t length) {
    enum letter_case first = AS_IS;
    size_t letters = 0;
    for (size_t at = offset; at < offset + length;) {
        const struct character character = utf8_read(reader, at);
        const enum letter_case own = case_of(character.code);
        first = first == AS_IS ? own : first;
        if (own != AS_IS && own != first)
            return (struct casing){AS_IS, first};
        letters += own != AS_IS;
        at += character.length;
    }
    return first == UPPER && letters == 1 ? (struct casing){AS_IS, UPPER}
                                          : (struct casing){first, AS_IS};
}
