#include "text/manifest/manifest.h"

#include <dynsa/save.h>

/* So few unindexed positions are indexed on opening, so that a text that was saved fully indexed
 * opens so. */
enum { MOST_INDEXED_ON_OPENING = TUNED(256, 20), MOST_STEPS = 64 };

bool manifest_writer_begin(struct manifest_writer *writer, dynsa_text *text, struct plan *plan,
                           unsigned flags) {
    *writer = (struct manifest_writer){.text = text, .plan = plan, .with_surplus = true};
    manifest_choose_segments(writer, flags);
    return snapshot_begin(text);
}

static void next_stage(struct manifest_writer *writer) {
    writer->stage++;
    writer->cursor = 0;
}

bool manifest_list_blobs(struct manifest_writer *writer) {
    ASSERT(writer->stage < ENCODING_STRINGS);
    if (writer->stage == LISTING_CURRENT) {
        /* First, since the next keystroke would wait for it. */
        snapshot_copy(writer->text->snapshot, SPANS);
        snapshot_copy(writer->text->snapshot, STEPS);
        writer->first = writer->plan->count;
        manifest_list_current(writer);
        next_stage(writer);
    } else if (!manifest_list_steps(writer)) {
        manifest_list_segments(writer);
        writer->end = writer->plan->count;
        next_stage(writer);
    }
    return writer->stage < ENCODING_STRINGS;
}

static void encode_index(const struct manifest_writer *writer) {
    struct encoder *manifest = &writer->plan->manifest;
    struct encoder index = {.memory = manifest->memory};
    manifest_encode_segments(writer, &index);
    varint_encode_bytes(manifest, index.bytes, index.length);
    manifest->failed |= index.failed;
    varint_free_encoder(&index);
}

bool manifest_encode(struct manifest_writer *writer) {
    ASSERT(writer->stage >= ENCODING_STRINGS && writer->stage < WRITTEN);
    const struct snapshot *snapshot = writer->text->snapshot;
    if (writer->stage == ENCODING_STRINGS) {
        varint_encode_bytes(&writer->plan->manifest, snapshot->note, snapshot->note_length);
        manifest_encode_strings(writer);
        next_stage(writer);
    } else if (writer->stage == ENCODING_VERSIONS) {
        if (!manifest_encode_versions(writer))
            next_stage(writer);
    } else if (!manifest_encode_steps(writer)) {
        encode_index(writer);
        next_stage(writer);
    }
    return writer->stage < WRITTEN;
}

static void index_small_gaps(dynsa_text *text, struct decoder *decoder) {
    const struct cover *cover = &text->index.cover;
    if (cover_total(cover, UNINDEXED) > MOST_INDEXED_ON_OPENING || cover->stale_count ||
        text->deletions.unrecorded_count)
        return;
    dynsa_status status = DYNSA_OK;
    for (unsigned i = 0; i < MOST_STEPS && status == DYNSA_OK && !text_is_damaged(text); i++)
        status = text_index_step(text);
    decoder_require_memory(decoder, status != DYNSA_ERROR_MEMORY);
}

void manifest_decode(struct manifest_reader *reader) {
    ASSERT(reader->text->versions.count == 0);
    dynsa_text *text = reader->text;
    struct decoder *decoder = reader->decoder;
    size_t length = 0;
    text->opened_from = reader->file_reader->saved;
    const uint8_t *bytes = varint_decode_bytes(decoder, &length);
    if (decoder_require(decoder, length <= DYNSA_NOTE_LIMIT))
        decoder_require_memory(decoder, dynsa_text_set_note(text, bytes, length) == DYNSA_OK);
    manifest_decode_strings(reader);
    manifest_decode_versions(reader);
    bytes = varint_decode_bytes(decoder, &length);
    if (decoder_is_ok(decoder)) {
        struct decoder index = {bytes, bytes + length, DYNSA_OK};
        cover_edit(&text->index.cover, 0, 0, rope_length(text->rope));
        manifest_decode_segments(reader, &index);
        decoder_require_memory(decoder,
                               index.status != DYNSA_ERROR_MEMORY || text->index.memory.capped);
        if (index.status == DYNSA_ERROR_FORMAT || index.status == DYNSA_ERROR_IO)
            index_report_damage(&text->index);
    }
    manifest_release_strings(reader);
    if (decoder_is_ok(decoder)) {
        versions_trim(&text->versions, text->versions.limit);
        index_small_gaps(text, decoder);
    }
    decoder_set_status(decoder, text_status(text));
}
