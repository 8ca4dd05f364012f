/* Opening, reading, writing and locking files on Windows, and their status. */
#include "base/windows/files.h"

#if defined(_WIN32) && !defined(DYNSA_WITHOUT_FILES)
bool windows_fail(void) {
    /* clang-format off */
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND: case ERROR_PATH_NOT_FOUND: case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH: case ERROR_BAD_NET_NAME:        return system_refuse(ENOENT);
    case ERROR_FILE_EXISTS: case ERROR_ALREADY_EXISTS:      return system_refuse(EEXIST);
    case ERROR_ACCESS_DENIED: case ERROR_SHARING_VIOLATION:
    case ERROR_USER_MAPPED_FILE:                            return system_refuse(EACCES);
    case ERROR_DISK_FULL: case ERROR_HANDLE_DISK_FULL:      return system_refuse(ENOSPC);
    case ERROR_NOT_ENOUGH_MEMORY: case ERROR_OUTOFMEMORY:   return system_refuse(ENOMEM);
    case ERROR_FILENAME_EXCED_RANGE:
    case ERROR_INSUFFICIENT_BUFFER:                         return system_refuse(ENAMETOOLONG);
    case ERROR_INVALID_NAME: case ERROR_BAD_PATHNAME:       return system_refuse(EINVAL);
    case ERROR_NO_UNICODE_TRANSLATION:                      return system_refuse(EILSEQ);
    case ERROR_WRITE_PROTECT:                               return system_refuse(EROFS);
    case ERROR_TOO_MANY_OPEN_FILES:                         return system_refuse(EMFILE);
    default:                                                return system_refuse(EIO);
    }
    /* clang-format on */
}

/* A virus scanner or an indexer may keep a file to itself for a moment. */
system_file windows_open(const struct wide_path *path, DWORD access, DWORD flags) {
    enum { MOST_TRIES = 5, PAUSE = 20000 };
    for (unsigned tries = 1;; tries++, system_sleep(PAUSE)) {
        HANDLE handle = CreateFileW(path->text, access, SHARE_ALL, NULL, OPEN_EXISTING,
                                    flags | FILE_FLAG_BACKUP_SEMANTICS, NULL);
        if (handle != INVALID_HANDLE_VALUE)
            return (system_file)handle;
        if (GetLastError() != ERROR_SHARING_VIOLATION || tries == MOST_TRIES) {
            (void)windows_fail();
            return NO_FILE;
        }
    }
}

system_file system_open(const char *path, enum file_access access) {
    struct wide_path wide;
    if (!windows_widen_path(path, &wide))
        return NO_FILE;
    if (access == TO_WRITE)
        return windows_open(&wide, GENERIC_READ | GENERIC_WRITE, FILE_FLAG_OPEN_REPARSE_POINT);
    return access == TO_READ ? windows_open_to_read(&wide) : windows_create_private(&wide);
}

void system_close(system_file file) {
    if (file != NO_FILE)
        (void)CloseHandle(handle_of(file));
}

bool system_update_status(system_file file, struct file_status *status) {
    FILE_BASIC_INFO times;
    FILE_STANDARD_INFO sizes;
    if (!GetFileInformationByHandleEx(handle_of(file), FileBasicInfo, &times, sizeof times) ||
        !GetFileInformationByHandleEx(handle_of(file), FileStandardInfo, &sizes, sizeof sizes))
        return windows_fail();
    const int64_t written = windows_unix_time(
        (FILETIME){times.LastWriteTime.LowPart, (DWORD)times.LastWriteTime.HighPart});
    status->size = (uint64_t)sizes.EndOfFile.QuadPart;
    status->seconds = written / 1000000;
    status->nanoseconds = written % 1000000 * 1000;
    return true;
}

bool system_status(system_file file, struct file_status *out) {
    BY_HANDLE_FILE_INFORMATION about;
    *out = (struct file_status){.kind = SPECIAL_FILE};
    if (GetFileType(handle_of(file)) != FILE_TYPE_DISK)
        return true;
    if (!GetFileInformationByHandle(handle_of(file), &about))
        return windows_fail();
    *out = (struct file_status){
        .kind = about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FOLDER : REGULAR_FILE,
        .device = about.dwVolumeSerialNumber,
        .number = (uint64_t)about.nFileIndexHigh << 32 | about.nFileIndexLow};
    return system_update_status(file, out);
}

system_file windows_open_for_status(const char *path, DWORD flags) {
    struct wide_path wide;
    return windows_widen_path(path, &wide) ? windows_open(&wide, FILE_READ_ATTRIBUTES, flags)
                                           : NO_FILE;
}

