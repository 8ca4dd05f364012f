/* Files on POSIX systems. */
#include "base/system/system.h"

#if !defined(_WIN32) && !defined(DYNSA_WITHOUT_FILES)
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(PATH_MAX <= PATH_BYTES, "realpath writes up to PATH_MAX bytes");

system_file system_open(const char *path, enum file_access access) {
    const int flags = access == TO_READ    ? O_RDONLY
                      : access == TO_WRITE ? O_RDWR | O_NOFOLLOW
                                           : O_RDWR | O_CREAT | O_EXCL;
    const int file = open(path, flags | O_CLOEXEC | O_NONBLOCK | O_NOCTTY, S_IRUSR | S_IWUSR);
    if (file >= 0 && access == TO_CREATE)
        (void)fchmod(file, S_IRUSR | S_IWUSR); /* whatever the umask */
    return file;
}

void system_close(system_file file) {
    const int error = errno;
    if (file != NO_FILE)
        (void)close((int)file);
    errno = error;
}

static enum file_kind kind_of_mode(unsigned mode) {
    if (S_ISREG(mode))
        return REGULAR_FILE;
    return S_ISDIR(mode) ? FOLDER : SPECIAL_FILE;
}

static bool convert_status(const struct stat *status, struct file_status *out) {
#ifdef __APPLE__
    const struct timespec written = status->st_mtimespec;
#else
    const struct timespec written = status->st_mtim;
#endif
    *out = (struct file_status){.kind = kind_of_mode(status->st_mode),
                                .device = (uint64_t)status->st_dev,
                                .number = (uint64_t)status->st_ino,
                                .size = (uint64_t)status->st_size,
                                .seconds = written.tv_sec,
                                .nanoseconds = written.tv_nsec};
    return true;
}

bool system_status(system_file file, struct file_status *out) {
    struct stat status;
    return fstat((int)file, &status) == 0 && convert_status(&status, out);
}

bool system_update_status(system_file file, struct file_status *status) {
    return system_status(file, status);
}

bool system_status_of_path(const char *path, struct file_status *out) {
    struct stat status;
    return lstat(path, &status) == 0 && convert_status(&status, out);
}

static int64_t in_nanoseconds(int64_t seconds, int64_t nanoseconds) {
    return (int64_t)((uint64_t)seconds * 1000000000 + (uint64_t)nanoseconds);
}

#define NANOSECONDS_OF(time) in_nanoseconds((time).tv_sec, (time).tv_nsec)

bool system_stamp(const char *path, struct file_stamp *out) {
#ifdef STATX_BTIME
    struct statx about;
    if (statx(AT_FDCWD, path, 0, STATX_BASIC_STATS | STATX_BTIME, &about) != 0)
        return false;
    *out = (struct file_stamp){kind_of_mode(about.stx_mode),
                               about.stx_mode & 0777U,
                               about.stx_ino,
                               about.stx_size,
                               NANOSECONDS_OF(about.stx_mtime),
                               NANOSECONDS_OF(about.stx_ctime),
                               about.stx_mask & STATX_BTIME ? NANOSECONDS_OF(about.stx_btime) : 0};
#else
    struct stat about;
    if (stat(path, &about) != 0)
        return false;
    *out = (struct file_stamp){kind_of_mode(about.st_mode), about.st_mode & 0777U,
                               (uint64_t)about.st_ino, .size = (uint64_t)about.st_size};
#ifdef __APPLE__
    out->written = NANOSECONDS_OF(about.st_mtimespec);
    out->changed = NANOSECONDS_OF(about.st_ctimespec);
    out->born = NANOSECONDS_OF(about.st_birthtimespec);
#else
    out->written = NANOSECONDS_OF(about.st_mtim);
    out->changed = NANOSECONDS_OF(about.st_ctim);
#endif
#endif
    return true;
}

bool system_is_private(system_file file) {
    struct stat status;
    return fstat((int)file, &status) == 0 && !(status.st_mode & (S_IRWXG | S_IRWXO)) &&
           status.st_nlink == 1;
}

bool system_resolve(const char *path, char out[PATH_BYTES]) {
    return realpath(path, out) != NULL;
}

