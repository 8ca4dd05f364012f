/* Opening an index of files. docs/format.md describes its manifest. */
#include "file_index/file_index.h"

#include "base/bytes.h"
#include "base/options.h"
#include "buffer/unicode/unicode.h"

/* Raise FILTER_FORMAT with any change to the grams, their rows or the layout. */
enum { FILTER_FORMAT = 1, TAG_BYTES = 8 };

void file_index_encode(struct encoder *manifest, const struct shard *shards, size_t shard_count,
                       const struct indexed_file *files, size_t file_count) {
    varint_encode(manifest, FILTER_FORMAT);
    varint_encode(manifest, COLUMN_ROWS);
    varint_encode(manifest, unicode_version());
    varint_encode(manifest, shard_count);
    for (size_t i = 0; i < shard_count; i++) {
        varint_encode(manifest, shards[i].address.position);
        varint_encode(manifest, shards[i].columns);
    }
    varint_encode(manifest, file_count);
    for (size_t i = 0; i < file_count; i++) {
        const struct indexed_file *own = &files[i];
        uint8_t tag[TAG_BYTES];
        store_word(tag, own->file.tag);
        varint_encode_bytes(manifest, own->file.name, strlen(own->file.name) + 1);
        encoder_append(manifest, tag, sizeof tag);
        varint_encode(manifest, own->file.length);
        if (!own->file.length)
            continue;
        varint_encode(manifest, own->shard);
        varint_encode(manifest, own->first);
        varint_encode(manifest, own->columns);
    }
}

/* Shards that overlap could take much memory, so together they must fit in the file. */
static void decode_shards(dynsa_file_index *index, struct file_reader *reader,
                          struct decoder *decoder) {
    const size_t count = varint_decode_count(decoder);
    uint64_t total = 0;
    index->shards = memory_alloc_zeroed(&index->memory, count, sizeof *index->shards);
    if (index->shards)
        index->shard_count = count;
    decoder_require_memory(decoder, index->shards != NULL);
    for (size_t i = 0; i < index->shard_count && decoder_is_ok(decoder); i++) {
        struct shard *shard = &index->shards[i];
        const uint64_t position = varint_decode(decoder, UINT64_MAX);
        shard->address = (struct address){index->saved.header.nonce, position};
        shard->columns = (size_t)varint_decode(decoder, SHARD_COLUMNS);
        total += shard_length(shard);
        if (decoder_require(decoder,
                            total <= index->saved.header.end &&
                                file_reader_has_blob(reader, position, shard_length(shard))))
            decoder_set_status(decoder, file_reader_checker(reader, &index->memory, position,
                                                            shard_length(shard), &index->damaged,
                                                            &shard->checker));
    }
}

/* `used` counts the columns of each shard that files have so far. */
static void decode_file_columns(const dynsa_file_index *index, struct decoder *decoder,
                                size_t *used, struct indexed_file *own) {
    own->shard = (uint32_t)varint_decode(decoder, UINT32_MAX);
    if (!decoder_require(decoder, own->shard < index->shard_count))
        return;
    const size_t columns = index->shards[own->shard].columns;
    own->first = (uint32_t)varint_decode(decoder, columns);
    own->columns = (uint32_t)varint_decode(decoder, columns - own->first);
    used[own->shard] += own->columns;
    decoder_require(decoder, own->columns && used[own->shard] <= columns);
}

static void decode_indexed_file(const dynsa_file_index *index, struct decoder *decoder,
                                size_t *used, struct indexed_file *own) {
    size_t size = 0;
    const uint8_t *name = varint_decode_bytes(decoder, &size);
    if (!decoder_require(decoder,
                         size && !name[size - 1] && decoder->end - decoder->at >= TAG_BYTES))
        return;
    *own =
        (struct indexed_file){.file = {.name = (const char *)name, .tag = load_word(decoder->at)}};
    decoder->at += TAG_BYTES;
    own->file.length = (size_t)varint_decode(decoder, DYNSA_INDEXED_FILE_LIMIT);
    if (own->file.length)
        decode_file_columns(index, decoder, used, own);
}

static void decode_indexed_files(dynsa_file_index *index, struct decoder *decoder) {
    const size_t count =
        (size_t)varint_decode(decoder, (uint64_t)(decoder->end - decoder->at) / TAG_BYTES);
    size_t *used = memory_alloc_zeroed(&index->memory, index->shard_count, sizeof *used);
    index->files = memory_alloc(&index->memory, count, sizeof *index->files);
    if (index->files)
        index->file_count = count;
    decoder_require_memory(decoder, used && index->files);
    for (size_t i = 0; used && i < index->file_count && decoder_is_ok(decoder); i++)
        decode_indexed_file(index, decoder, used, &index->files[i]);
    memory_free(&index->memory, used, index->shard_count, sizeof *used);
}