bool system_status_of_path(const char *path, struct file_status *out) {
    const system_file file = windows_open_for_status(path, FILE_FLAG_OPEN_REPARSE_POINT);
    const bool known = file != NO_FILE && system_status(file, out);
    system_close(file);
    return known;
}

static int64_t nanoseconds_of(LARGE_INTEGER time) {
    const FILETIME own = {time.LowPart, (DWORD)time.HighPart};
    return (int64_t)((uint64_t)windows_unix_time(own) * 1000 + (uint64_t)time.QuadPart % 10 * 100);
}

bool system_stamp(const char *path, struct file_stamp *out) {
    struct file_status status;
    FILE_BASIC_INFO times = {0};
    const system_file file = windows_open_for_status(path, 0);
    const bool is_known =
        file != NO_FILE && system_status(file, &status) &&
        (status.kind == SPECIAL_FILE ||
         GetFileInformationByHandleEx(handle_of(file), FileBasicInfo, &times, sizeof times) ||
         windows_fail());
    system_close(file);
    if (is_known)
        *out = (struct file_stamp){status.kind,
                                   status.kind == FOLDER ? 0700 : 0644,
                                   status.number,
                                   status.size,
                                   nanoseconds_of(times.LastWriteTime),
                                   nanoseconds_of(times.ChangeTime),
                                   nanoseconds_of(times.CreationTime)};
    return is_known;
}

static OVERLAPPED at_position(uint64_t position) {
    OVERLAPPED place = {0};
    place.Offset = (DWORD)position;
    place.OffsetHigh = (DWORD)(position >> 32);
    return place;
}

enum { LONGEST_TRANSFER = 1 << 24 };

ptrdiff_t system_read(system_file file, void *bytes, size_t length, uint64_t position) {
    OVERLAPPED place = at_position(position);
    DWORD done = 0;
    return ReadFile(handle_of(file), bytes, (DWORD)min_size(length, LONGEST_TRANSFER), &done,
                    &place) ||
                   GetLastError() == ERROR_HANDLE_EOF || windows_fail()
               ? (ptrdiff_t)done
               : -1;
}

/* Windows may set the time of a write as late as when the file is closed, which would then look
 * like another program's doing. So it is set here. */
static bool note_time_of_write(system_file file) {
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    (void)SetFileTime(handle_of(file), NULL, NULL, &now);
    return true;
}

ptrdiff_t system_write(system_file file, const void *bytes, size_t length, uint64_t position) {
    OVERLAPPED place = at_position(position);
    DWORD done = 0;
    return (WriteFile(handle_of(file), bytes, (DWORD)min_size(length, LONGEST_TRANSFER), &done,
                      &place)
                ? note_time_of_write(file)
                : windows_fail())
               ? (ptrdiff_t)done
               : -1;
}

bool system_truncate(system_file file, uint64_t size) {
    FILE_END_OF_FILE_INFO end = {.EndOfFile.QuadPart = (LONGLONG)size};
    return SetFileInformationByHandle(handle_of(file), FileEndOfFileInfo, &end, sizeof end)
               ? note_time_of_write(file)
               : windows_fail();
}

bool system_sync(system_file file) {
    return FlushFileBuffers(handle_of(file)) || windows_fail();
}

/* Flushing a file also writes the journal that has its new name. */
bool system_sync_name(system_file file, const char *folder) {
    (void)folder;
    return system_sync(file);
}

/* A lock keeps others from reading its bytes, so it is taken on one that no file has. */
static const uint64_t LOCKED_BYTE = INT64_MAX - 1;

enum locking system_lock(system_file file) {
    OVERLAPPED place = at_position(LOCKED_BYTE);
    if (LockFileEx(handle_of(file), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0,
                   &place))
        return LOCK_TAKEN;
    return GetLastError() == ERROR_LOCK_VIOLATION ? LOCK_BUSY : LOCK_UNSUPPORTED;
}

void system_unlock(system_file file) {
    OVERLAPPED place = at_position(LOCKED_BYTE);
    (void)UnlockFileEx(handle_of(file), 0, 1, 0, &place);
}

/* Windows cannot read addresses that are only reserved, so all are committed at once. That counts
 * against the size of the page file, but a page takes memory only once it is used. */
uint8_t *system_reserve(size_t length) {
    return VirtualAlloc(NULL, length, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void system_unreserve(uint8_t *bytes, size_t length) {
    (void)length;
    (void)VirtualFree(bytes, 0, MEM_RELEASE);
}

bool system_commit(uint8_t *bytes, size_t length) {
    (void)bytes, (void)length;
    return true;
}

void system_decommit(uint8_t *bytes, size_t length) {
    (void)VirtualAlloc(bytes, length, MEM_RESET, PAGE_READWRITE);
}
#endif
