/* The table of a text's strings, and pieces of them. */
#include "base/heapsort.h"
#include "text/manifest/manifest.h"

static uint64_t position_of(const struct string *string) {
    return text_string_of_const(string)->saved.address.position;
}

static bool is_bridge(const struct manifest_writer *writer, struct string *string) {
    return cover_is_bridge(&writer->text->index.cover, indexed_string_of(string));
}

void manifest_list_string(const struct manifest_writer *writer, struct string *string) {
    plan_add_string(writer->plan, string, &text_string_of(string)->saved,
                    !is_bridge(writer, string));
}

static bool lies_before(const void *first, const void *second) {
    return position_of(*(struct string *const *)first) <
           position_of(*(struct string *const *)second);
}

static bool has_table(uint32_t length, uint32_t block) {
    return length > block;
}

/* Writes how many blocks are counted. Then, by turns, how many consecutive ones have no surplus,
 * and the surplus of the next. */
static void encode_surplus(struct encoder *encoder, const struct string *string, size_t count) {
    size_t plain = 0;
    varint_encode(encoder, count);
    for (size_t block = 0; block < count; block++) {
        const struct surplus own = surplus_minus(surplus_before_block(string, block + 1),
                                                 surplus_before_block(string, block));
        plain += !own.bytes;
        if (own.bytes || block + 1 == count)
            varint_encode(encoder, plain);
        if (own.bytes) {
            varint_encode(encoder, own.bytes);
            varint_encode(encoder, own.pairs);
            plain = 0;
        }
    }
}

static void string_encode(const struct manifest_writer *writer, struct string *string,
                          struct encoder *encoder) {
    const bool bridge = is_bridge(writer, string);
    varint_encode(encoder, position_of(string));
    varint_encode(encoder, string->length);
    varint_encode(encoder, bridge);
    if (!bridge && has_table(string->length, BREAK_BLOCK))
        for (size_t block = 0; block < string->length / BREAK_BLOCK; block++)
            varint_encode(encoder, string->breaks[block + 1] - string->breaks[block]);
    if (!bridge && has_table(string->length, SURPLUS_BLOCK))
        encode_surplus(encoder, string,
                       writer->with_surplus ? atomic_load(&string->surplus->counted) : 0);
}

void string_table_sort(struct string_table *table) {
    heapsort_items(table->at, table->count, sizeof(struct string *), lies_before);
}

void manifest_encode_strings(const struct manifest_writer *writer, struct range entries,
                             struct encoder *encoder) {
    struct plan *plan = writer->plan;
    const size_t most = entries.to - entries.from;
    struct string_table table = {memory_alloc(plan->memory, most, sizeof(struct string *)), 0,
                                 most};
    encoder->failed |= !table.at;
    for (size_t i = entries.from; table.at && i < entries.to; i++)
        if (plan->entries[i].string)
            table.at[table.count++] = plan->entries[i].string;
    string_table_sort(&table);
    varint_encode(encoder, BREAK_BLOCK);
    varint_encode(encoder, SURPLUS_BLOCK);
    varint_encode(encoder, table.count);
    for (size_t i = 0; i < table.count; i++)
        string_encode(writer, table.at[i], encoder);
    memory_free(plan->memory, table.at, most, sizeof(struct string *));
}

bool manifest_admit_blob(struct manifest_reader *reader, struct decoder *decoder, uint64_t position,
                         uint64_t length) {
    if (!decoder_require(decoder, length <= *reader->room &&
                                      file_reader_has_blob(reader->file_reader, position, length)))
        return false;
    *reader->room -= length;
    return true;
}

/* Reads a string's table of line breaks. One that was made with another block size is skipped, and
 * the breaks are counted from the bytes. */
static void read_breaks(struct decoder *decoder, struct string *string, uint32_t block) {
    const size_t count = has_table(string->length, block) ? string->length / block : 0;
    if (count && block == BREAK_BLOCK && string->checker)
        varint_decode_sums(decoder, block, string->breaks, count);
    else
        for (size_t i = 0; i < count; i++)
            (void)varint_decode(decoder, block);
    if (block != BREAK_BLOCK && !string->buffer) {
        (void)string_bytes(string, 0, string->length);
        string_tabulate(string, 0, string->length);
    }
}

/* Reads a string's table of surplus. It is skipped if the string was copied, and so has its own, or
 * if it was made with another block size. */
static void read_surplus(struct decoder *decoder, const struct string *string, uint32_t block) {
    const size_t count = (size_t)varint_decode(decoder, string->length / block);
    struct surplus_table *table =
        block == SURPLUS_BLOCK && string->checker ? string->surplus : NULL;
    struct surplus total = {0, 0};
    for (size_t done = 0; done < count && decoder_is_ok(decoder);) {
        const size_t end = done + (size_t)varint_decode(decoder, count - done);
        while (table && done < end)
            surplus_table_set(table, ++done, total);
        if (end == count)
            return;
        total.bytes += (size_t)varint_decode(decoder, block);
        total.pairs += (size_t)varint_decode(decoder, block);
        done = end + 1;
        if (table)
            surplus_table_set(table, done, total);
    }
}

/* Copies a string out of the file. Errors: IO, FORMAT, MEMORY; only with the last is it null. */
static struct string *copy_string(struct manifest_reader *reader, const struct string_owner *owner,
                                  uint64_t position, uint32_t length, dynsa_status *status) {
    struct string *string = string_reserve(owner, length);
    if (!string) {
        *status = DYNSA_ERROR_MEMORY;
        return NULL;
    }
    *status = file_reader_copy_blob(reader->file_reader, position, length, string->buffer);
    if (*status != DYNSA_OK)
        memset(string->buffer, 0, length);
    string_tabulate(string, 0, length);
    return string;
}

