/* Renaming, replacing and removing files on Windows.
 *
 * Since Windows 10, NTFS can replace a file that is open. Elsewhere an open file keeps its name
 * until it is closed, but it can be renamed. So a file is removed by giving it a name that nobody
 * wants, and marking it for deletion. And it is replaced in three steps:
 *
 *     PATH -> PATH.replaced,    PATH.saving -> PATH,    remove PATH.replaced
 *
 * After the first of those, a reader finds no PATH, and opens PATH.replaced. */
#include "base/windows/files.h"

#if defined(_WIN32) && !defined(DYNSA_WITHOUT_FILES)
#include <wchar.h>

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

/* Each of the two names may be missing just when it is tried, if saves follow one another. */
system_file windows_open_to_read(const struct wide_path *path) {
    enum { MOST_TRIES = 7 };
    struct wide_path replaced = *path;
    name_replaced_file(&replaced);
    system_file file = windows_open(path, GENERIC_READ, 0);
    for (unsigned tries = 1; file == NO_FILE && errno == ENOENT && tries < MOST_TRIES; tries++)
        file = windows_open(tries % 2 ? &replaced : path, GENERIC_READ, 0);
    return file;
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
    return windows_open(path, DELETE | FILE_READ_ATTRIBUTES, FILE_FLAG_OPEN_REPARSE_POINT);
}

/* Removes and closes a file that was opened by open_to_rename, and now has this path. */
static bool discard_file(system_file file, const struct wide_path *path) {
    struct file_status status;
    struct wide_path unwanted = *path;
    if (file == NO_FILE)
        return false;
    set_numbered_name(&unwanted, system_status(file, &status) ? status.number : 0, L".removed");
    const system_file marked =
        windows_open(rename_open_file(file, &unwanted, 0) ? &unwanted : path, DELETE,
                     FILE_FLAG_OPEN_REPARSE_POINT | FILE_FLAG_DELETE_ON_CLOSE);
    system_close(file);
    system_close(marked);
    return marked != NO_FILE;
}

bool system_remove(const char *path) {
    struct wide_path wide;
    return windows_widen_path(path, &wide) && discard_file(open_to_rename(&wide), &wide);
}

bool system_rename(const char *from, const char *to) {
    struct wide_path old_path;
    struct wide_path new_path;
    if (!windows_widen_path(from, &old_path) || !windows_widen_path(to, &new_path))
        return false;
    const system_file file = open_to_rename(&old_path);
    const bool is_renamed = file != NO_FILE && rename_open_file(file, &new_path, RENAME_REPLACING);
    system_close(file);
    return is_renamed;
}

bool system_replace(system_file file, const char *from, const char *to) {
    struct wide_path path;
    (void)from;
    if (!windows_widen_path(to, &path))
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
#endif
