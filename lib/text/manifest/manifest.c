#include "text/manifest/manifest.h"

#include <dynsa/save.h>

/* Debts this small are paid on opening, so that a text that was indexed comes back so. */
enum { MOST_INDEXED_ON_OPENING = TUNED(256, 20), MOST_STEPS = 64 };

bool writing_begin(struct writing *writing, dynsa_text *text, struct plan *plan, unsigned flags) {
    *writing = (struct writing){.text = text, .plan = plan};
    trees_choose(writing, flags);
    return snapshot_begin(text);
}

static void next_stage(struct writing *writing) {
    writing->stage++;
    writing->cursor = 0;
}

bool writing_list(struct writing *writing) {
    if (writing->stage == LISTING_CURRENT) {
        snapshot_copy(writing->text->snapshot, SPANS); /* first, since the next key needs it */
        snapshot_copy(writing->text->snapshot, STEPS);
        writing->first = writing->plan->count;
        current_list(writing);
        next_stage(writing);
    } else if (!steps_list(writing)) {
        trees_list(writing);
        writing->end = writing->plan->count;
        next_stage(writing);
    }
    return writing->stage < ENCODING_STRINGS;
}

static void encode_index(const struct writing *writing) {
    struct encoder *manifest = &writing->plan->manifest;
    struct encoder index = {.memory = manifest->memory};
    trees_encode(writing, &index);
    encode_bytes(manifest, index.bytes, index.length);
    manifest->failed |= index.failed;
    encoder_free(&index);
}

bool writing_encode(struct writing *writing) {
    const struct snapshot *snapshot = writing->text->snapshot;
    if (writing->stage == ENCODING_STRINGS) {
        encode_bytes(&writing->plan->manifest, snapshot->note, snapshot->note_length);
        strings_encode(writing);
        next_stage(writing);
    } else if (writing->stage == ENCODING_VERSIONS) {
        if (!versions_encode(writing))
            next_stage(writing);
    } else if (!steps_encode(writing)) {
        encode_index(writing);
        next_stage(writing);
    }
    return writing->stage < WRITTEN;
}

static void settle(dynsa_text *text, struct decoder *decoder) {
    const struct cover *cover = &text->index.cover;
    if (cover_total(cover, UNINDEXED) > MOST_INDEXED_ON_OPENING || cover->stale_count ||
        text->deletions.unrecorded_count)
        return;
    dynsa_status status = DYNSA_PENDING;
    for (unsigned i = 0; i < MOST_STEPS && status == DYNSA_PENDING; i++)
        status = dynsa_text_index(text, 0);
    decoder_got(decoder, status != DYNSA_ERROR_MEMORY);
}

void text_decode(struct reading *reading) {
    dynsa_text *text = reading->text;
    struct decoder *decoder = reading->decoder;
    size_t length = 0;
    text->store_read = reading->opening->store;
    const uint8_t *bytes = decode_bytes(decoder, &length);
    if (decoder_require(decoder, length <= DYNSA_NOTE_LIMIT))
        decoder_got(decoder, dynsa_text_set_note(text, bytes, length) == DYNSA_OK);
    strings_decode(reading);
    steps_decode(reading);
    bytes = decode_bytes(decoder, &length);
    if (decoding(decoder)) {
        struct decoder index = {bytes, bytes + length, DYNSA_OK};
        cover_edit(&text->index.cover, 0, 0, rope_length(text->rope));
        trees_decode(reading, &index);
        decoder_got(decoder, index.status != DYNSA_ERROR_MEMORY || text->index.memory.capped);
        if (index.status == DYNSA_ERROR_FORMAT || index.status == DYNSA_ERROR_IO)
            index_report_damage(&text->index);
    }
    strings_release(reading);
    if (decoding(decoder)) {
        versions_trim(&text->versions, text->versions.limit);
        settle(text, decoder);
    }
    decoder_require(decoder, !text_is_damaged(text));
}