static dynsa_status decode_file_index(dynsa_file_index *index, struct file_reader *reader) {
    index->manifest = reader->manifest;
    index->manifest_length = index->saved.manifest_length;
    reader->manifest = NULL;
    struct decoder decoder = {index->manifest, index->manifest + index->manifest_length, DYNSA_OK};
    decoder_require(&decoder, varint_decode(&decoder, UINT32_MAX) == FILTER_FORMAT);
    decoder_require(&decoder, varint_decode(&decoder, UINT32_MAX) == COLUMN_ROWS);
    decoder_require(&decoder, varint_decode(&decoder, UINT32_MAX) == unicode_version());
    decode_shards(index, reader, &decoder);
    decode_indexed_files(index, &decoder);
    decoder_require(&decoder, decoder.at == decoder.end);
    return decoder.status;
}

dynsa_file_index *file_index_new_empty(dynsa_allocator allocator) {
    struct memory memory = memory_open(allocator);
    dynsa_file_index *index = memory_alloc_zeroed(&memory, 1, sizeof *index);
    if (index) {
        index->memory = memory;
        atomic_init(&index->damaged, false);
    }
    return index;
}

dynsa_status file_index_open(dynsa_allocator allocator, const char *path, bool may_be_saved,
                             dynsa_file_index **out) {
    dynsa_file_index *index = file_index_new_empty(allocator);
    if (!index)
        return DYNSA_ERROR_MEMORY;
    index->saved.is_read_only = !may_be_saved;
    struct file_reader reader;
    dynsa_status status =
        file_reader_begin(&reader, &index->saved, &index->memory, path, A_FILE_INDEX, true);
    if (status == DYNSA_OK)
        status = decode_file_index(index, &reader);
    file_reader_end(&reader);
    if (status == DYNSA_OK)
        *out = index;
    else
        dynsa_file_index_free(index);
    return status;
}

dynsa_status dynsa_file_index_open(const dynsa_options *options, const char *path,
                                   dynsa_file_index **out) {
    dynsa_options settings;
    if (!path || !out || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    return file_index_open(settings.allocator, path, false, out);
}

void dynsa_file_index_free(dynsa_file_index *index) {
    if (!index)
        return;
    const int error = errno;
    struct memory *memory = &index->memory;
    for (size_t i = 0; i < index->shard_count; i++)
        checker_free(memory, index->shards[i].checker);
    memory_free(memory, index->shards, index->shard_count, sizeof *index->shards);
    memory_free(memory, index->files, index->file_count, sizeof *index->files);
    memory_free(memory, index->manifest, index->manifest_length, 1);
    saved_file_free(&index->saved, memory);
    memory_free(memory, index, 1, sizeof *index);
    errno = error;
}

size_t file_index_seek(const dynsa_file_index *index, const char *name) {
    size_t low = 0;
    for (size_t high = index->file_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(index->files[middle].file.name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

dynsa_status dynsa_file_index_files(const dynsa_file_index *index, const char *after,
                                    dynsa_file *out, size_t capacity, size_t *found) {
    if (!index || (!out && capacity) || !found)
        return DYNSA_ERROR_ARGUMENT;
    size_t first = after ? file_index_seek(index, after) : 0;
    if (after && first < index->file_count && strcmp(index->files[first].file.name, after) == 0)
        first++;
    *found = min_size(capacity, index->file_count - first);
    for (size_t i = 0; i < *found; i++)
        out[i] = index->files[first + i].file;
    return DYNSA_OK;
}

dynsa_status dynsa_file_index_verify(const dynsa_file_index *index) {
    enum { PART_BITS = TUNED(18, 10) };
    if (!index)
        return DYNSA_ERROR_ARGUMENT;
    struct memory memory = memory_open(index->memory.allocator);
    const size_t size = (size_t)1 << max_size(index->saved.header.block_bits, PART_BITS);
    uint8_t *part = memory_alloc(&memory, size, 1);
    if (!part)
        return DYNSA_ERROR_MEMORY;
    bool is_sound = true;
    for (size_t i = 0; i < index->shard_count; i++) {
        const struct shard *shard = &index->shards[i];
        for (size_t at = 0; is_sound && at < shard_length(shard); at += size)
            is_sound = checker_copy_blocks(shard->checker, at,
                                           min_size(size, shard_length(shard) - at), part);
    }
    memory_free(&memory, part, size, 1);
    return is_sound ? DYNSA_OK : DYNSA_ERROR_FORMAT;
}
