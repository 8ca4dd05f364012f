#include "text/file/saved_file.h"

#include <string.h>

enum { WINDOW_BYTES = TUNED(32 << 10, 200) };

dynsa_status saved_file_read_header(system_file file, struct header *out, unsigned *spare) {
    uint8_t pages[FIRST_BLOB];
    const dynsa_status status = file_read_range(file, 0, sizeof pages, pages);
    return status != DYNSA_OK || header_decode(pages, out, spare) ? status : DYNSA_ERROR_FORMAT;
}

static bool is_header_of(const struct header *header, enum content content, uint64_t size) {
    return header->content == content && header->end >= FIRST_BLOB && header->end <= size;
}

/* The size is read after the header, since another process may be saving. */
static dynsa_status read_start(struct saved_file *saved, system_file file, enum content content) {
    unsigned spare = 0;
    if (!system_status(file, &saved->status))
        return DYNSA_ERROR_IO;
    errno = EISDIR;
    if (saved->status.kind != REGULAR_FILE)
        return saved->status.kind == FOLDER ? DYNSA_ERROR_IO : DYNSA_ERROR_FORMAT;
    const dynsa_status status = saved_file_read_header(file, &saved->header, &spare);
    if (status != DYNSA_OK)
        return status;
    if (!system_status(file, &saved->status))
        return DYNSA_ERROR_IO;
    const uint64_t end = saved->header.end;
    if (!is_header_of(&saved->header, content, saved->status.size))
        return DYNSA_ERROR_FORMAT;
    errno = ENOMEM;
    return end == (size_t)end ? DYNSA_OK : DYNSA_ERROR_IO;
}

bool file_reader_has_blob(const struct file_reader *file_reader, uint64_t position,
                          uint64_t length) {
    const struct header *header = &file_reader->saved->header;
    return length && position >= FIRST_BLOB && position <= header->end &&
           length <= header->end - position &&
           blocks_in((size_t)length, header->block_bits) * SUM_BYTES <=
               header->end - position - length;
}

static dynsa_status move_window(struct file_reader *file_reader, uint64_t position) {
    const uint64_t left = file_reader->saved->header.end - position;
    const size_t length = left < WINDOW_BYTES ? (size_t)left : WINDOW_BYTES;
    const dynsa_status status =
        file_read_range(file_reader->file, position, length, file_reader->buffer);
    file_reader->window_start = position;
    file_reader->window_length = status == DYNSA_OK ? length : 0;
    return status;
}

static dynsa_status fetch_range(struct file_reader *file_reader, uint64_t position, size_t length,
                                uint8_t *out) {
    ASSERT(position + length <= file_reader->saved->header.end);
    if (position < file_reader->window_start ||
        position + length > file_reader->window_start + file_reader->window_length) {
        if (length > WINDOW_BYTES / 4)
            return file_read_range(file_reader->file, position, length, out);
        const dynsa_status status = move_window(file_reader, position);
        if (status != DYNSA_OK)
            return status;
    }
    memcpy(out, file_reader->window + (position - file_reader->window_start), length);
    return DYNSA_OK;
}

static struct blob blob_at(const struct saved_file *saved, uint64_t position, size_t length) {
    return (struct blob){{saved->header.nonce, position}, length, saved->header.block_bits};
}

/* The blob is copied a part at a time, so that verifying finds the bytes in the cache. */
dynsa_status file_reader_copy_blob(struct file_reader *file_reader, uint64_t position,
                                   size_t length, uint8_t *out) {
    ASSERT(file_reader_has_blob(file_reader, position, length));
    enum { PART_BLOCKS = 64 };
    const unsigned bits = file_reader->saved->header.block_bits;
    for (size_t done = 0, size = 0; done < length; done += size) {
        size = min_size(length - done, (size_t)PART_BLOCKS << bits);
        const struct blob part = blob_at(file_reader->saved, position + done, size);
        uint8_t sums[PART_BLOCKS * SUM_BYTES];
        dynsa_status status = fetch_range(file_reader, position + done, size, out + done);
        if (status == DYNSA_OK)
            status = fetch_range(file_reader, position + length + (done >> bits) * SUM_BYTES,
                                 blob_sums_size(part), sums);
        if (status != DYNSA_OK)
            return status;
        if (!blob_verify(part, out + done, sums))
            return DYNSA_ERROR_FORMAT;
    }
    return DYNSA_OK;
}

