/* Paths, folders and the environment on Windows. */
#include "base/windows/files.h"

#if defined(_WIN32) && !defined(DYNSA_WITHOUT_FILES)
#include <string.h>
#include <wchar.h>

static const wchar_t LOCAL_PREFIX[] = L"\\\\?\\", NETWORK_PREFIX[] = L"\\\\?\\UNC";

bool windows_widen_path(const char *path, struct wide_path *out) {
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

/* Some drives cannot tell a file's final path. They have no links either. */
bool system_resolve(const char *path, char out[PATH_BYTES]) {
    struct wide_path wide;
    const system_file file = windows_open_for_status(path, 0);
    if (file == NO_FILE)
        return false;
    const DWORD length = GetFileType(handle_of(file)) == FILE_TYPE_DISK
                             ? GetFinalPathNameByHandleW(handle_of(file), wide.text, PATH_BYTES, 0)
                             : 0;
    system_close(file);
    if (length >= PATH_BYTES)
        return system_refuse(ENAMETOOLONG);
    if (!length && !windows_widen_path(path, &wide))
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

bool system_list_folder(const char *folder, name_visitor *visit, void *context) {
    struct wide_path pattern;
    WIN32_FIND_DATAW entry;
    char name[3 * MAX_PATH];
    if (!windows_widen_path(folder, &pattern))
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
#endif
