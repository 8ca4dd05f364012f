#include "text/file/varint.h"

#include "base/base.h"
#include "base/steps.h"

#include <string.h>

enum { LONGEST_NUMBER = 10 };

static bool make_room(struct encoder *encoder, size_t length) {
    if (!encoder->failed && length > encoder->capacity - encoder->length) {
        uint8_t *grown = memory_grow(encoder->memory, encoder->bytes, &encoder->capacity,
                                     encoder->length + length, 1);
        encoder->bytes = grown ? grown : encoder->bytes;
        encoder->failed = !grown;
    }
    return !encoder->failed;
}

void varint_encode(struct encoder *encoder, uint64_t number) {
    COUNT_STEPS(encoded, 1);
    if (!make_room(encoder, LONGEST_NUMBER))
        return;
    for (; number >= 0x80; number >>= 7)
        encoder->bytes[encoder->length++] = (uint8_t)(number | 0x80);
    encoder->bytes[encoder->length++] = (uint8_t)number;
}

void encoder_append(struct encoder *encoder, const void *bytes, size_t length) {
    if (!length || !make_room(encoder, length))
        return;
    memcpy(encoder->bytes + encoder->length, bytes, length);
    encoder->length += length;
}

void varint_encode_bytes(struct encoder *encoder, const void *bytes, size_t length) {
    varint_encode(encoder, length);
    encoder_append(encoder, bytes, length);
}

void varint_free_encoder(struct encoder *encoder) {
    memory_free(encoder->memory, encoder->bytes, encoder->capacity, 1);
    *encoder = (struct encoder){.memory = encoder->memory};
}

uint64_t varint_decode_long(struct decoder *decoder, uint64_t most) {
    uint64_t number = 0;
    for (unsigned shift = 0; decoder_require(decoder, decoder->at < decoder->end && shift < 64);
         shift += 7) {
        const uint8_t byte = *decoder->at++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return decoder_require(decoder, number <= most) ? number : 0;
    }
    return 0;
}

void varint_decode_sums(struct decoder *decoder, uint32_t most, uint32_t *sums, size_t count) {
    ASSERT(most <= UINT16_MAX);
    const uint32_t quick = most < 0x7F ? most : 0x7F;
    uint32_t sum = *sums;
    for (size_t i = 0; i < count;) {
        const uint8_t *at = decoder->at;
        const size_t end = i + min_size(count - i, (size_t)(decoder->end - at));
        while (i < end && *at <= quick)
            sums[++i] = sum += *at++;
        decoder->at = at;
        if (i < count)
            sums[++i] = sum += (uint32_t)varint_decode(decoder, most);
    }
}

const uint8_t *varint_decode_bytes(struct decoder *decoder, size_t *length) {
    *length = varint_decode_count(decoder);
    if (!decoder_require(decoder, *length <= (size_t)(decoder->end - decoder->at)))
        *length = 0;
    decoder->at += *length;
    return decoder->at - *length;
}
