#include "text/manifest/manifest.h"

#include <dynsa/save.h>

/* An opening indexes up to this many positions, so that a text that was saved fully indexed is
 * fully indexed again. */
enum { MOST_INDEXED_ON_OPENING = TUNED(256, 20), MOST_STEPS = 64 };

bool manifest_writer_begin(struct manifest_writer *writer, dynsa_text *text, struct plan *plan,
                           unsigned flags) {
    *writer = (struct manifest_writer){
        .text = text, .plan = plan, .with_surplus = true, .is_alone = plan->saved == &text->saved};
    manifest_choose_segments(writer, flags);
    return snapshot_begin(text);
}

void manifest_list_blobs(struct manifest_writer *writer) {
    ASSERT(writer->stage == LISTING_BLOBS);
    snapshot_copy_spans(writer->text->snapshot); /* first, since the next keystroke waits for it */
    writer->entries.from = writer->plan->count;
    manifest_list_segments(writer);
    manifest_list_pieces(writer);
    writer->stage++;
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
    ASSERT(writer->stage > LISTING_BLOBS && writer->stage < WRITTEN);
    const struct snapshot *snapshot = writer->text->snapshot;
    if (writer->stage == ENCODING_HISTORY && manifest_encode_log(writer))
        return true;
    if (writer->stage == ENCODING_TEXT) {
        varint_encode_bytes(&writer->plan->manifest, snapshot->note, snapshot->note_length);
        manifest_encode_strings(writer, writer->entries, &writer->plan->manifest);
        manifest_encode_current(writer);
        manifest_encode_strings(writer, writer->history_entries, &writer->plan->history);
    } else if (writer->stage == ENCODING_INDEX) {
        manifest_place_history(writer);
        encode_index(writer);
        writer->plan->damaged |= text_is_damaged(writer->text);
    }
    writer->stage++;
    return writer->stage < WRITTEN;
}

static void index_small_gaps(dynsa_text *text, struct decoder *decoder) {
    const struct cover *cover = &text->index.cover;
    if (cover_total(cover, UNINDEXED) > MOST_INDEXED_ON_OPENING || cover->stale_count ||
        text->versions.count > 1)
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
    manifest_decode_strings(reader, true);
    if (reader->file_reader->saved->header.format > 2)
        manifest_decode_versions(reader);
    else
        manifest_convert_versions(reader);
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
    manifest_hand_over_strings(reader);
    if (decoder_is_ok(decoder) && !atomic_load(&text->unread)) {
        versions_trim(&text->versions);
        index_small_gaps(text, decoder);
    }
    decoder_set_status(decoder, text_status(text));
}
