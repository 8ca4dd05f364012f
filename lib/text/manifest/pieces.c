/* Lists of pieces in a manifest or a history.
 *
 * A blob costs a few microseconds at each opening, and holds its string's unused bytes too. So the
 * pieces of most short strings are saved as their bytes, and come back as one string. The bytes
 * that a later save has again are in chunks that it reuses. */
#include "text/manifest/manifest.h"

enum {
    /* A string is a blob if its pieces have this many bytes, or more bytes than the string. */
    LARGE_USE = TUNED(256 << 10, 100),
    /* Each save and opening reads all other bytes. If they are more than this, each string with a
     * table of line breaks is a blob. */
    MOST_COPIED = TUNED(8 << 20, 1000)
};

/* In place of a position: the piece is the next bytes of the list. */
enum { COPIED_PIECE = 0 };

struct blob_choice {
    const struct manifest_writer *writer;
    bool is_for_history;
    uint64_t copied;
    uint64_t least_use;
};

static void visit_current_pieces(const struct snapshot *snapshot, piece_visitor *visit,
                                 void *context) {
    rope_visit(snapshot->current.rope, 0, rope_length(snapshot->current.rope), visit, context);
}

static void visit_lost_pieces(const struct snapshot *snapshot, piece_visitor *visit,
                              void *context) {
    for (size_t i = 0; i < snapshot->block_count; i++)
        for (size_t j = 0; j < snapshot->blocks[i].log.lost_count; j++)
            visit(context, snapshot->blocks[i].log.lost[j].piece);
}

static bool is_blob(const struct plan *plan, const struct string *string) {
    return text_string_of_const(string)->saved.planned_by == plan->serial;
}

static void reset_use(void *context, struct piece piece) {
    (void)context;
    text_string_of(piece.string)->saved.used = 0;
}

static void count_use(void *context, struct piece piece) {
    (void)context;
    text_string_of(piece.string)->saved.used += piece.length;
}

static void list_if_worthwhile(void *context, struct piece piece) {
    struct blob_choice *choice = context;
    struct saved_string *saved = &text_string_of(piece.string)->saved;
    if (is_blob(choice->writer->plan, piece.string))
        return;
    if (saved->used < choice->least_use && saved->used <= piece.string->length) {
        choice->copied += piece.length;
        return;
    }
    manifest_list_string(choice->writer, piece.string);
    saved->is_for_history = choice->is_for_history;
}

static void list_strings_of(const struct manifest_writer *writer, bool history) {
    const struct snapshot *snapshot = writer->text->snapshot;
    void (*visit_all)(const struct snapshot *, piece_visitor *, void *) =
        history ? visit_lost_pieces : visit_current_pieces;
    /* A workspace keeps its manifest in memory, so its volumes put no bytes there. */
    struct blob_choice choice = {writer, history, 0, manifest_is_of_volume(writer) ? 0 : LARGE_USE};
    visit_all(snapshot, reset_use, NULL);
    visit_all(snapshot, count_use, NULL);
    visit_all(snapshot, list_if_worthwhile, &choice);
    choice.least_use = BREAK_BLOCK + 1;
    if (choice.copied > MOST_COPIED)
        visit_all(snapshot, list_if_worthwhile, &choice);
}

void manifest_list_pieces(struct manifest_writer *writer) {
    list_strings_of(writer, false);
    writer->entries.to = writer->history_entries.from = writer->plan->count;
    list_strings_of(writer, true);
    writer->history_entries.to = writer->plan->count;
}

struct piece_encoder piece_encoder_begin(const struct plan *plan, bool is_for_history) {
    return (struct piece_encoder){
        plan, is_for_history, {.memory = plan->memory}, {.memory = plan->memory}, 0};
}

static void list_copied_bytes(struct piece_encoder *pieces) {
    if (!pieces->unlisted)
        return;
    varint_encode(&pieces->entries, COPIED_PIECE);
    varint_encode(&pieces->entries, pieces->unlisted);
    pieces->unlisted = 0;
}

void piece_encoder_add(void *piece_encoder, struct piece piece) {
    struct piece_encoder *pieces = piece_encoder;
    if (is_blob(pieces->plan, piece.string) &&
        (pieces->is_for_history || !text_string_of(piece.string)->saved.is_for_history)) {
        list_copied_bytes(pieces);
        manifest_encode_piece(&pieces->entries, piece);
        return;
    }
    encoder_append(&pieces->bytes, string_bytes(piece.string, piece.offset, piece.length),
                   piece.length);
    pieces->unlisted += piece.length;
}

