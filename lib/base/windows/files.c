/* Files on Windows.
 *
 * Since Windows 10, NTFS can replace a file that is open. Elsewhere an open file keeps its name
 * until it is closed, but it can be renamed. So a file is removed by giving it a name that nobody
 * wants, and marking it for deletion. And it is replaced in three steps:
 *
 *     PATH -> PATH.replaced,    PATH.saving -> PATH,    remove PATH.replaced
 *
 * After the first of those, a reader finds no PATH, and opens PATH.replaced. */
#include "base/system/system.h"
#include "base/windows/api.h"

#if defined(_WIN32) && !defined(DYNSA_WITHOUT_FILES)
#include <string.h>
#include <wchar.h>

static bool windows_fail(void) {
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

static HANDLE handle_of(system_file file) {
    return (HANDLE)file;
}

/* An absolute path in UTF-16, with the prefix that lifts the limit of 260 units. It has room to
 * spare for any other last name. */
struct wide_path {
    wchar_t text[PATH_BYTES + LONGEST_NAME];
};

static const wchar_t LOCAL_PREFIX[] = L"\\\\?\\", NETWORK_PREFIX[] = L"\\\\?\\UNC";

static bool widen_path(const char *path, struct wide_path *out) {
    enum { LOCAL = COUNT_OF(LOCAL_PREFIX) - 1, NETWORK = COUNT_OF(NETWORK_PREFIX) - 1 };
    wchar_t given[PATH_BYTES];
    if (!*path)
        return system_refuse(ENOENT);
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, given, PATH_BYTES))
        return windows_fail();
    wchar_t *full = out->text + NETWORK;
    const DWORD length = GetFullPathNameW(given, PATH_BYTES - NETWORK, full, NULL);
    if (!length || length >= PATH_BYTES - NETWORK)
        return length ? system_refuse(ENAMETOOLONG) : windows_fail();
    const bool is_local = full[0] != L'\\';
    const bool is_network = !is_local && full[2] != L'?' && full[2] != L'.';
    const size_t prefix = is_local ? LOCAL : is_network ? NETWORK : 0;
    wmemmove(out->text + prefix, full + is_network, length + 1 - is_network);
    wmemcpy(out->text, is_local ? LOCAL_PREFIX : NETWORK_PREFIX, prefix);
    return true;
}

static wchar_t *wide_name_in(struct wide_path *path) {
    return wcsrchr(path->text, L'\\') + 1;
}

static void set_numbered_name(struct wide_path *path, uint64_t number, const wchar_t *suffix) {
    wchar_t *at = wide_name_in(path);
    for (unsigned i = 0; i < 16; i++, number <<= 4)
        *at++ = L"0123456789abcdef"[number >> 60];
    wmemcpy(at, suffix, wcslen(suffix) + 1);
}

/* A name that may be too long for the suffix, also on a drive that counts in UTF-8, is replaced by
 * its hash. */
static void name_replaced_file(struct wide_path *path) {
    static const wchar_t REPLACED[] = L".replaced";
    wchar_t *name = wide_name_in(path);
    uint64_t hash = 0;
    size_t bytes = wcslen(REPLACED);
    for (const wchar_t *at = name; *at; at++) {
        hash = (hash + *at) * UINT64_C(0x9E3779B97F4A7C15);
        bytes += *at < 0x80 ? 1 : 3;
    }
    if (bytes > LONGEST_NAME)
        set_numbered_name(path, hash, REPLACED);
    else
        wmemcpy(name + wcslen(name), REPLACED, COUNT_OF(REPLACED));
}

enum { SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE };

/* A virus scanner or an indexer may keep a file to itself for a moment. */
static system_file open_wide(const struct wide_path *path, DWORD access, DWORD flags) {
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

/* Each of the two names may be missing just when it is tried, if saves follow one another. */
static system_file open_to_read(const struct wide_path *path) {
    enum { MOST_TRIES = 7 };
    struct wide_path replaced = *path;
    name_replaced_file(&replaced);
    system_file file = open_wide(path, GENERIC_READ, 0);
    for (unsigned tries = 1; file == NO_FILE && errno == ENOENT && tries < MOST_TRIES; tries++)
        file = open_wide(tries % 2 ? &replaced : path, GENERIC_READ, 0);
    return file;
}

union token_user {
    TOKEN_USER token;
    uint8_t room[sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE];
};

static bool get_own_user(union token_user *out) {
    HANDLE token = NULL;
    DWORD size = 0;
    if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token))
        return windows_fail();
    const bool known =
        GetTokenInformation(token, TokenUser, out, sizeof *out, &size) || windows_fail();
    (void)CloseHandle(token);
    return known;
}

/* A list of rights that names the user alone, and inherits nothing from a folder. */
struct private_rights {
    union token_user user;
    union {
        ACL list;
        DWORD room[(sizeof(ACL) + sizeof(ACCESS_ALLOWED_ACE) + SECURITY_MAX_SID_SIZE) /
                   sizeof(DWORD)];
    } rights;
    SECURITY_DESCRIPTOR descriptor;
    SECURITY_ATTRIBUTES attributes;
};

