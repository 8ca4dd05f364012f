/* What several systems do in the same way with files and paths. */
#include "base/system/system.h"

#include <string.h>

#if !defined(_WIN32) || defined(DYNSA_WITHOUT_FILES)
const char *system_name_in(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
#endif

bool system_write_all(system_file file, const void *bytes, size_t length, uint64_t position) {
    for (size_t done = 0; done < length;) {
        const ptrdiff_t wrote =
            system_write(file, (const uint8_t *)bytes + done, length - done, position + done);
        if (wrote <= 0 && (!wrote || errno != EINTR))
            return system_refuse(wrote ? errno : EIO);
        done += wrote > 0 ? (size_t)wrote : 0;
    }
    return true;
}

int system_mode(const char *path) {
    struct file_stamp stamp;
    return system_stamp(path, &stamp) ? (int)stamp.mode : -1;
}

ptrdiff_t system_read_file(const char *path, char *out, size_t capacity) {
    const system_file file = system_open(path, TO_READ);
    if (file == NO_FILE)
        return errno == ENOENT || errno == ENOTDIR || errno == ENOSYS ? 0 : -1;
    size_t done = 0;
    ptrdiff_t got = 0;
    while (done < capacity && (got = system_read(file, out + done, capacity - done, done)) > 0)
        done += (size_t)got;
    system_close(file);
    return got < 0 ? -1 : (ptrdiff_t)done;
}
