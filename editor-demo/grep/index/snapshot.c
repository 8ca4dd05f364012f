#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/index/snapshot.h"

#include <stdlib.h>

/* Offsets are those of the snapshot. */
struct snapshot_folder {
    uint64_t path, listing, listing_length, stamp;
};

const struct snapshot_header *snapshot_header(const struct snapshot *snapshot) {
    const struct snapshot_header *header = (const void *)snapshot->bytes;
    return snapshot->length >= sizeof *header && header->version == SNAPSHOT_VERSION ? header
                                                                                     : NULL;
}

static const struct snapshot_folder *find_folder(const struct snapshot *snapshot,
                                                 const char *path) {
    const struct snapshot_header *header = snapshot_header(snapshot);
    if (!header)
        return NULL;
    const struct snapshot_folder *end = (const void *)(snapshot->bytes + snapshot->length);
    for (const struct snapshot_folder *low = end - header->folder_count; low < end;) {
        const struct snapshot_folder *middle = low + (end - low) / 2;
        const int order = strcmp(snapshot->bytes + middle->path, path);
        if (order == 0)
            return middle;
        if (order < 0)
            low = middle + 1;
        else
            end = middle;
    }
    return NULL;
}

static struct listing listing_of(const struct snapshot *snapshot,
                                 const struct snapshot_folder *folder) {
    return (struct listing){snapshot->bytes + folder->listing, (size_t)folder->listing_length};
}

bool snapshot_has(const struct snapshot *snapshot, const char *path, uint64_t stamp,
                  struct listing *out) {
    const struct snapshot_folder *folder = find_folder(snapshot, path);
    if (!folder || folder->stamp != stamp)
        return false;
    *out = listing_of(snapshot, folder);
    return true;
}

bool snapshot_list(void *context, const char *path, struct listing *out) {
    struct snapshot *snapshot = context;
    const struct snapshot_folder *folder = find_folder(snapshot, path);
    struct stat status;
    if (!folder)
        return false;
    if (folder->stamp != WATCHED_STAMP &&
        (stat(path, &status) != 0 || stamp_of(&status) != folder->stamp)) {
        snapshot->outdated++;
        return false;
    }
    *out = listing_of(snapshot, folder);
    snapshot->answered++;
    return true;
}

static void leave_room_for_header(struct snapshot_maker *maker) {
    if (!maker->bytes.length)
        buffer_add(&maker->bytes, &(struct snapshot_header){0}, sizeof(struct snapshot_header));
}

void snapshot_add(struct snapshot_maker *maker, const char *path, uint64_t stamp,
                  struct listing listing) {
    struct buffer *bytes = &maker->bytes;
    leave_room_for_header(maker);
    const struct snapshot_folder folder = {bytes->length + listing.length, bytes->length,
                                           listing.length, stamp};
    buffer_add(&maker->folders, &folder, sizeof folder);
    buffer_add(bytes, listing.bytes, listing.length);
    buffer_add(bytes, path, strlen(path));
    buffer_add(bytes, (const char[8]){0}, 8 - bytes->length % 8);
}

static int compare_paths(const void *first, const void *second, void *context) {
    const char *bytes = context;
    return strcmp(bytes + ((const struct snapshot_folder *)first)->path,
                  bytes + ((const struct snapshot_folder *)second)->path);
}

struct buffer snapshot_finish(struct snapshot_maker *maker, struct snapshot_header header) {
    struct buffer *bytes = &maker->bytes;
    leave_room_for_header(maker);
    header.version = SNAPSHOT_VERSION;
    header.folder_count = maker->folders.length / sizeof(struct snapshot_folder);
    bytes->failed |= maker->folders.failed;
    if (!bytes->failed)
        memcpy(bytes->bytes, &header, sizeof header);
    if (!bytes->failed && header.folder_count)
        qsort_r(maker->folders.bytes, (size_t)header.folder_count, sizeof(struct snapshot_folder),
                compare_paths, bytes->bytes);
    buffer_add(bytes, maker->folders.bytes, maker->folders.length);
    buffer_free(&maker->folders);
    return *bytes;
}
