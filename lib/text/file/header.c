#include "text/file/header.h"

#include "base/bytes.h"
#include "base/checksum/blob.h"
#include "base/checksum/checksum.h"

/* As in PNG, the magic number shows a transfer that has changed line ends or top bits. */
static const uint8_t MAGIC[8] = {0x89, 'd', 'y', 'n', 's', 'a', '\r', '\n'};

/* Where the fields lie. */
enum {
    VERSION = 8,
    CONTENT = 12,
    BITS = 13,
    NONCE = 16,
    GENERATION = 24,
    ROOT = 32,
    ROOT_LENGTH = 40,
    SUM = HEADER_BYTES - SUM_BYTES
};

void header_encode(const struct header *header, uint8_t out[HEADER_BYTES]) {
    memset(out, 0, HEADER_BYTES);
    memcpy(out, MAGIC, sizeof MAGIC);
    store_number(out + VERSION, 4, header->format);
    out[CONTENT] = (uint8_t)header->content;
    out[BITS] = (uint8_t)header->block_bits;
    store_number(out + NONCE, 8, header->nonce);
    store_number(out + GENERATION, 8, header->generation);
    store_number(out + ROOT, 8, header->root);
    store_number(out + ROOT_LENGTH, 8, header->root_length);
    store_number(out + SUM, SUM_BYTES, checksum(out, SUM, 0));
}

static bool is_intact(const uint8_t *slot) {
    return memcmp(slot, MAGIC, sizeof MAGIC) == 0 &&
           load_number(slot + SUM, SUM_BYTES) == checksum(slot, SUM, 0);
}

bool header_decode(const uint8_t *pages, struct header *out, unsigned *spare) {
    const uint8_t *latest = NULL;
    for (const uint8_t *slot = pages; slot < pages + FIRST_BLOB; slot += FILE_PAGE) {
        if (!is_intact(slot))
            continue;
        const uint64_t format = load_number(slot + VERSION, 4);
        if (!format || format > FORMAT_VERSION)
            return false;
        if (!latest || load_word(slot + GENERATION) >= load_word(latest + GENERATION))
            latest = slot;
    }
    if (!latest)
        return false;
    *spare = latest == pages;
    *out = (struct header){.format = (unsigned)load_number(latest + VERSION, 4),
                           .content = (enum content)latest[CONTENT],
                           .block_bits = latest[BITS],
                           .nonce = load_word(latest + NONCE),
                           .generation = load_word(latest + GENERATION),
                           .root = load_word(latest + ROOT),
                           .root_length = load_word(latest + ROOT_LENGTH)};
    if (out->block_bits < 6 || out->block_bits > 20 || !out->nonce || out->generation >> 62 ||
        out->root >> 62 || out->root_length >> 31)
        return false;
    out->end = out->root + out->root_length +
               blocks_in((size_t)out->root_length, out->block_bits) * SUM_BYTES;
    return true;
}
