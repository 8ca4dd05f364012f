#include "text/file/mapping.h"

#include "base/bytes.h"
#include "text/file/header.h"

#include <sys/mman.h>
#include <unistd.h>

/* A hash of the file's size and time; never 0. It includes the headers' checksums, since the time
 * may not change within a few milliseconds. */
static size_t stamp_of(const struct mapping *mapping, const struct stat *status) {
    const uint64_t sources[] = {(uint64_t)status->st_size, (uint64_t)status->st_mtim.tv_sec,
                                (uint64_t)status->st_mtim.tv_nsec,
                                load_word(mapping->bytes + HEADER_BYTES - 8),
                                load_word(mapping->bytes + FILE_PAGE + HEADER_BYTES - 8)};
    return (size_t)checksum_digest(sources, sizeof sources).low | 1;
}

/* 0 if the mapping reaches past the end of the file, and must not be read. */
static size_t stamp_now(const struct mapping *mapping) {
    struct stat status;
    return fstat(mapping->file, &status) == 0 && (uint64_t)status.st_size >= mapping->length
               ? stamp_of(mapping, &status)
               : 0;
}

dynsa_status mapping_new(struct memory *memory, int file, const struct stat *status, size_t length,
                         bool at_random, struct mapping **out) {
    ASSERT(length >= FIRST_BLOB);
    struct mapping *mapping = memory_alloc_zeroed(memory, 1, sizeof *mapping);
    if (!mapping)
        return DYNSA_ERROR_MEMORY;
    void *bytes = mmap(NULL, length, PROT_READ, MAP_SHARED, file, 0);
    if (bytes == MAP_FAILED) { /* NOLINT(performance-no-int-to-ptr) */
        memory_free(memory, mapping, 1, sizeof *mapping);
        return DYNSA_ERROR_IO;
    }
#ifdef MADV_HUGEPAGE
    if (at_random) /* pages that left the page cache then come back as huge ones, with fewer faults
                    */
        (void)madvise(bytes, length, MADV_HUGEPAGE);
#endif
    mapping->bytes = bytes;
    mapping->length = length;
    mapping->file = file;
    link_init(&mapping->checkers);
    atomic_init(&mapping->stamp, stamp_of(mapping, status));
    *out = mapping;
    return DYNSA_OK;
}

void mapping_free(struct memory *memory, struct mapping *mapping) {
    ASSERT(!mapping || link_is_alone(&mapping->checkers));
    if (!mapping)
        return;
    (void)munmap(mapping->bytes, mapping->length);
    (void)close(mapping->file);
    chunks_free(&mapping->manifest, memory);
    memory_free(memory, mapping, 1, sizeof *mapping);
}

static bool has_same_manifest(const struct mapping *mapping) {
    for (size_t i = 0; i < mapping->manifest.count; i++) {
        const struct chunk *chunk = &mapping->manifest.at[i];
        const struct digest digest =
            checksum_digest(mapping->bytes + chunk->position, chunk->length);
        if (digest.low != chunk->digest.low || digest.high != chunk->digest.high)
            return false;
    }
    return true;
}

void mapping_check(struct mapping *mapping) {
    if (!mapping || link_is_alone(&mapping->checkers) || atomic_load(&mapping->lost))
        return;
    const bool was_appending = atomic_load(&mapping->appending);
    const size_t stamp = stamp_now(mapping);
    if (stamp && (was_appending || atomic_load(&mapping->appending) ||
                  stamp == atomic_load(&mapping->stamp)))
        return;
    const bool same = stamp && has_same_manifest(mapping);
    for (struct link *link = mapping->checkers.next; link != &mapping->checkers; link = link->next)
        (same ? checker_check_again
              : checker_report_damage)(CONTAINER_OF(link, struct blob_checker, in_mapping));
    if (same) {
        atomic_store(&mapping->stamp, stamp);
        return;
    }
    (void)mmap(mapping->bytes, mapping->length, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED,
               -1, 0);
    atomic_store(&mapping->lost, true);
}

bool mapping_is_readable(const struct mapping *mapping, size_t *stamp) {
    const size_t now = atomic_load(&mapping->lost) ? 0 : stamp_now(mapping);
    const bool readable =
        now && (now == *stamp || now == atomic_load(&mapping->stamp) || has_same_manifest(mapping));
    *stamp = readable ? now : 0;
    return readable;
}

bool mapping_begin_append(struct mapping *mapping, const struct stat *written) {
    struct stat status;
    const bool own = mapping && !atomic_load(&mapping->lost) &&
                     fstat(mapping->file, &status) == 0 && status.st_dev == written->st_dev &&
                     status.st_ino == written->st_ino &&
                     (uint64_t)status.st_size >= mapping->length &&
                     stamp_of(mapping, &status) == atomic_load(&mapping->stamp);
    if (own)
        atomic_store(&mapping->appending, true);
    return own;
}

void mapping_end_append(struct mapping *mapping) {
    atomic_store(&mapping->stamp, stamp_now(mapping));
    atomic_store(&mapping->appending, false);
}
