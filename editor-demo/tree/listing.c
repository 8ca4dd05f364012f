#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "tree/listing.h"

#include "tree/names.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

uint64_t stamp_of(const struct stat *status) {
    const uint64_t parts[] = {status->st_ino,
                              (uint64_t)status->st_size,
                              (uint64_t)status->st_mtim.tv_sec,
                              (uint64_t)status->st_mtim.tv_nsec,
                              (uint64_t)status->st_ctim.tv_sec,
                              (uint64_t)status->st_ctim.tv_nsec};
    uint64_t hash = 1;
    for (size_t i = 0; i < LENGTH_OF(parts); i++) {
        hash = (hash ^ parts[i]) * 0x9E3779B97F4A7C15;
        hash ^= hash >> 29;
    }
    return (hash | (uint64_t)1 << 63) & ~(uint64_t)STAMP_FLAGS;
}

double status_age(const struct stat *status, const struct timespec *now) {
    return (double)(now->tv_sec - status->st_ctim.tv_sec) +
           (double)(now->tv_nsec - status->st_ctim.tv_nsec) / 1e9;
}

/* A file system without fractions of a second may round to two seconds. */
uint64_t trusted_stamp(const struct stat *status, const struct timespec *now) {
    return status_age(status, now) > (status->st_ctim.tv_nsec ? 0.05 : 2.05) ? stamp_of(status) : 0;
}

/* Left out are tmpfs, which sets no time for a write through a mapping; FAT and its kin, whose
 * ctime a program can set; and those of networks and FUSE, which may tell an old status. */
bool stamps_are_kept(const struct statfs *system) {
    static const uint32_t KNOWN[] = {0xEF53 /* ext4 */,
                                     0x58465342 /* XFS */,
                                     0x9123683E /* Btrfs */,
                                     0xF2F52010 /* F2FS */,
                                     0x2FC12FC1 /* ZFS */,
                                     0xCA451A4E /* bcachefs */,
                                     0x794C7630 /* overlay */};
    for (size_t i = 0; i < LENGTH_OF(KNOWN); i++)
        if ((uint32_t)system->f_type == KNOWN[i])
            return true;
    return false;
}

/* A file that is mounted over this one changes without an event in this folder. */
static bool may_be_mounted(int folder, const char *name) {
    struct statx status;
    return statx(folder, name, AT_SYMLINK_NOFOLLOW, 0, &status) != 0 ||
           !(status.stx_attributes_mask & STATX_ATTR_MOUNT_ROOT) ||
           status.stx_attributes & STATX_ATTR_MOUNT_ROOT;
}

enum kind kind_of(const struct stat *status) {
    return S_ISREG(status->st_mode)   ? A_FILE
           : S_ISDIR(status->st_mode) ? A_FOLDER
           : S_ISLNK(status->st_mode) ? A_LINK
                                      : ANOTHER_KIND;
}

static void add_entry(struct buffer *records, DIR *stream, const struct dirent *entry,
                      bool stamps) {
    const size_t length = strlen(entry->d_name);
    const size_t size = (offsetof(struct listed, name) + length + 8) / 8 * 8;
    struct listed *listed = (void *)buffer_room(records, size);
    struct stat status;
    if (!listed || strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
        return;
    memset(listed, 0, size);
    memcpy(listed->name, entry->d_name, length);
    listed->record_bytes = (uint16_t)size;
    listed->name_length = (uint16_t)length;
    listed->inode = entry->d_ino;
    listed->is_plain = names_is_plain(entry->d_name);
    listed->kind = entry->d_type == DT_REG   ? A_FILE
                   : entry->d_type == DT_DIR ? A_FOLDER
                   : entry->d_type == DT_LNK ? A_LINK
                                             : ANOTHER_KIND;
    if ((entry->d_type == DT_UNKNOWN || (stamps && listed->kind == A_FILE)) &&
        fstatat(dirfd(stream), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0) {
        listed->kind = (uint8_t)kind_of(&status);
        if (stamps && status.st_nlink == 1 && !may_be_mounted(dirfd(stream), entry->d_name))
            listed->stamp = stamp_of(&status);
        listed->size = (uint64_t)status.st_size;
    }
    if (listed->kind != ANOTHER_KIND)
        buffer_resize(records, records->length + size);
}

static int compare_names(const void *first, const void *second) {
    return strcmp((*(const struct listed *const *)first)->name,
                  (*(const struct listed *const *)second)->name);
}

static bool add_sorted(struct listing unsorted, struct buffer *out) {
    const struct listed **order =
        (const struct listed **)calloc(unsorted.length / sizeof(struct listed) + 1, sizeof(void *));
    size_t count = 0;
    if (!order)
        return false;
    for (const struct listed *listed = NULL; (listed = listing_next(unsorted, listed));)
        order[count++] = listed;
    qsort((void *)order, count, sizeof(void *), compare_names);
    (void)buffer_room(out, unsorted.length);
    for (size_t i = 0; i < count; i++)
        buffer_add(out, order[i], order[i]->record_bytes);
    free((void *)order);
    return !out->failed;
}

int listing_read(const char *path, bool stamps, struct buffer *out) {
    struct buffer records = {0};
    buffer_resize(out, 0);
    DIR *stream = opendir(path);
    if (!stream)
        return errno;
    for (const struct dirent *entry = NULL; (errno = 0, entry = readdir(stream));)
        add_entry(&records, stream, entry, stamps);
    const int error = errno;
    closedir(stream);
    const bool whole =
        !records.failed && add_sorted((struct listing){records.bytes, records.length}, out);
    buffer_free(&records);
    return whole ? error : ENOMEM;
}