static bool make_private_rights(struct private_rights *out, DWORD access) {
    SECURITY_DESCRIPTOR *descriptor = &out->descriptor;
    *out = (struct private_rights){.attributes = {sizeof out->attributes, descriptor, FALSE}};
    if (!get_own_user(&out->user))
        return false;
    return (InitializeAcl(&out->rights.list, sizeof out->rights, ACL_REVISION) &&
            AddAccessAllowedAce(&out->rights.list, ACL_REVISION, access,
                                out->user.token.User.Sid) &&
            InitializeSecurityDescriptor(descriptor, SECURITY_DESCRIPTOR_REVISION) &&
            SetSecurityDescriptorOwner(descriptor, out->user.token.User.Sid, FALSE) &&
            SetSecurityDescriptorDacl(descriptor, TRUE, &out->rights.list, FALSE) &&
            SetSecurityDescriptorControl(descriptor, SE_DACL_PROTECTED, SE_DACL_PROTECTED)) ||
           windows_fail();
}

static system_file create_private(const struct wide_path *path) {
    struct private_rights rights;
    if (!make_private_rights(&rights, FILE_ALL_ACCESS & ~FILE_EXECUTE))
        return NO_FILE;
    HANDLE handle = CreateFileW(path->text, GENERIC_READ | GENERIC_WRITE | DELETE, SHARE_ALL,
                                &rights.attributes, CREATE_NEW, FILE_ATTRIBUTE_NORMAL, NULL);
    if (handle == INVALID_HANDLE_VALUE)
        (void)windows_fail();
    return (system_file)handle;
}

bool system_make_folder(const char *path) {
    struct wide_path wide;
    struct private_rights rights;
    return widen_path(path, &wide) && make_private_rights(&rights, FILE_ALL_ACCESS) &&
           (CreateDirectoryW(wide.text, &rights.attributes) || windows_fail());
}