void piece_encoder_end(struct piece_encoder *pieces, struct encoder *out) {
    list_copied_bytes(pieces);
    varint_encode_bytes(out, pieces->bytes.bytes, pieces->bytes.length);
    encoder_append(out, pieces->entries.bytes, pieces->entries.length);
    out->failed |= pieces->bytes.failed || pieces->entries.failed;
    varint_free_encoder(&pieces->bytes);
    varint_free_encoder(&pieces->entries);
}

struct piece_decoder piece_decoder_begin(struct decoder *decoder, const struct string_table *table,
                                         const struct string_owner *owner) {
    struct piece_decoder pieces = {.decoder = decoder, .table = table, .owner = owner};
    pieces.bytes = varint_decode_bytes(decoder, &pieces.byte_count);
    return pieces;
}

static struct piece take_copied_bytes(struct piece_decoder *pieces) {
    if (!pieces->string || pieces->taken == pieces->string->length) {
        string_release(pieces->string);
        pieces->string = string_new(pieces->owner, pieces->bytes,
                                    (uint32_t)min_size(pieces->byte_count, STRING_MAX), false);
        pieces->taken = 0;
        if (!decoder_require_memory(pieces->decoder, pieces->string != NULL))
            return (struct piece){0};
    }
    const struct piece piece = {
        pieces->string, pieces->taken,
        (uint32_t)min_size(pieces->listed, pieces->string->length - pieces->taken)};
    pieces->taken += piece.length;
    pieces->bytes += piece.length;
    pieces->byte_count -= piece.length;
    pieces->listed -= piece.length;
    return piece;
}

struct piece piece_decoder_next(struct piece_decoder *pieces, uint64_t longest) {
    struct decoder *decoder = pieces->decoder;
    if (pieces->listed)
        return take_copied_bytes(pieces);
    const size_t most = longest < SIZE_MAX ? (size_t)longest : SIZE_MAX;
    const uint64_t position = varint_decode(decoder, UINT64_MAX);
    if (position != COPIED_PIECE) {
        const struct piece piece = manifest_decode_piece_at(pieces->table, decoder, position, most);
        const bool is_own = piece.string && piece.string->owner == pieces->owner;
        return decoder_require(decoder, is_own) ? piece : (struct piece){0};
    }
    pieces->listed = (size_t)varint_decode(decoder, min_size(most, pieces->byte_count));
    return decoder_require(decoder, pieces->listed > 0) ? take_copied_bytes(pieces)
                                                        : (struct piece){0};
}

void piece_decoder_end(struct piece_decoder *pieces) {
    decoder_require(pieces->decoder, !pieces->byte_count);
    string_release(pieces->string);
}

struct rope *manifest_decode_rope(struct manifest_reader *reader, size_t length) {
    struct decoder *decoder = reader->decoder;
    struct memory *memory = &reader->text->memory;
    struct rope_builder builder = {&reader->text->strings, false};
    struct piece_decoder pieces = {
        .decoder = decoder, .table = &reader->strings, .owner = builder.owner};
    struct piece *all = NULL;
    size_t count = 0;
    size_t capacity = 0;
    if (reader->file_reader->saved->header.format > 2)
        pieces = piece_decoder_begin(decoder, &reader->strings, builder.owner);
    while (length && decoder_is_ok(decoder)) {
        struct piece *grown = memory_grow(memory, all, &capacity, count + 1, sizeof *grown);
        if (!decoder_require_memory(decoder, grown != NULL))
            break;
        all = grown;
        all[count] = piece_decoder_next(&pieces, length);
        if (!all[count].string)
            break;
        (void)string_retain(all[count].string);
        length -= all[count++].length;
    }
    piece_decoder_end(&pieces);
    struct rope *rope = rope_of_pieces(&builder, all, decoder_is_ok(decoder) ? count : 0);
    decoder_require_memory(decoder, !builder.failed);
    for (size_t i = 0; i < count; i++)
        string_release(all[i].string);
    memory_free(memory, all, capacity, sizeof *all);
    return rope;
}
