#include "base/checksum/lazy_file.h"

/* 64 KB, which is a multiple of every system's page. */
enum { LEAST_REGION_BITS = 16 };

dynsa_status file_read_range(system_file file, uint64_t position, size_t length, uint8_t *out) {
    for (size_t done = 0; done < length;) {
        const ptrdiff_t got = system_read(file, out + done, length - done, position + done);
        if (got == 0)
            return DYNSA_ERROR_FORMAT;
        if (got < 0 && errno != EINTR)
            return DYNSA_ERROR_IO;
        done += got > 0 ? (size_t)got : 0;
    }
    return DYNSA_OK;
}

struct lazy_file *lazy_file_new(struct memory *memory, system_file file, size_t length) {
    ASSERT(length > 0);
    struct lazy_file *lazy = memory_alloc_zeroed(memory, 1, sizeof *lazy);
    uint8_t *bytes = lazy ? system_reserve(length) : NULL;
    if (!bytes) {
        memory_free(memory, lazy, 1, sizeof *lazy);
        return NULL;
    }
    lazy->file = file;
    lazy->bytes = bytes;
    lazy->length = length;
    lazy->region_bits = LEAST_REGION_BITS;
    while (length >> lazy->region_bits >= MOST_REGIONS)
        lazy->region_bits++;
    return lazy;
}

void lazy_file_free(struct memory *memory, struct lazy_file *lazy) {
    if (!lazy)
        return;
    ASSERT(lazy->users == 0);
    system_unreserve(lazy->bytes, lazy->length);
    system_close(lazy->file);
    memory_free(memory, lazy, 1, sizeof *lazy);
}

/* Two threads may both commit one region, which does no harm. */
static bool commit_region(struct lazy_file *lazy, size_t region) {
    const unsigned own = 1U << region % 32;
    if (atomic_load(&lazy->committed[region / 32]) & own)
        return true;
    const size_t start = region << lazy->region_bits;
    if (!system_commit(lazy->bytes + start,
                       min_size(lazy->length - start, (size_t)1 << lazy->region_bits)))
        return false;
    atomic_fetch_or(&lazy->committed[region / 32], own);
    return true;
}

static bool commit_range(struct lazy_file *lazy, size_t position, size_t length) {
    if (atomic_fetch_add(&lazy->loads, 1) < MOST_EXACT_COMMITS)
        return system_commit(lazy->bytes + position, length);
    const size_t last = (position + length - 1) >> lazy->region_bits;
    for (size_t region = position >> lazy->region_bits; region <= last; region++)
        if (!commit_region(lazy, region))
            return false;
    return true;
}

bool lazy_file_load(struct lazy_file *lazy, size_t position, size_t length) {
    ASSERT(length > 0 && position + length <= lazy->length);
    if (!commit_range(lazy, position, length)) {
        atomic_store(&lazy->exhausted, true);
        return false;
    }
    return file_read_range(lazy->file, position, length, lazy->bytes + position) == DYNSA_OK;
}

void lazy_file_unload(struct lazy_file *lazy, size_t position, size_t length) {
    ASSERT(position + length <= lazy->length);
    const size_t first = divide_up(position, (size_t)1 << lazy->region_bits);
    const size_t end = (position + length) >> lazy->region_bits;
    if (first >= end)
        return;
    for (size_t region = first; region < end; region++)
        if (atomic_load(&lazy->committed[region / 32]))
            atomic_fetch_and(&lazy->committed[region / 32], ~(1U << region % 32));
    system_decommit(lazy->bytes + (first << lazy->region_bits), (end - first) << lazy->region_bits);
}
