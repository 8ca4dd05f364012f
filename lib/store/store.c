#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void close_quietly(int file) {
    const int error = errno;
    if (file >= 0)
        (void)close(file);
    errno = error;
}

dynsa_status read_header(int file, struct header *out, unsigned *spare) {
    uint8_t pages[FIRST_BLOB];
    for (size_t done = 0; done < sizeof pages;) {
        const ssize_t got = pread(file, pages + done, sizeof pages - done, (off_t)done);
        if (got <= 0 && (!got || errno != EINTR))
            return got ? DYNSA_ERROR_IO : DYNSA_ERROR_FORMAT;
        done += got > 0 ? (size_t)got : 0;
    }
    return header_decode(pages, out, spare) ? DYNSA_OK : DYNSA_ERROR_FORMAT;
}

/* The size is read after the header, since another process may be saving. */
static dynsa_status map_file(struct store *store, int file, enum content content) {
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
    void *map = end == (size_t)end ? mmap(NULL, (size_t)end, PROT_READ, MAP_SHARED, file, 0) : NULL;
    if (!map || map == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return DYNSA_ERROR_IO;
#ifdef MADV_HUGEPAGE
    /* A search of a project reads thousands of places. What the cache has lost should come back in
     * pages that one fault can map. */
    if (content == A_WORKSPACE)
        (void)madvise(map, (size_t)end, MADV_HUGEPAGE);
#endif
    store->map = map;
    store->map_length = (size_t)end;
    return DYNSA_OK;
}

bool store_blob(const struct store *store, uint64_t position, uint64_t length, struct blob *out) {
    const unsigned bits = store->header.block_bits;
    if (position < FIRST_BLOB || position > store->map_length ||
        length > store->map_length - position ||
        blocks_in((size_t)length, bits) * SUM_BYTES > store->map_length - position - length)
        return false;
    *out = (struct blob){(const uint8_t *)store->map + position, (size_t)length,
                         store->header.nonce + position, bits};
    return true;
}

static dynsa_status list_chunks(struct store *store, struct memory *memory) {
    struct blob blob;
    if (!store_blob(store, store->header.root, store->header.root_length, &blob) ||
        !blob_is_sound(blob))
        return DYNSA_ERROR_FORMAT;
    struct decoder root = {blob.bytes, blob.bytes + blob.length, DYNSA_OK};
    while (root.at < root.end && decoding(&root)) {
        const uint64_t position = decode(&root, UINT64_MAX);
        const uint64_t length = decode(&root, store->map_length - store->manifest_length);
        if (decoder_require(&root, length && store_blob(store, position, length, &blob) &&
                                       blob_is_sound(blob)) &&
            decoder_got(&root,
                        chunks_add(&store->chunks, memory, blob.bytes, blob.length, position)))
            store->manifest_length += blob.length;
    }
    return root.status;
}

dynsa_status store_open(struct store *store, struct memory *memory, const char *path,
                        enum content content, uint8_t **manifest) {
    *manifest = NULL;
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (file < 0)
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    dynsa_status status = map_file(store, file, content);
    close_quietly(file);
    if (status == DYNSA_OK)
        status = list_chunks(store, memory);
    if (status != DYNSA_OK)
        return status;
    *manifest = memory_take(memory, store->manifest_length, 1);
    for (size_t i = 0, at = 0; *manifest && i < store->chunks.count; i++) {
        const struct chunk *chunk = &store->chunks.at[i];
        memcpy(*manifest + at, (const uint8_t *)store->map + chunk->position, chunk->length);
        at += chunk->length;
    }
    return *manifest ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

void store_close(struct store *store, struct memory *memory) {
    if (store->map)
        (void)munmap(store->map, store->map_length);
    chunks_free(&store->chunks, memory);
    *store = (struct store){0};
}