static dynsa_status show_sums(struct file_reader *file_reader, struct blob_checker *checker) {
    uint8_t sums[TUNED(128, 2) * GROUP_SUMS_BYTES];
    const struct blob blob = checker->blob;
    for (size_t done = 0, size = 0; done < blob_sums_size(blob); done += size) {
        size = min_size(blob_sums_size(blob) - done, sizeof sums);
        const dynsa_status status =
            fetch_range(file_reader, blob.address.position + blob.length + done, size, sums);
        if (status != DYNSA_OK)
            return status;
        checker_take_sums(checker, done, sums, size);
    }
    return DYNSA_OK;
}

dynsa_status file_reader_checker(struct file_reader *file_reader, struct memory *memory,
                                 uint64_t position, size_t length, atomic_bool *damaged,
                                 struct blob_checker **out) {
    ASSERT(file_reader_has_blob(file_reader, position, length));
    const struct blob blob = blob_at(file_reader->saved, position, length);
    struct blob_checker *checker = checker_new(memory, blob, file_reader->saved->lazy, damaged);
    if (!checker)
        return DYNSA_ERROR_MEMORY;
    const dynsa_status status =
        checker->lazy
            ? show_sums(file_reader, checker)
            : fetch_range(file_reader, position, length + blob_sums_size(blob), checker->bytes);
    if (status == DYNSA_OK)
        *out = checker;
    else
        checker_free(memory, checker);
    return status;
}

/* Adds the chunks that a root lists, without their digests, and gives their total length. */
static size_t decode_chunks(struct file_reader *file_reader, struct decoder *root) {
    struct saved_file *saved = file_reader->saved;
    size_t total = 0;
    while (root->at < root->end && decoder_is_ok(root)) {
        const uint64_t position = varint_decode(root, UINT64_MAX);
        const size_t length = (size_t)varint_decode(root, saved->header.end - total);
        if (decoder_require(root, file_reader_has_blob(file_reader, position, length)) &&
            decoder_require_memory(
                root, chunks_add(&saved->chunks, file_reader->memory,
                                 (struct chunk){.position = position, .length = length})))
            total += length;
    }
    return total;
}

/* Joins the chunks that a root lists. The caller frees `*stream` even after a failure. */
static void read_stream(struct file_reader *file_reader, struct decoder *root, uint8_t **stream,
                        size_t *length) {
    struct chunks *chunks = &file_reader->saved->chunks;
    const size_t first = chunks->count;
    *length = decode_chunks(file_reader, root);
    if (!decoder_is_ok(root))
        return;
    uint8_t *at = *stream = memory_alloc(file_reader->memory, *length, 1);
    if (!decoder_require_memory(root, at != NULL))
        return;
    for (size_t i = first; i < chunks->count; at += chunks->at[i++].length) {
        struct chunk *chunk = &chunks->at[i];
        if (!decoder_set_status(
                root, file_reader_copy_blob(file_reader, chunk->position, chunk->length, at)))
            return;
        if (!file_reader->saved->is_read_only)
            chunk->digest = checksum_digest(at, chunk->length);
    }
}

/* Copies a root, which the caller frees if it is not null, and sets a decoder to it. */
static uint8_t *read_root(struct file_reader *file_reader, uint64_t position, uint64_t length,
                          struct decoder *root) {
    *root = (struct decoder){NULL, NULL, DYNSA_OK};
    if (!decoder_require(root, file_reader_has_blob(file_reader, position, length)))
        return NULL;
    uint8_t *bytes = memory_alloc(file_reader->memory, (size_t)length, 1);
    if (decoder_require_memory(root, bytes != NULL))
        *root =
            (struct decoder){bytes, bytes + length,
                             file_reader_copy_blob(file_reader, position, (size_t)length, bytes)};
    return bytes;
}

