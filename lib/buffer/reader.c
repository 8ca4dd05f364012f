#include "buffer/reader.h"

#include <string.h>

enum { MOST_CHECKED = TUNED(256 << 10, 256), NEAR_HEIGHT = TUNED(5, 2) };

/* For a stored piece: shrinks the reader's chunk to the blocks that hold `wanted` bytes from
 * `within` on, and loads just those. */
static void narrow(struct reader *reader, struct piece piece, size_t within, size_t wanted) {
    const size_t mask = ((size_t)1 << piece.string->checker->blob.block_bits) - 1;
    const size_t at = piece.offset + within;
    const size_t from = max_size(piece.offset, at & ~mask);
    const size_t to = min_size((size_t)piece.offset + piece.length, ((at + wanted) | mask) + 1);
    reader->bytes = string_bytes(piece.string, from, to - from);
    reader->start += from - piece.offset;
    reader->size = to - from;
}

struct piece reader_piece_at(struct reader *reader, size_t offset, size_t *start) {
    if (reader->string) {
        *start = 0;
        return (struct piece){reader->string, 0, reader->string->length};
    }
    const size_t at = reader->base + offset;
    struct piece piece;
    size_t own = 0;
    if (reader->source) {
        piece = reader->source->piece_at(reader->source, at, &own);
    } else {
        if (at - reader->near_start >= rope_length(reader->near))
            reader->near = rope_around(reader->rope, at, NEAR_HEIGHT, &reader->near_start);
        piece = rope_piece_at(reader->near, at - reader->near_start, &own);
        own += reader->near_start;
    }
    const uint32_t before = (uint32_t)minus(reader->base, own);
    *start = own + before - reader->base;
    piece.offset += before;
    piece.length = (uint32_t)min_size(piece.length - before, reader->length - *start);
    return piece;
}

struct piece reader_piece(struct reader *reader, size_t offset, size_t most) {
    size_t start = 0;
    const struct piece piece = reader_piece_at(reader, offset, &start);
    const uint32_t within = (uint32_t)(offset - start);
    return (struct piece){piece.string, piece.offset + within,
                          (uint32_t)min_size(piece.length - within, most)};
}

static bool seek_in_copies(struct reader *reader, size_t offset) {
    for (size_t i = 0; i < COUNT_OF(reader->source->copied); i++) {
        const struct copied_range *copy = &reader->source->copied[i];
        if (reader->base + offset - copy->start >= copy->size)
            continue;
        const size_t before = minus(reader->base, copy->start);
        reader->bytes = copy->bytes + before;
        reader->start = copy->start + before - reader->base;
        reader->size = min_size(copy->size - before, reader->length - reader->start);
        return true;
    }
    return false;
}

void reader_seek(struct reader *reader, size_t offset) {
    if (reader->source && seek_in_copies(reader, offset))
        return;
    /* When reading is sequential, each loaded chunk is twice as long as the last. */
    const size_t wanted = offset == reader->start + reader->size ? 2 * reader->size : 0;
    const struct piece piece = reader_piece_at(reader, offset, &reader->start);
    reader->bytes = piece.string->bytes + piece.offset;
    reader->size = piece.length;
    if (piece.string->checker && atomic_load(&piece.string->checker->unchecked))
        narrow(reader, piece, offset - reader->start, min_size(wanted, MOST_CHECKED));
}

void reader_copy(struct reader *reader, size_t offset, size_t length, uint8_t *out) {
    ASSERT(offset + length <= reader->length);
    for (size_t done = 0, size = 0; done < length; done += size) {
        const uint8_t *chunk = reader_chunk(reader, offset + done, &size);
        memcpy(out + done, chunk, min_size(size, length - done));
    }
}

bool reader_equals(struct reader *reader, size_t offset, const uint8_t *bytes, size_t length) {
    ASSERT(offset + length <= reader->length);
    for (size_t done = 0, size = 0; done < length; done += size) {
        const uint8_t *chunk = reader_chunk(reader, offset + done, &size);
        if (memcmp(bytes + done, chunk, min_size(size, length - done)) != 0)
            return false;
    }
    return true;
}

void reader_copy_once(struct reader *reader, size_t offset, size_t length, uint8_t *out) {
    ASSERT((reader->rope || reader->source || !length) && offset + length <= reader->length);
    for (size_t done = 0; done < length;) {
        const struct piece piece = reader_piece(reader, offset + done, length - done);
        if (piece.string->checker)
            checker_copy(piece.string->checker, piece.offset, piece.length, out + done);
        else
            memcpy(out + done, piece.string->bytes + piece.offset, piece.length);
        done += piece.length;
    }
}

dynsa_status reader_read(struct reader reader, size_t offset, size_t length, void *out) {
    if (offset > reader.length || length > reader.length - offset)
        return DYNSA_ERROR_RANGE;
    if (!out && length)
        return DYNSA_ERROR_ARGUMENT;
    reader_copy_once(&reader, offset, length, out);
    return DYNSA_OK;
}
