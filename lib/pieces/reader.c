#include "pieces/reader.h"

#include <string.h>

void reader_seek(struct reader *reader, size_t offset) {
    const struct piece piece = rope_piece_at(reader->rope, offset, &reader->start);
    reader->bytes = piece.string->bytes + piece.offset;
    reader->size = piece.length;
}

void reader_copy(struct reader *reader, size_t offset, size_t length, uint8_t *out) {
    for (size_t done = 0, size = 0; done < length; done += size) {
        const uint8_t *chunk = reader_chunk(reader, offset + done, &size);
        memcpy(out + done, chunk, min_size(size, length - done));
    }
}

bool reader_equals(struct reader *reader, size_t offset, const uint8_t *bytes, size_t length) {
    for (size_t done = 0, size = 0; done < length; done += size) {
        const uint8_t *chunk = reader_chunk(reader, offset + done, &size);
        if (memcmp(bytes + done, chunk, min_size(size, length - done)) != 0)
            return false;
    }
    return true;
}

dynsa_status rope_read(const struct rope *rope, size_t offset, size_t length, void *out) {
    struct reader reader = reader_of_rope(rope);
    if (offset > reader.length || length > reader.length - offset)
        return DYNSA_ERROR_RANGE;
    if (!out && length)
        return DYNSA_ERROR_ARGUMENT;
    reader_copy(&reader, offset, length, out);
    return DYNSA_OK;
}
