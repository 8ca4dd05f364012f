/* A text's versions in its manifest, and reading a history that is kept apart at its first use. */
#include "text/manifest/manifest.h"

/* A history of up to this many bytes is a part of the manifest. */
enum { LONGEST_INNER_HISTORY = TUNED(4096, 60) };

enum { HISTORY_WITHIN, HISTORY_APART };

void manifest_encode_current(const struct manifest_writer *writer) {
    const struct snapshot *snapshot = writer->text->snapshot;
    const struct rope *rope = snapshot->current.rope;
    struct encoder *manifest = &writer->plan->manifest;
    struct piece_encoder pieces = piece_encoder_begin(writer->plan, false);
    varint_encode(manifest, rope_length(rope));
    rope_visit(rope, 0, rope_length(rope), piece_encoder_add, &pieces);
    piece_encoder_end(&pieces, manifest);
    varint_encode(manifest, snapshot->current.number);
    varint_encode(manifest, snapshot->next_number);
    varint_encode(manifest, snapshot->version_count);
}

void manifest_place_history(const struct manifest_writer *writer) {
    struct encoder *manifest = &writer->plan->manifest;
    struct encoder *history = &writer->plan->history;
    if (writer->is_alone && history->length > LONGEST_INNER_HISTORY) {
        const struct digest digest = checksum_digest(history->bytes, history->length);
        varint_encode(manifest, HISTORY_APART);
        varint_encode(manifest, digest.high);
        varint_encode(manifest, digest.low);
        return;
    }
    varint_encode(manifest, HISTORY_WITHIN);
    varint_encode_bytes(manifest, history->bytes, history->length);
    history->length = 0;
}

/* A history starts with the table of the strings that only it uses. After a failure the reader's
 * strings and the versions are as before. */
static dynsa_status decode_history(const struct manifest_reader *reader, const uint8_t *bytes,
                                   size_t length) {
    struct memory *memory = &reader->text->memory;
    struct decoder decoder = {bytes, bytes + length, DYNSA_OK};
    struct manifest_reader own = *reader;
    struct string_table *table = &own.strings;
    own.decoder = &decoder;
    *table = (struct string_table){0};
    table->at =
        memory_grow(memory, NULL, &table->capacity, reader->strings.count, sizeof(struct string *));
    if (!table->at)
        return DYNSA_ERROR_MEMORY;
    for (; table->count < reader->strings.count; table->count++)
        table->at[table->count] = string_retain(reader->strings.at[table->count]);
    manifest_decode_strings(&own, false);
    if (table->count > reader->strings.count)
        string_table_sort(table);
    manifest_decode_log(&reader->text->versions, table, &decoder);
    string_table_release(table, memory);
    return decoder.status;
}

/* The digest shows a history that has been written over since the file was opened. */
static dynsa_status read_history_apart(const struct manifest_reader *reader, struct digest wanted) {
    struct file_reader *file_reader = reader->file_reader;
    const dynsa_status status = file_reader_read_history(file_reader);
    if (status != DYNSA_OK)
        return status;
    const size_t length = file_reader->saved->history_length;
    const struct digest digest = checksum_digest(file_reader->history, length);
    if (digest.high != wanted.high || digest.low != wanted.low)
        return DYNSA_ERROR_FORMAT;
    return decode_history(reader, file_reader->history, length);
}

struct history_in_file {
    struct unread_history unread;
    struct string_table strings;
    struct digest digest;
};

static void end_history_in_file(struct unread_history *unread) {
    struct history_in_file *history = CONTAINER_OF(unread, struct history_in_file, unread);
    dynsa_text *text = unread->text;
    string_table_release(&history->strings, &text->memory);
    memory_free(&text->memory, history, 1, sizeof *history);
    saved_file_release_lazy(&text->saved, &text->memory);
    atomic_store(&text->unread, NULL);
}

static dynsa_status read_history_in_file(struct unread_history *unread) {
    const struct history_in_file *history = CONTAINER_OF(unread, struct history_in_file, unread);
    dynsa_text *text = unread->text;
    const size_t chunks = text->saved.chunks.count;
    struct file_reader file_reader;
    uint64_t room = text->saved.header.end;
    const struct manifest_reader reader = {text,  &file_reader, NULL,
                                           false, &room,        history->strings};
    const dynsa_status status = file_reader_resume(&file_reader, &text->saved, &text->memory)
                                    ? read_history_apart(&reader, history->digest)
                                    : DYNSA_ERROR_MEMORY;
    file_reader_end(&file_reader);
    if (status == DYNSA_OK)
        end_history_in_file(unread);
    else
        text->saved.chunks.count = chunks;
    return status;
}

static void decode_history_apart(struct manifest_reader *reader) {
    dynsa_text *text = reader->text;
    struct decoder *decoder = reader->decoder;
    struct digest digest = {varint_decode(decoder, UINT64_MAX), 0};
    digest.low = varint_decode(decoder, UINT64_MAX);
    if (!decoder_require(decoder, reader->file_reader->saved == &text->saved))
        return;
    if (reader->whole || versions_exceed_limit(&text->versions)) {
        decoder_set_status(decoder, read_history_apart(reader, digest));
        return;
    }
    struct history_in_file *history = memory_alloc(&text->memory, 1, sizeof *history);
    if (!decoder_require_memory(decoder, history != NULL))
        return;
    *history = (struct history_in_file){{text, read_history_in_file, end_history_in_file},
                                        .digest = digest};
    text->saved.lazy->users++;
    atomic_store(&text->unread, &history->unread);
}

void manifest_decode_versions(struct manifest_reader *reader) {
    dynsa_text *text = reader->text;
    struct versions *versions = &text->versions;
    struct decoder *decoder = reader->decoder;
    text->rope = manifest_decode_rope(reader, (size_t)varint_decode(decoder, DYNSA_TEXT_LIMIT));
    versions->now =
        (struct version_rope){varint_decode(decoder, INT64_MAX), rope_retain(text->rope)};
    versions->next_number = varint_decode(decoder, INT64_MAX);
    versions->count = (size_t)varint_decode(decoder, SIZE_MAX);
    decoder_require(decoder, versions->count > 0);
    if (varint_decode(decoder, HISTORY_APART) == HISTORY_APART) {
        decode_history_apart(reader);
        return;
    }
    size_t length = 0;
    const uint8_t *bytes = varint_decode_bytes(decoder, &length);
    if (decoder_is_ok(decoder))
        decoder_set_status(decoder, decode_history(reader, bytes, length));
}

void manifest_hand_over_strings(struct manifest_reader *reader) {
    struct unread_history *unread = atomic_load(&reader->text->unread);
    struct string_table *table = &reader->strings;
    if (!unread) {
        string_table_release(table, &reader->text->memory);
        return;
    }
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++)
        if (table->at[i]->owner == &reader->text->strings)
            table->at[kept++] = table->at[i];
        else
            string_release(table->at[i]); /* a bridge, which no history has */
    table->count = kept;
    CONTAINER_OF(unread, struct history_in_file, unread)->strings = *table;
    *table = (struct string_table){0};
}