static struct string *open_string(struct manifest_reader *reader, uint64_t position,
                                  uint32_t length) {
    dynsa_text *text = reader->text;
    struct blob_checker *checker = NULL;
    if (!decoder_set_status(reader->decoder,
                            file_reader_checker(reader->file_reader, &text->memory, position,
                                                length, &text->damaged, &checker)))
        return NULL;
    struct string *string = string_borrow(&text->strings, checker->bytes, length);
    if (string)
        string->checker = checker;
    else
        checker_free(&text->memory, checker);
    return string;
}

/* The sizes of the blocks in a file's tables. A file of format 1 has no tables of surplus, and then
 * that size is 0. */
struct table_blocks {
    uint32_t breaks, surplus;
};

/* A string that is too short for a table of breaks is copied, which costs less than a checker. */
static struct string *read_string(struct manifest_reader *reader, uint64_t position,
                                  uint32_t length, struct table_blocks blocks) {
    dynsa_status status = DYNSA_OK;
    struct string *string =
        reader->whole || length <= BREAK_BLOCK
            ? copy_string(reader, &reader->text->strings, position, length, &status)
            : open_string(reader, position, length);
    if (!decoder_require_memory(reader->decoder, string != NULL) ||
        !decoder_set_status(reader->decoder, status))
        return string;
    read_breaks(reader->decoder, string, blocks.breaks);
    if (blocks.surplus && has_table(length, blocks.surplus))
        read_surplus(reader->decoder, string, blocks.surplus);
    return string;
}

/* A bridge may outlive the stored segment that it came with, so it is always copied. One that the
 * index's limit has no room for is left out, and all segments with it. */
static struct string *read_bridge(struct manifest_reader *reader, uint64_t position,
                                  uint32_t length) {
    struct index *index = &reader->text->index;
    dynsa_status status = DYNSA_OK;
    index->memory.capped = false;
    struct string *string = copy_string(reader, &index->bridges, position, length, &status);
    decoder_require_memory(reader->decoder, string || index->memory.capped);
    index->limited |= !string;
    if (string && status != DYNSA_OK)
        index_report_damage(index);
    return string;
}

void manifest_decode_strings(struct manifest_reader *reader, bool may_have_bridges) {
    struct decoder *decoder = reader->decoder;
    struct string_table *table = &reader->strings;
    struct table_blocks blocks = {(uint32_t)varint_decode(decoder, UINT16_MAX), 0};
    if (reader->file_reader->saved->header.format > 1)
        blocks.surplus = (uint32_t)varint_decode(decoder, UINT16_MAX);
    const size_t count = varint_decode_count(decoder);
    if (!decoder_require(decoder, blocks.breaks >= 16))
        return;
    for (uint64_t i = 0, end = 0; i < count && decoder_is_ok(decoder); i++) {
        const uint64_t position = varint_decode(decoder, UINT64_MAX);
        const uint32_t length = (uint32_t)varint_decode(decoder, INT32_MAX);
        const bool bridge = varint_decode(decoder, may_have_bridges);
        if (!decoder_require(decoder, position >= end) ||
            !manifest_admit_blob(reader, decoder, position, length))
            return;
        struct string **grown = memory_grow(&reader->text->memory, table->at, &table->capacity,
                                            table->count + 1, sizeof(struct string *));
        if (!decoder_require_memory(decoder, grown != NULL))
            return;
        table->at = grown;
        struct string *string = bridge ? read_bridge(reader, position, length)
                                       : read_string(reader, position, length, blocks);
        if (string) {
            text_string_of(string)->saved.address =
                (struct address){reader->file_reader->saved->header.nonce, position};
            table->at[table->count++] = string;
        }
        end = position + length;
    }
}

void string_table_release(struct string_table *table, struct memory *memory) {
    for (size_t i = 0; i < table->count; i++)
        string_release(table->at[i]);
    memory_free(memory, table->at, table->capacity, sizeof(struct string *));
    *table = (struct string_table){0};
}

void manifest_encode_piece(struct encoder *encoder, struct piece piece) {
    ASSERT(position_of(piece.string) >= FIRST_BLOB);
    varint_encode(encoder, position_of(piece.string) + piece.offset);
    varint_encode(encoder, piece.length);
}

struct piece manifest_decode_piece(const struct string_table *table, struct decoder *decoder,
                                   size_t longest) {
    return manifest_decode_piece_at(table, decoder, varint_decode(decoder, UINT64_MAX), longest);
}

struct piece manifest_decode_piece_at(const struct string_table *table, struct decoder *decoder,
                                      uint64_t position, size_t longest) {
    const uint32_t length = (uint32_t)varint_decode(decoder, min_size(longest, INT32_MAX));
    if (!decoder_require(decoder, length && table->count))
        return (struct piece){0};
    size_t at = 0;
    for (size_t count = table->count; count > 1; count -= count / 2)
        at += position_of(table->at[at + count / 2]) <= position ? count / 2 : 0;
    struct string *string = table->at[at];
    const uint64_t offset = position - position_of(string);
    if (!decoder_require(decoder, offset < string->length && length <= string->length - offset))
        return (struct piece){0};
    return (struct piece){string, (uint32_t)offset, length};
}
