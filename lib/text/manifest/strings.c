/* The table of a text's strings, and pieces of them. */
#include "base/heapsort.h"
#include "text/manifest/manifest.h"

static bool lies_before(const void *first, const void *second) {
    return (*(struct string *const *)first)->address.position <
           (*(struct string *const *)second)->address.position;
}

static bool has_table(uint32_t length, uint32_t block) {
    return length > block;
}

static void string_encode(struct encoder *encoder, const struct string *string, bool bridge) {
    encode(encoder, string->address.position);
    encode(encoder, string->length);
    encode(encoder, bridge);
    if (!bridge && has_table(string->length, BREAK_BLOCK))
        for (size_t block = 0; block < string->length / BREAK_BLOCK; block++)
            encode(encoder, string->breaks[block + 1] - string->breaks[block]);
}

void strings_encode(const struct writing *writing) {
    struct plan *plan = writing->plan;
    const size_t most = writing->end - writing->first;
    struct string_table table = {memory_alloc(plan->memory, most, sizeof(struct string *)), 0,
                                 most};
    plan->manifest.failed |= !table.at;
    for (size_t i = writing->first; table.at && i < writing->end; i++)
        if (plan->entries[i].string)
            table.at[table.count++] = plan->entries[i].string;
    heapsort_items(table.at, table.count, sizeof(struct string *), lies_before);
    encode(&plan->manifest, BREAK_BLOCK);
    encode(&plan->manifest, table.count);
    for (size_t i = 0; i < table.count; i++)
        string_encode(&plan->manifest, table.at[i],
                      cover_is_bridge(&writing->text->index.cover, table.at[i]));
    memory_free(plan->memory, table.at, most, sizeof(struct string *));
}

bool blob_admit(struct reading *reading, struct decoder *decoder, uint64_t position,
                uint64_t length) {
    if (!decoder_require(decoder, length <= *reading->room &&
                                      opening_has_blob(reading->opening, position, length)))
        return false;
    *reading->room -= length;
    return true;
}

/* A table with blocks of another size is passed over, and the bytes are counted. */
static void read_breaks(struct decoder *decoder, struct string *string, uint32_t block) {
    const size_t count = has_table(string->length, block) ? string->length / block : 0;
    if (count && block == BREAK_BLOCK && string->checker)
        decode_sums(decoder, block, string->breaks, count);
    else
        for (size_t i = 0; i < count; i++)
            (void)decode(decoder, block);
    if (block != BREAK_BLOCK && !string->buffer) {
        (void)string_bytes(string, 0, string->length);
        string_tabulate(string, 0, string->length);
    }
}

/* The copy is checked, and not the mapping, which may change meanwhile. Null after a failure that
 * is noted, or without memory. */
static struct string *copy_string(struct reading *reading, struct memory *memory, uint64_t position,
                                  uint32_t length, bool *intact) {
    struct blob blob;
    if (!decoder_note(reading->decoder, opening_blob(reading->opening, position, length, &blob)))
        return NULL;
    struct string *string = string_new(memory, blob.bytes, length, false);
    *intact = true;
    for (size_t block = 0; string && *intact && block < blocks_in(length, blob.block_bits); block++)
        *intact = blob_has_block(blob, block, string->bytes + (block << blob.block_bits));
    return string;
}

static struct string *map_string(struct reading *reading, uint64_t position, uint32_t length) {
    dynsa_text *text = reading->text;
    struct blob_checker *checker = NULL;
    if (!decoder_note(reading->decoder, opening_checker(reading->opening, &text->memory, position,
                                                        length, &text->damaged, &checker)))
        return NULL;
    struct string *string = string_borrow(&text->memory, checker->blob.bytes, length);
    if (string)
        string->checker = checker;
    else
        checker_free(&text->memory, checker);
    text->maps_bytes = true;
    return string;
}

/* One that is too short for a table of breaks is copied, which costs less than a checker. */
static struct string *read_string(struct reading *reading, uint64_t position, uint32_t length,
                                  uint32_t block) {
    bool intact = true;
    struct string *string =
        reading->whole || length <= BREAK_BLOCK
            ? copy_string(reading, &reading->text->memory, position, length, &intact)
            : map_string(reading, position, length);
    if (decoder_got(reading->decoder, string != NULL) && decoder_require(reading->decoder, intact))
        read_breaks(reading->decoder, string, block);
    return string;
}

/* A bridge may outlive the mapped segment that it came with, so it is always copied. One that the
 * index's limit has no room for is left out, and all segments with it. */
static struct string *read_bridge(struct reading *reading, uint64_t position, uint32_t length) {
    struct index *index = &reading->text->index;
    bool intact = true;
    index->memory.capped = false;
    struct string *string = copy_string(reading, &index->memory, position, length, &intact);
    decoder_got(reading->decoder, string || index->memory.capped);
    index->limited |= !string;
    if (!intact)
        index_report_damage(index);
    return string;
}

void strings_decode(struct reading *reading) {
    struct decoder *decoder = reading->decoder;
    struct string_table *table = &reading->strings;
    const uint32_t block = (uint32_t)decode(decoder, UINT16_MAX);
    const size_t count = decode_count(decoder);
    if (!decoder_require(decoder, block >= 16))
        return;
    for (uint64_t i = 0, end = 0; i < count && decoding(decoder); i++) {
        const uint64_t position = decode(decoder, UINT64_MAX);
        const uint32_t length = (uint32_t)decode(decoder, INT32_MAX);
        const bool bridge = decode(decoder, 1);
        if (!decoder_require(decoder, position >= end) ||
            !blob_admit(reading, decoder, position, length))
            return;
        struct string **grown = memory_grow(&reading->text->memory, table->at, &table->capacity,
                                            table->count + 1, sizeof(struct string *));
        if (!decoder_got(decoder, grown != NULL))
            return;
        table->at = grown;
        struct string *string = bridge ? read_bridge(reading, position, length)
                                       : read_string(reading, position, length, block);
        if (string) {
            string->address = (struct address){reading->opening->store->header.nonce, position};
            table->at[table->count++] = string;
        }
        end = position + length;
    }
}

void strings_release(struct reading *reading) {
    struct string_table *table = &reading->strings;
    for (size_t i = 0; i < table->count; i++)
        string_release(table->at[i]);
    memory_free(&reading->text->memory, table->at, table->capacity, sizeof(struct string *));
    *table = (struct string_table){0};
}

void piece_encode(struct encoder *encoder, struct piece piece) {
    encode(encoder, piece.string->address.position + piece.offset);
    encode(encoder, piece.length);
}

struct piece piece_decode(const struct reading *reading, struct decoder *decoder, size_t longest) {
    const struct string_table *table = &reading->strings;
    const uint64_t position = decode(decoder, UINT64_MAX);
    const uint32_t length = (uint32_t)decode(decoder, min_size(longest, INT32_MAX));
    if (!decoder_require(decoder, length && table->count))
        return (struct piece){0};
    size_t at = 0;
    for (size_t count = table->count; count > 1; count -= count / 2)
        at += table->at[at + count / 2]->address.position <= position ? count / 2 : 0;
    struct string *string = table->at[at];
    const uint64_t offset = position - string->address.position;
    if (!decoder_require(decoder, offset < string->length && length <= string->length - offset))
        return (struct piece){0};
    return (struct piece){string, (uint32_t)offset, length};
}
