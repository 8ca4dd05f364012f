/* lib/base/windows: base/system/system.h on Windows. This header has what the parts for files
 * share.
 *
 *     process.c     memory, clocks and threads
 *     files.c       opening, reading, writing, locking, and a file's status
 *     paths.c       paths in UTF-16, listing a folder, and the environment
 *     rights.c      files and folders that only their owner may use
 *     renaming.c    renaming, replacing and removing files that may be open */
#ifndef DYNSA_BASE_WINDOWS_FILES_H
#define DYNSA_BASE_WINDOWS_FILES_H

#include "base/system/system.h"
#include "base/windows/api.h"

#if defined(_WIN32) && !defined(DYNSA_WITHOUT_FILES)
/* An absolute path in UTF-16, with the prefix that lifts the limit of 260 units. It has room to
 * spare for any other last name. */
struct wide_path {
    wchar_t text[PATH_BYTES + LONGEST_NAME];
};

enum { SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE };

static inline HANDLE handle_of(system_file file) {
    return (HANDLE)file;
}

/* Sets errno by the last error of Windows, and returns false. */
INTERNAL bool windows_fail(void);

INTERNAL bool windows_widen_path(const char *path, struct wide_path *out);

/* Opens a file or folder that exists, with the access and flags of CreateFileW. */
INTERNAL system_file windows_open(const struct wide_path *path, DWORD access, DWORD flags);
INTERNAL system_file windows_open_for_status(const char *path, DWORD flags);

/* Opens a file for reading, even while another process replaces it. */
INTERNAL system_file windows_open_to_read(const struct wide_path *path);

/* Creates a file that only its owner may use. */
INTERNAL system_file windows_create_private(const struct wide_path *path);
#endif

#endif
