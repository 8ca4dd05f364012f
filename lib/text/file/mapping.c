#include "text/file/mapping.h"

#include "base/bytes.h"
#include "text/file/header.h"

/* A hash of the file's size and time; never 0. It includes the headers' checksums, since the time
 * may not change within a few milliseconds. */
static size_t stamp_of(const struct mapping *mapping, const struct file_status *status) {
    const uint64_t sources[] = {status->size, (uint64_t)status->seconds,
                                (uint64_t)status->nanoseconds,
                                load_word(mapping->bytes + HEADER_BYTES - 8),
                                load_word(mapping->bytes + FILE_PAGE + HEADER_BYTES - 8)};
    return (size_t)checksum_digest(sources, sizeof sources).low | 1;
}

/* 0 if the mapping reaches past the end of the file, and must not be read. */
static size_t stamp_now(const struct mapping *mapping) {
    struct file_status status;
    return system_update_status(mapping->file, &status) && status.size >= mapping->length
               ? stamp_of(mapping, &status)
               : 0;
}

dynsa_status mapping_new(struct memory *memory, system_file file, const struct file_status *status,
                         size_t length, bool at_random, struct mapping **out) {
    ASSERT(length >= FIRST_BLOB);
    struct mapping *mapping = memory_alloc_zeroed(memory, 1, sizeof *mapping);
    if (!mapping)
        return DYNSA_ERROR_MEMORY;
    uint8_t *bytes = system_map(file, length, at_random);
    if (!bytes) {
        memory_free(memory, mapping, 1, sizeof *mapping);
        return DYNSA_ERROR_IO;
    }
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
    system_unmap(mapping->bytes, mapping->length);
    system_close(mapping->file);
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
    system_detach(mapping->bytes, mapping->length);
    atomic_store(&mapping->lost, true);
}

bool mapping_is_readable(const struct mapping *mapping, size_t *stamp) {
    const size_t now = atomic_load(&mapping->lost) ? 0 : stamp_now(mapping);
    const bool readable =
        now && (now == *stamp || now == atomic_load(&mapping->stamp) || has_same_manifest(mapping));
    *stamp = readable ? now : 0;
    return readable;
}

bool mapping_begin_append(struct mapping *mapping, const struct file_status *written) {
    struct file_status status;
    const bool own = mapping && !atomic_load(&mapping->lost) &&
                     system_status(mapping->file, &status) &&
                     system_is_same_file(&status, written) && status.size >= mapping->length &&
                     stamp_of(mapping, &status) == atomic_load(&mapping->stamp);
    if (own)
        atomic_store(&mapping->appending, true);
    return own;
}

void mapping_end_append(struct mapping *mapping) {
    atomic_store(&mapping->stamp, stamp_now(mapping));
    atomic_store(&mapping->appending, false);
}