static dynsa_status read_manifest(struct file_reader *file_reader) {
    struct saved_file *saved = file_reader->saved;
    struct decoder root;
    uint8_t *bytes = read_root(file_reader, saved->header.root, saved->header.root_length, &root);
    if (saved->header.format > 2) {
        saved->history_root = varint_decode(&root, UINT64_MAX);
        saved->history_root_length = varint_decode(&root, INT32_MAX);
    }
    read_stream(file_reader, &root, &file_reader->manifest, &saved->manifest_length);
    memory_free(file_reader->memory, bytes, (size_t)saved->header.root_length, 1);
    return root.status;
}

dynsa_status file_reader_read_history(struct file_reader *file_reader) {
    ASSERT(!file_reader->history);
    struct saved_file *saved = file_reader->saved;
    struct decoder root;
    uint8_t *bytes = read_root(file_reader, saved->history_root, saved->history_root_length, &root);
    read_stream(file_reader, &root, &file_reader->history, &saved->history_length);
    memory_free(file_reader->memory, bytes, (size_t)saved->history_root_length, 1);
    return root.status;
}

bool file_reader_resume(struct file_reader *file_reader, struct saved_file *saved,
                        struct memory *memory) {
    *file_reader =
        (struct file_reader){.saved = saved, .memory = memory, .file = saved->lazy->file};
    file_reader->window = file_reader->buffer = memory_alloc(memory, WINDOW_BYTES, 1);
    return file_reader->buffer != NULL;
}

dynsa_status file_reader_begin(struct file_reader *file_reader, struct saved_file *saved,
                               struct memory *memory, const char *path, enum content content,
                               bool is_lazy) {
    *file_reader =
        (struct file_reader){.saved = saved, .memory = memory, .file = system_open(path, TO_READ)};
    if (file_reader->file == NO_FILE)
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    const dynsa_status status = read_start(saved, file_reader->file, content);
    if (status != DYNSA_OK)
        return status;
    file_reader->window = file_reader->buffer = memory_alloc(memory, WINDOW_BYTES, 1);
    if (file_reader->buffer && is_lazy)
        saved->lazy = lazy_file_new(memory, file_reader->file, (size_t)saved->header.end);
    if (!file_reader->buffer || (is_lazy && !saved->lazy))
        return DYNSA_ERROR_MEMORY;
    return read_manifest(file_reader);
}

dynsa_status file_reader_begin_import(struct file_reader *file_reader, struct saved_file *saved,
                                      struct memory *memory, const uint8_t *image, size_t length) {
    unsigned spare = 0;
    *file_reader = (struct file_reader){.saved = saved,
                                        .memory = memory,
                                        .file = NO_FILE,
                                        .window = image,
                                        .window_length = length};
    if (length < FIRST_BLOB || !header_decode(image, &saved->header, &spare) ||
        !is_header_of(&saved->header, A_TEXT, length))
        return DYNSA_ERROR_FORMAT;
    return read_manifest(file_reader);
}

void file_reader_end(struct file_reader *file_reader) {
    const int error = errno;
    struct saved_file *saved = file_reader->saved;
    memory_free(file_reader->memory, file_reader->manifest, saved->manifest_length, 1);
    memory_free(file_reader->memory, file_reader->history, saved->history_length, 1);
    memory_free(file_reader->memory, file_reader->buffer, WINDOW_BYTES, 1);
    if (!saved->lazy) {
        system_close(file_reader->file);
    } else if (!saved->lazy->users) {
        lazy_file_free(file_reader->memory, saved->lazy);
        saved->lazy = NULL;
    }
    errno = error;
}

void saved_file_release_lazy(struct saved_file *saved, struct memory *memory) {
    if (--saved->lazy->users)
        return;
    lazy_file_free(memory, saved->lazy);
    saved->lazy = NULL;
}

void saved_file_free(struct saved_file *saved, struct memory *memory) {
    lazy_file_free(memory, saved->lazy);
    chunks_free(&saved->chunks, memory);
    *saved = (struct saved_file){0};
}
