#include "text/file/store.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

void close_quietly(int file) {
    const int error = errno;
    if (file >= 0)
        (void)close(file);
    errno = error;
}

/* A file that ends too soon is DYNSA_ERROR_FORMAT. */
static dynsa_status read_at(int file, uint8_t *bytes, size_t length, uint64_t position) {
    for (size_t done = 0; done < length;) {
        const ssize_t got = pread(file, bytes + done, length - done, (off_t)(position + done));
        if (got <= 0 && (!got || errno != EINTR))
            return got ? DYNSA_ERROR_IO : DYNSA_ERROR_FORMAT;
        done += got > 0 ? (size_t)got : 0;
    }
    return DYNSA_OK;
}

dynsa_status read_header(int file, struct header *out, unsigned *spare) {
    uint8_t pages[FIRST_BLOB];
    const dynsa_status status = read_at(file, pages, sizeof pages, 0);
    return status != DYNSA_OK || header_decode(pages, out, spare) ? status : DYNSA_ERROR_FORMAT;
}

/* The size is read after the header, since another process may be saving. */
static dynsa_status read_start(struct store *store, int file, enum content content) {
    unsigned spare = 0;
    if (fstat(file, &store->status) != 0)
        return DYNSA_ERROR_IO;
    if (!S_ISREG(store->status.st_mode) && !S_ISDIR(store->status.st_mode))
        return DYNSA_ERROR_FORMAT;
    const dynsa_status status = read_header(file, &store->header, &spare);
    if (status != DYNSA_OK)
        return status;
    if (fstat(file, &store->status) != 0)
        return DYNSA_ERROR_IO;
    const uint64_t end = store->header.end;
    if (store->header.content != content || end < FIRST_BLOB ||
        end > (uint64_t)store->status.st_size)
        return DYNSA_ERROR_FORMAT;
    errno = ENOMEM;
    return end == (size_t)end ? DYNSA_OK : DYNSA_ERROR_IO;
}

bool opening_has_blob(const struct opening *opening, uint64_t position, uint64_t length) {
    const struct header *header = &opening->store->header;
    return length && position >= FIRST_BLOB && position <= header->end &&
           length <= header->end - position &&
           blocks_in((size_t)length, header->block_bits) * SUM_BYTES <=
               header->end - position - length;
}

/* Its bytes are null without a mapping. */
static struct blob blob_at(const struct store *store, uint64_t position, size_t length) {
    return (struct blob){store->mapping ? store->mapping->bytes + position : NULL, length,
                         store->header.nonce + position, store->header.block_bits};
}

dynsa_status opening_blob(struct opening *opening, uint64_t position, size_t length,
                          struct blob *out) {
    *out = blob_at(opening->store, position, length);
    if (out->bytes)
        return DYNSA_OK;
    if (opening->scratch_size < blob_size(*out)) {
        memory_free(opening->memory, opening->scratch, opening->scratch_size, 1);
        opening->scratch = memory_alloc(opening->memory, blob_size(*out), 1);
        opening->scratch_size = opening->scratch ? blob_size(*out) : 0;
    }
    out->bytes = opening->scratch;
    return out->bytes ? read_at(opening->file, opening->scratch, blob_size(*out), position)
                      : DYNSA_ERROR_MEMORY;
}

dynsa_status opening_checker(const struct opening *opening, struct memory *memory,
                             uint64_t position, size_t length, atomic_bool *damaged,
                             struct blob_checker **out) {
    struct mapping *mapping = opening->store->mapping;
    struct blob_checker *checker =
        checker_new(memory, blob_at(opening->store, position, length), damaged);
    const dynsa_status status =
        !checker  ? DYNSA_ERROR_MEMORY
        : mapping ? DYNSA_OK
                  : read_at(opening->file, checker->copy, blob_size(checker->blob), position);
    if (status != DYNSA_OK) {
        checker_free(memory, checker);
        return status;
    }
    if (mapping)
        list_append(&mapping->checkers, &checker->in_mapping);
    *out = checker;
    return DYNSA_OK;
}

static dynsa_status read_checked(struct opening *opening, uint64_t position, uint64_t length,
                                 struct blob *out) {
    const dynsa_status status = opening_has_blob(opening, position, length)
                                    ? opening_blob(opening, position, (size_t)length, out)
                                    : DYNSA_ERROR_FORMAT;
    return status != DYNSA_OK || blob_is_intact(*out) ? status : DYNSA_ERROR_FORMAT;
}

/* Their digests are yet to be filled in. */
static dynsa_status list_chunks(struct opening *opening) {
    struct store *store = opening->store;
    struct blob blob;
    const dynsa_status status =
        read_checked(opening, store->header.root, store->header.root_length, &blob);
    if (status != DYNSA_OK)
        return status;
    struct decoder root = {blob.bytes, blob.bytes + blob.length, DYNSA_OK};
    while (root.at < root.end && decoding(&root)) {
        const uint64_t position = decode(&root, UINT64_MAX);
        const size_t length = (size_t)decode(&root, store->header.end - store->manifest_length);
        if (decoder_require(&root, opening_has_blob(opening, position, length)) &&
            decoder_got(&root, chunks_add(&store->chunks, opening->memory,
                                          (struct chunk){.position = position, .length = length})))
            store->manifest_length += length;
    }
    return root.status;
}

static dynsa_status read_manifest(struct opening *opening) {
    struct store *store = opening->store;
    uint8_t *at = opening->manifest = memory_alloc(opening->memory, store->manifest_length, 1);
    if (!at)
        return DYNSA_ERROR_MEMORY;
    for (struct chunk *chunk = store->chunks.at; chunk < store->chunks.at + store->chunks.count;
         at += chunk++->length) {
        struct blob blob;
        const dynsa_status status = read_checked(opening, chunk->position, chunk->length, &blob);
        if (status != DYNSA_OK)
            return status;
        chunk->digest = checksum_digest(memcpy(at, blob.bytes, chunk->length), chunk->length);
    }
    return !store->mapping ||
                   chunks_copy(&store->mapping->manifest, opening->memory, &store->chunks)
               ? DYNSA_OK
               : DYNSA_ERROR_MEMORY;
}

dynsa_status opening_begin(struct opening *opening, struct store *store, struct memory *memory,
                           const char *path, enum content content, bool maps) {
    *opening = (struct opening){.store = store,
                                .memory = memory,
                                .file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)};
    if (opening->file < 0)
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    dynsa_status status = read_start(store, opening->file, content);
    if (status == DYNSA_OK && maps) /* a search of a project reads thousands of places */
        status = mapping_new(memory, opening->file, &store->status, (size_t)store->header.end,
                             content == A_WORKSPACE, &store->mapping);
    if (store->mapping)
        opening->file = -1;
    if (status == DYNSA_OK)
        status = list_chunks(opening);
    return status == DYNSA_OK ? read_manifest(opening) : status;
}

void opening_end(struct opening *opening) {
    const int error = errno;
    struct store *store = opening->store;
    close_quietly(opening->file);
    memory_free(opening->memory, opening->manifest, store->manifest_length, 1);
    memory_free(opening->memory, opening->scratch, opening->scratch_size, 1);
    if (store->mapping && link_is_alone(&store->mapping->checkers)) {
        mapping_free(opening->memory, store->mapping);
        store->mapping = NULL;
    }
    errno = error;
}

void store_close(struct store *store, struct memory *memory) {
    mapping_free(memory, store->mapping);
    chunks_free(&store->chunks, memory);
    *store = (struct store){0};
}
