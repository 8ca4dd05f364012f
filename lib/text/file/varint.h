/* Lists of numbers as varints, seven bits to a byte. Encoding and decoding both record a failure
 * and continue, so that the caller checks once, at the end. */
#ifndef DYNSA_TEXT_FILE_VARINT_H
#define DYNSA_TEXT_FILE_VARINT_H

#include "base/memory.h"

struct encoder {
    struct memory *memory;
    uint8_t *bytes;
    size_t length, capacity;
    bool failed; /* for lack of memory */
};

INTERNAL void varint_encode(struct encoder *encoder, uint64_t number);

/* Appends bytes as they are. */
INTERNAL void encoder_append(struct encoder *encoder, const void *bytes, size_t length);

/* Appends the length of some bytes, and then the bytes as they are. */
INTERNAL void varint_encode_bytes(struct encoder *encoder, const void *bytes, size_t length);
INTERNAL void varint_free_encoder(struct encoder *encoder);

struct decoder {
    const uint8_t *at, *end;
    dynsa_status status; /* the first failure */
};

static inline bool decoder_is_ok(const struct decoder *decoder) {
    return decoder->status == DYNSA_OK;
}

/* These record a failure (FORMAT, MEMORY or any) unless their condition holds, and tell whether
 * there has been none so far. */
static inline bool decoder_require(struct decoder *decoder, bool condition) {
    if (!condition && decoder_is_ok(decoder))
        decoder->status = DYNSA_ERROR_FORMAT;
    return condition && decoder_is_ok(decoder);
}

static inline bool decoder_require_memory(struct decoder *decoder, bool memory) {
    if (!memory && decoder_is_ok(decoder))
        decoder->status = DYNSA_ERROR_MEMORY;
    return memory && decoder_is_ok(decoder);
}

static inline bool decoder_set_status(struct decoder *decoder, dynsa_status status) {
    if (decoder_is_ok(decoder))
        decoder->status = status;
    return decoder_is_ok(decoder);
}

INTERNAL uint64_t varint_decode_long(struct decoder *decoder, uint64_t most);

/* A number up to `most`, or 0 after a failure. */
static inline uint64_t varint_decode(struct decoder *decoder, uint64_t most) {
    if (!decoder_is_ok(decoder) || decoder->end - decoder->at < 2)
        return varint_decode_long(decoder, most);
    const unsigned more = decoder->at[0] >> 7;
    const unsigned number = (decoder->at[0] & 0x7FU) | (decoder->at[1] * more) << 7;
    if (number >> 14 || number > most)
        return varint_decode_long(decoder, most);
    decoder->at += 1 + more;
    return number;
}

/* How many items follow. Each takes a byte at least, which bounds what is allocated for them. */
static inline size_t varint_decode_count(struct decoder *decoder) {
    return (size_t)varint_decode(decoder, (uint64_t)(decoder->end - decoder->at));
}

/* Decodes numbers up to `most`, which is below 2^16. Each is added to sums[i] to give sums[i + 1].
 */
INTERNAL void varint_decode_sums(struct decoder *decoder, uint32_t most, uint32_t *sums,
                                 size_t count);

INTERNAL const uint8_t *varint_decode_bytes(struct decoder *decoder, size_t *length);

#endif
