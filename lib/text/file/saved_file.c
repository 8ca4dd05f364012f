#include "text/file/saved_file.h"

#include <string.h>

/* A file that ends too soon is DYNSA_ERROR_FORMAT. */
static dynsa_status read_at(system_file file, uint8_t *bytes, size_t length, uint64_t position) {
    for (size_t done = 0; done < length;) {
        const ptrdiff_t got = system_read(file, bytes + done, length - done, position + done);
        if (got <= 0 && (!got || errno != EINTR))
            return got ? DYNSA_ERROR_IO : DYNSA_ERROR_FORMAT;
        done += got > 0 ? (size_t)got : 0;
    }
    return DYNSA_OK;
}

dynsa_status saved_file_read_header(system_file file, struct header *out, unsigned *spare) {
    uint8_t pages[FIRST_BLOB];
    const dynsa_status status = read_at(file, pages, sizeof pages, 0);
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

/* Its bytes are null without a mapping. */
static struct blob blob_at(const struct saved_file *saved, uint64_t position, size_t length) {
    return (struct blob){saved->mapping ? saved->mapping->bytes + position : NULL, length,
                         saved->header.nonce + position, saved->header.block_bits};
}

dynsa_status file_reader_blob(struct file_reader *file_reader, uint64_t position, size_t length,
                              struct blob *out) {
    ASSERT(file_reader_has_blob(file_reader, position, length));
    *out = blob_at(file_reader->saved, position, length);
    if (file_reader->image)
        out->bytes = file_reader->image + position;
    if (out->bytes)
        return DYNSA_OK;
    if (file_reader->scratch_size < blob_size(*out)) {
        memory_free(file_reader->memory, file_reader->scratch, file_reader->scratch_size, 1);
        file_reader->scratch = memory_alloc(file_reader->memory, blob_size(*out), 1);
        file_reader->scratch_size = file_reader->scratch ? blob_size(*out) : 0;
    }
    out->bytes = file_reader->scratch;
    return out->bytes ? read_at(file_reader->file, file_reader->scratch, blob_size(*out), position)
                      : DYNSA_ERROR_MEMORY;
}

dynsa_status file_reader_checker(const struct file_reader *file_reader, struct memory *memory,
                                 uint64_t position, size_t length, atomic_bool *damaged,
                                 struct blob_checker **out) {
    ASSERT(file_reader_has_blob(file_reader, position, length));
    struct mapping *mapping = file_reader->saved->mapping;
    struct blob_checker *checker =
        checker_new(memory, blob_at(file_reader->saved, position, length), damaged);
    if (!checker)
        return DYNSA_ERROR_MEMORY;
    dynsa_status status = DYNSA_OK;
    if (file_reader->image)
        memcpy(checker->copy, file_reader->image + position, blob_size(checker->blob));
    else if (!mapping)
        status = read_at(file_reader->file, checker->copy, blob_size(checker->blob), position);
    if (status != DYNSA_OK) {
        checker_free(memory, checker);
        return status;
    }
    if (mapping)
        list_append(&mapping->checkers, &checker->in_mapping);
    *out = checker;
    return DYNSA_OK;
}

static dynsa_status read_checked(struct file_reader *file_reader, uint64_t position,
                                 uint64_t length, struct blob *out) {
    const dynsa_status status = file_reader_has_blob(file_reader, position, length)
                                    ? file_reader_blob(file_reader, position, (size_t)length, out)
                                    : DYNSA_ERROR_FORMAT;
    return status != DYNSA_OK || blob_is_intact(*out) ? status : DYNSA_ERROR_FORMAT;
}

/* Reads the list of chunks from the root. Their digests are filled in later. */
static dynsa_status list_chunks(struct file_reader *file_reader) {
    struct saved_file *saved = file_reader->saved;
    struct blob blob;
    const dynsa_status status =
        read_checked(file_reader, saved->header.root, saved->header.root_length, &blob);
    if (status != DYNSA_OK)
        return status;
    struct decoder root = {blob.bytes, blob.bytes + blob.length, DYNSA_OK};
    while (root.at < root.end && decoder_is_ok(&root)) {
        const uint64_t position = varint_decode(&root, UINT64_MAX);
        const size_t length =
            (size_t)varint_decode(&root, saved->header.end - saved->manifest_length);
        if (decoder_require(&root, file_reader_has_blob(file_reader, position, length)) &&
            decoder_require_memory(
                &root, chunks_add(&saved->chunks, file_reader->memory,
                                  (struct chunk){.position = position, .length = length})))
            saved->manifest_length += length;
    }
    return root.status;
}

static dynsa_status read_manifest(struct file_reader *file_reader) {
    struct saved_file *saved = file_reader->saved;
    uint8_t *at = file_reader->manifest =
        memory_alloc(file_reader->memory, saved->manifest_length, 1);
    if (!at)
        return DYNSA_ERROR_MEMORY;
    for (struct chunk *chunk = saved->chunks.at; chunk < saved->chunks.at + saved->chunks.count;
         at += chunk++->length) {
        struct blob blob;
        const dynsa_status status =
            read_checked(file_reader, chunk->position, chunk->length, &blob);
        if (status != DYNSA_OK)
            return status;
        chunk->digest = checksum_digest(memcpy(at, blob.bytes, chunk->length), chunk->length);
    }
    return !saved->mapping ||
                   chunks_copy(&saved->mapping->manifest, file_reader->memory, &saved->chunks)
               ? DYNSA_OK
               : DYNSA_ERROR_MEMORY;
}

dynsa_status file_reader_begin(struct file_reader *file_reader, struct saved_file *saved,
                               struct memory *memory, const char *path, enum content content,
                               bool maps) {
    *file_reader =
        (struct file_reader){.saved = saved, .memory = memory, .file = system_open(path, TO_READ)};
    if (file_reader->file == NO_FILE)
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    dynsa_status status = read_start(saved, file_reader->file, content);
    /* A search of a workspace reads at thousands of offsets, so that asks for huge pages. */
    if (status == DYNSA_OK && maps)
        status = mapping_new(memory, file_reader->file, &saved->status, (size_t)saved->header.end,
                             content == A_WORKSPACE, &saved->mapping);
    if (saved->mapping)
        file_reader->file = NO_FILE;
    if (status == DYNSA_OK)
        status = list_chunks(file_reader);
    return status == DYNSA_OK ? read_manifest(file_reader) : status;
}

dynsa_status file_reader_begin_import(struct file_reader *file_reader, struct saved_file *saved,
                                      struct memory *memory, const uint8_t *image, size_t length) {
    unsigned spare = 0;
    *file_reader =
        (struct file_reader){.saved = saved, .memory = memory, .file = NO_FILE, .image = image};
    if (length < FIRST_BLOB || !header_decode(image, &saved->header, &spare) ||
        !is_header_of(&saved->header, A_TEXT, length))
        return DYNSA_ERROR_FORMAT;
    const dynsa_status status = list_chunks(file_reader);
    return status == DYNSA_OK ? read_manifest(file_reader) : status;
}

void file_reader_end(struct file_reader *file_reader) {
    const int error = errno;
    struct saved_file *saved = file_reader->saved;
    system_close(file_reader->file);
    memory_free(file_reader->memory, file_reader->manifest, saved->manifest_length, 1);
    memory_free(file_reader->memory, file_reader->scratch, file_reader->scratch_size, 1);
    if (saved->mapping && link_is_alone(&saved->mapping->checkers)) {
        mapping_free(file_reader->memory, saved->mapping);
        saved->mapping = NULL;
    }
    errno = error;
}

void saved_file_free(struct saved_file *saved, struct memory *memory) {
    mapping_free(memory, saved->mapping);
    chunks_free(&saved->chunks, memory);
    *saved = (struct saved_file){0};
}