/* Only Linux tells it without setting it. Elsewhere other threads see a strict one for a moment. */
unsigned system_umask(void) {
#ifdef __linux__
    char status[256] = "";
    const system_file file = system_open("/proc/self/status", TO_READ);
    if (file != NO_FILE) {
        (void)system_read(file, status, sizeof status - 1, 0);
        system_close(file);
    }
    const char *line = strstr(status, "\nUmask:");
    return line ? (unsigned)strtoul(line + strlen("\nUmask:"), NULL, 8) : 0;
#else
    const mode_t mask = umask(S_IRWXG | S_IRWXO);
    (void)umask(mask);
    return mask;
#endif
}

bool system_environment(const char *name, char out[PATH_BYTES]) {
    const char *value = getenv(name);
    if (!value || !*value || strlen(value) >= PATH_BYTES)
        return false;
    memcpy(out, value, strlen(value) + 1);
    return true;
}

ptrdiff_t system_read(system_file file, void *bytes, size_t length, uint64_t position) {
    return pread((int)file, bytes, min_size(length, INT_MAX), (off_t)position);
}

ptrdiff_t system_write(system_file file, const void *bytes, size_t length, uint64_t position) {
    return pwrite((int)file, bytes, min_size(length, INT_MAX), (off_t)position);
}

bool system_truncate(system_file file, uint64_t size) {
    return ftruncate((int)file, (off_t)size) == 0;
}

bool system_sync(system_file file) {
#ifdef F_FULLFSYNC
    /* On macOS, fsync leaves the bytes in the drive's cache. Some file systems offer no more. */
    if (fcntl((int)file, F_FULLFSYNC) == 0)
        return true;
    if (errno != ENOTSUP && errno != EINVAL && errno != ENOTTY)
        return false;
#endif
    while (fsync((int)file) != 0)
        if (errno != EINTR)
            return false;
    return true;
}

/* Some file systems cannot sync a folder, and one that may not be read cannot be opened. */
bool system_sync_name(system_file file, const char *folder) {
    (void)file;
    const int opened = open(folder, O_RDONLY | O_CLOEXEC | O_DIRECTORY);
    const bool synced = opened >= 0 ? system_sync(opened) || errno == EINVAL : errno == EACCES;
    system_close(opened);
    return synced;
}

enum locking system_lock(system_file file) {
    if (flock((int)file, LOCK_EX | LOCK_NB) == 0)
        return LOCK_TAKEN;
    return errno == EWOULDBLOCK || errno == EINTR ? LOCK_BUSY : LOCK_UNSUPPORTED;
}

void system_unlock(system_file file) {
    (void)flock((int)file, LOCK_UN);
}

bool system_replace(system_file file, const char *from, const char *to) {
    (void)file;
    return rename(from, to) == 0;
}

bool system_rename(const char *from, const char *to) {
    return rename(from, to) == 0;
}

bool system_make_folder(const char *path) {
    return mkdir(path, S_IRWXU) == 0 && chmod(path, S_IRWXU) == 0; /* whatever the umask */
}

bool system_remove(const char *path) {
    return unlink(path) == 0;
}

bool system_list_folder(const char *folder, name_visitor *visit, void *context) {
    DIR *listing = opendir(folder);
    if (!listing)
        return false;
    for (const struct dirent *entry; errno = 0, (entry = readdir(listing)) != NULL;)
        visit(context, entry->d_name);
    const int error = errno;
    (void)closedir(listing);
    return !error || system_refuse(error);
}

/* Memory that cannot be written counts against no limit but that on addresses. */
static uint8_t *map_zeroes(uint8_t *where, size_t length) {
    void *bytes =
        mmap(where, length, PROT_READ, MAP_PRIVATE | MAP_ANON | (where ? MAP_FIXED : 0), -1, 0);
    if (bytes == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return NULL;
#ifdef MADV_NOHUGEPAGE
    (void)madvise(bytes, length, MADV_NOHUGEPAGE); /* one block must not cost 2 MB */
#endif
    return bytes;
}

uint8_t *system_reserve(size_t length) {
    return map_zeroes(NULL, length);
}

void system_unreserve(uint8_t *bytes, size_t length) {
    (void)munmap(bytes, length);
}

bool system_commit(uint8_t *bytes, size_t length) {
    const size_t into_page = (uintptr_t)bytes % (size_t)sysconf(_SC_PAGESIZE);
    return mprotect(bytes - into_page, into_page + length, PROT_READ | PROT_WRITE) == 0;
}

void system_decommit(uint8_t *bytes, size_t length) {
    (void)map_zeroes(bytes, length);
}
#endif