system_file system_open(const char *path, enum file_access access) {
    struct wide_path wide;
    if (!widen_path(path, &wide))
        return NO_FILE;
    if (access == TO_WRITE)
        return open_wide(&wide, GENERIC_READ | GENERIC_WRITE, FILE_FLAG_OPEN_REPARSE_POINT);
    return access == TO_READ ? open_to_read(&wide) : create_private(&wide);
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

static system_file open_for_status(const char *path, DWORD flags) {
    struct wide_path wide;
    return widen_path(path, &wide) ? open_wide(&wide, FILE_READ_ATTRIBUTES, flags) : NO_FILE;
}

bool system_status_of_path(const char *path, struct file_status *out) {
    const system_file file = open_for_status(path, FILE_FLAG_OPEN_REPARSE_POINT);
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
    const system_file file = open_for_status(path, 0);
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

/* The system itself may have rights too, as root has on POSIX. */
bool system_is_private(system_file file) {
    BY_HANDLE_FILE_INFORMATION about;
    union token_user user = {0};
    DWORD descriptor[256];
    DWORD size = 0;
    BOOL present = FALSE;
    BOOL defaulted = FALSE;
    ACL *rights = NULL;
    if (!GetFileInformationByHandle(handle_of(file), &about) || about.nNumberOfLinks != 1 ||
        !get_own_user(&user) ||
        !GetKernelObjectSecurity(handle_of(file), DACL_SECURITY_INFORMATION, descriptor,
                                 sizeof descriptor, &size) ||
        !GetSecurityDescriptorDacl(descriptor, &present, &rights, &defaulted) || !present ||
        !rights)
        return false;
    for (DWORD i = 0; i < rights->AceCount; i++) {
        void *found = NULL;
        ACCESS_ALLOWED_ACE *entry = GetAce(rights, i, &found) ? found : NULL;
        if (!entry || entry->Header.AceType != ACCESS_ALLOWED_ACE_TYPE ||
            !(EqualSid(&entry->SidStart, user.token.User.Sid) ||
              IsWellKnownSid(&entry->SidStart, WinLocalSystemSid)))
            return false;
    }
    return true;
}

/* Some drives cannot tell a file's final path. They have no links either. */
bool system_resolve(const char *path, char out[PATH_BYTES]) {
    struct wide_path wide;
    const system_file file = open_for_status(path, 0);
    if (file == NO_FILE)
        return false;
    const DWORD length = GetFileType(handle_of(file)) == FILE_TYPE_DISK
                             ? GetFinalPathNameByHandleW(handle_of(file), wide.text, PATH_BYTES, 0)
                             : 0;
    system_close(file);
    if (length >= PATH_BYTES)
        return system_refuse(ENAMETOOLONG);
    if (!length && !widen_path(path, &wide))
        return false;
    if (!WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, wide.text, -1, out, PATH_BYTES, NULL,
                             NULL))
        return windows_fail();
    for (char *at = out; (at = strchr(at, '\\')) != NULL;)
        *at = '/';
    return true;
}

const char *system_name_in(const char *path) {
    const char *name = path[0] && path[1] == ':' ? path + 2 : path;
    for (const char *at = name; *at; at++)
        name = *at == '/' || *at == '\\' ? at + 1 : name;
    return name;
}

unsigned system_umask(void) {
    return 0;
}

bool system_environment(const char *name, char out[PATH_BYTES]) {
    wchar_t wide_name[64];
    wchar_t value[PATH_BYTES];
    if (!MultiByteToWideChar(CP_UTF8, 0, name, -1, wide_name, COUNT_OF(wide_name)))
        return false;
    const DWORD length = GetEnvironmentVariableW(wide_name, value, PATH_BYTES);
    return length && length < PATH_BYTES &&
           WideCharToMultiByte(CP_UTF8, 0, value, -1, out, PATH_BYTES, NULL, NULL);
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

/* The flags of FileRenameInfoEx, which older headers lack. */
enum { RENAME_EXTENDED = 22, RENAME_REPLACING = 1, RENAME_LIKE_POSIX = 2 };

static bool rename_open_file(system_file file, const struct wide_path *to, DWORD flags) {
    struct { /* FILE_RENAME_INFO, with room for the name */
        DWORD flags;
        HANDLE folder;
        DWORD bytes;
        struct wide_path to;
    } request = {flags, NULL, (DWORD)(wcslen(to->text) * sizeof *to->text), *to};
    const FILE_INFO_BY_HANDLE_CLASS kind =
        flags & RENAME_LIKE_POSIX ? (FILE_INFO_BY_HANDLE_CLASS)RENAME_EXTENDED : FileRenameInfo;
    return SetFileInformationByHandle(handle_of(file), kind, &request, sizeof request) ||
           windows_fail();
}

static system_file open_to_rename(const struct wide_path *path) {
    return open_wide(path, DELETE | FILE_READ_ATTRIBUTES, FILE_FLAG_OPEN_REPARSE_POINT);
}

/* Removes and closes a file that was opened by open_to_rename, and now has this path. */
static bool discard_file(system_file file, const struct wide_path *path) {
    struct file_status status;
    struct wide_path unwanted = *path;
    if (file == NO_FILE)
        return false;
    set_numbered_name(&unwanted, system_status(file, &status) ? status.number : 0, L".removed");
    const system_file marked =
        open_wide(rename_open_file(file, &unwanted, 0) ? &unwanted : path, DELETE,
                  FILE_FLAG_OPEN_REPARSE_POINT | FILE_FLAG_DELETE_ON_CLOSE);
    system_close(file);
    system_close(marked);
    return marked != NO_FILE;
}

bool system_remove(const char *path) {
    struct wide_path wide;
    return widen_path(path, &wide) && discard_file(open_to_rename(&wide), &wide);
}

bool system_rename(const char *from, const char *to) {
    struct wide_path old_path;
    struct wide_path new_path;
    if (!widen_path(from, &old_path) || !widen_path(to, &new_path))
        return false;
    const system_file file = open_to_rename(&old_path);
    const bool is_renamed = file != NO_FILE && rename_open_file(file, &new_path, RENAME_REPLACING);
    system_close(file);
    return is_renamed;
}

bool system_replace(system_file file, const char *from, const char *to) {
    struct wide_path path;
    (void)from;
    if (!widen_path(to, &path))
        return false;
    struct wide_path replaced = path;
    name_replaced_file(&replaced);

    /* What a crash has left is the old file if there is no other, and stays until the end. */
    system_file old = open_to_rename(&replaced);
    if (old != NO_FILE && GetFileAttributesW(path.text) != INVALID_FILE_ATTRIBUTES) {
        (void)discard_file(old, &replaced);
        old = NO_FILE;
    }
    bool done = rename_open_file(file, &path, RENAME_REPLACING | RENAME_LIKE_POSIX) ||
                rename_open_file(file, &path, RENAME_REPLACING);
    if (!done && errno == EACCES && old == NO_FILE && (old = open_to_rename(&path)) != NO_FILE &&
        rename_open_file(old, &replaced, 0)) {
        done = rename_open_file(file, &path, 0);
        const int error = errno;
        if (!done)
            (void)rename_open_file(old, &path, 0);
        errno = error;
    }
    if (done)
        (void)discard_file(old, &replaced);
    else
        system_close(old);
    return done;
}

bool system_list_folder(const char *folder, name_visitor *visit, void *context) {
    struct wide_path pattern;
    WIN32_FIND_DATAW entry;
    char name[3 * MAX_PATH];
    if (!widen_path(folder, &pattern))
        return false;
    wchar_t *end = pattern.text + wcslen(pattern.text);
    wmemcpy(end - (end[-1] == L'\\'), L"\\*", 3);
    HANDLE listing = FindFirstFileW(pattern.text, &entry);
    if (listing == INVALID_HANDLE_VALUE)
        return windows_fail();
    do
        if (WideCharToMultiByte(CP_UTF8, 0, entry.cFileName, -1, name, sizeof name, NULL, NULL))
            visit(context, name);
    while (FindNextFileW(listing, &entry));
    const bool is_whole = GetLastError() == ERROR_NO_MORE_FILES || windows_fail();
    (void)FindClose(listing);
    return is_whole;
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
