/* Reading a rope, a string, a source or plain bytes at any offset. It is quick while it stays
 * within one chunk: a piece, or as much of a stored one as has been checked. */
#ifndef DYNSA_BUFFER_READER_H
#define DYNSA_BUFFER_READER_H

#include "buffer/rope.h"

/* A text that is made of pieces, but has no rope. */
struct reader_source {
    /* The piece that holds an offset, and where it starts. */
    struct piece (*piece_at)(struct reader_source *source, size_t offset, size_t *start);
    /* Ranges of which it has a copy, which is read in place of their pieces. */
    struct copied_range {
        const uint8_t *bytes;
        size_t start, size;
    } copied[2];
    size_t serial; /* differs if it has turned to another text */
    bool failed;   /* it has given pieces that are not the text's */
};

struct reader {
    const struct rope *rope;
    struct reader_source *source; /* if not null, this is read and not a rope */
    size_t serial;                /* of that source */
    struct string *string;        /* if not null, this is read and not a rope */
    size_t base, length;  /* the range of the rope that is read; offsets count from its start */
    const uint8_t *bytes; /* of the chunk last used */
    size_t start, size;   /* where that chunk lies */
    /* A small subtree that holds that chunk, and most likely the next one. */
    const struct rope *near;
    size_t near_start; /* where that subtree starts in the rope */
};

static inline struct reader reader_of_rope(const struct rope *rope) {
    return (struct reader){.rope = rope, .length = rope_length(rope)};
}

static inline struct reader reader_of_range(const struct rope *rope, size_t offset, size_t length) {
    ASSERT(offset + length <= rope_length(rope));
    return (struct reader){.rope = rope, .base = offset, .length = length};
}

static inline struct reader reader_of_string(struct string *string) {
    return (struct reader){.string = string, .length = string->length};
}

static inline struct reader reader_of_bytes(const uint8_t *bytes, size_t length) {
    return (struct reader){.length = length, .bytes = bytes, .size = length};
}

static inline struct reader reader_of_source(struct reader_source *source, size_t length) {
    return (struct reader){.source = source, .serial = source->serial, .length = length};
}

/* A reader of a range of what a reader of a rope or a source reads. */
static inline struct reader reader_of_part(const struct reader *whole, size_t offset,
                                           size_t length) {
    ASSERT(offset + length <= whole->length && !whole->string);
    return (struct reader){.rope = whole->rope,
                           .source = whole->source,
                           .serial = whole->serial,
                           .base = whole->base + offset,
                           .length = length};
}

/* Whether two readers are known to read the same text. */
static inline bool reader_is_like(const struct reader *a, const struct reader *b) {
    return (a->rope || a->source) && a->rope == b->rope && a->base == b->base &&
           a->length == b->length && a->source == b->source && a->serial == b->serial;
}

static inline bool reader_has_failed(const struct reader *reader) {
    return reader->source && reader->source->failed;
}

/* The piece that holds an offset, cut to the reader's range, and where it starts. */
INTERNAL struct piece reader_piece_at(struct reader *reader, size_t offset, size_t *start);

/* At most so many bytes from an offset on, as far as they lie in one piece. */
INTERNAL struct piece reader_piece(struct reader *reader, size_t offset, size_t most);

INTERNAL void reader_seek(struct reader *reader, size_t offset);

/* The bytes from an offset to the end of their chunk. `size` gets their number, which is not 0. */
static inline const uint8_t *reader_chunk(struct reader *reader, size_t offset, size_t *size) {
    ASSERT(offset < reader->length);
    if (offset - reader->start >= reader->size)
        reader_seek(reader, offset);
    *size = reader->size - (offset - reader->start);
    return reader->bytes + (offset - reader->start);
}

static inline uint8_t reader_byte(struct reader *reader, size_t offset) {
    size_t size = 0;
    return *reader_chunk(reader, offset, &size);
}

/* Whether an offset, which may be the length, lies between the two bytes of a CRLF. */
static inline bool reader_splits_crlf(struct reader *reader, size_t offset) {
    return offset && offset < reader->length && reader_byte(reader, offset) == '\n' &&
           reader_byte(reader, offset - 1) == '\r';
}

INTERNAL void reader_copy(struct reader *reader, size_t offset, size_t length, uint8_t *out);

/* As reader_copy, for bytes of pieces that are not likely to be read again. Stored blocks that the
 * range covers whole are read from their file, and are not kept in memory. */
INTERNAL void reader_copy_once(struct reader *reader, size_t offset, size_t length, uint8_t *out);

INTERNAL bool reader_equals(struct reader *reader, size_t offset, const uint8_t *bytes,
                            size_t length);

/* dynsa_text_read for any rope or source, with its checks. */
INTERNAL dynsa_status reader_read(struct reader reader, size_t offset, size_t length, void *out);

#endif
