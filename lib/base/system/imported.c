/* Files and the user's settings in WebAssembly, where the host answers. A path that it gives has a
 * slash between its names. A call that fails gives the negated index of its error in HOST_ERRORS.
 */
#include "base/system/system.h"

#ifdef DYNSA_IMPORTED_FILES
#include <stdlib.h>
#include <string.h>

#define IMPORTED(name) __attribute__((import_module("host"), import_name(#name))) int name

enum {
    HOST_KIND,
    HOST_MODE,
    HOST_DEVICE,
    HOST_NUMBER,
    HOST_SIZE,
    HOST_WRITTEN,
    HOST_CHANGED,
    HOST_BORN,
    HOST_FIELDS
};

/* These three give the length of their answer, which they write only if it fits. */
IMPORTED(host_resolve)(const char *path, char *out, size_t capacity);
IMPORTED(host_environment)(const char *name, char *out, size_t capacity);
IMPORTED(host_list)(const char *folder, char *out, size_t capacity);

IMPORTED(host_umask)(void);
IMPORTED(host_open)(const char *path, int access);
IMPORTED(host_close)(int file);
IMPORTED(host_status)(int file, int64_t out[HOST_FIELDS]);
IMPORTED(host_stamp)(const char *path, int64_t out[HOST_FIELDS]);
IMPORTED(host_read_at)(int file, void *bytes, size_t length, double position);
IMPORTED(host_write_at)(int file, const void *bytes, size_t length, double position);
IMPORTED(host_truncate)(int file, double size);
IMPORTED(host_sync)(int file);
IMPORTED(host_rename)(const char *from, const char *to);
IMPORTED(host_remove)(const char *path);
IMPORTED(host_make_folder)(const char *path);

/* The errors that the host can name, in the order of ERRORS in the npm package's src/system.ts. */
static const int HOST_ERRORS[] = {0,       EIO,    ENOSYS, ENOENT, EEXIST,
                                  ENOTDIR, EACCES, ENOSPC, EDQUOT, EROFS};

static bool host_succeeds(int result) {
    return result >= 0 ||
           system_refuse((size_t)-result < COUNT_OF(HOST_ERRORS) ? HOST_ERRORS[-result] : EIO);
}

static bool host_gives_string(int length) {
    return host_succeeds(length) && (length <= PATH_BYTES || system_refuse(ENAMETOOLONG));
}

system_file system_open(const char *path, enum file_access access) {
    const int file = host_open(path, (int)access);
    return host_succeeds(file) ? file : NO_FILE;
}

void system_close(system_file file) {
    if (file != NO_FILE)
        (void)host_close((int)file);
}

static struct file_status status_of_fields(const int64_t fields[HOST_FIELDS]) {
    return (struct file_status){
        (enum file_kind)fields[HOST_KIND], (uint64_t)fields[HOST_DEVICE],
        (uint64_t)fields[HOST_NUMBER],     (uint64_t)fields[HOST_SIZE],
        fields[HOST_WRITTEN] / 1000000000, fields[HOST_WRITTEN] % 1000000000};
}

bool system_status(system_file file, struct file_status *out) {
    int64_t fields[HOST_FIELDS];
    if (!host_succeeds(host_status((int)file, fields)))
        return false;
    *out = status_of_fields(fields);
    return true;
}

bool system_update_status(system_file file, struct file_status *status) {
    return system_status(file, status);
}

/* Only the store saves here, and its folder has no links. */
bool system_status_of_path(const char *path, struct file_status *out) {
    int64_t fields[HOST_FIELDS];
    if (!host_succeeds(host_stamp(path, fields)))
        return false;
    *out = status_of_fields(fields);
    return true;
}

bool system_stamp(const char *path, struct file_stamp *out) {
    int64_t fields[HOST_FIELDS];
    if (!host_succeeds(host_stamp(path, fields)))
        return false;
    *out = (struct file_stamp){(enum file_kind)fields[HOST_KIND],
                               (unsigned)fields[HOST_MODE],
                               (uint64_t)fields[HOST_NUMBER],
                               (uint64_t)fields[HOST_SIZE],
                               fields[HOST_WRITTEN],
                               fields[HOST_CHANGED],
                               fields[HOST_BORN]};
    return true;
}

bool system_is_private(system_file file) {
    int64_t fields[HOST_FIELDS];
    return host_succeeds(host_status((int)file, fields)) && !(fields[HOST_MODE] & 077);
}

ptrdiff_t system_read(system_file file, void *bytes, size_t length, uint64_t position) {
    const int done = host_read_at((int)file, bytes, length, (double)position);
    return host_succeeds(done) ? done : -1;
}

ptrdiff_t system_write(system_file file, const void *bytes, size_t length, uint64_t position) {
    const int done = host_write_at((int)file, bytes, length, (double)position);
    return host_succeeds(done) ? done : -1;
}

bool system_truncate(system_file file, uint64_t size) {
    return host_succeeds(host_truncate((int)file, (double)size));
}

bool system_sync(system_file file) {
    return host_succeeds(host_sync((int)file));
}

bool system_sync_name(system_file file, const char *folder) {
    (void)folder;
    return system_sync(file);
}

/* Node has no locks. The store needs none, since it claims a file by renaming it before it saves.
 */
enum locking system_lock(system_file file) {
    (void)file;
    return LOCK_TAKEN;
}

void system_unlock(system_file file) {
    (void)file;
}

bool system_rename(const char *from, const char *to) {
    return host_succeeds(host_rename(from, to));
}

bool system_replace(system_file file, const char *from, const char *to) {
    (void)file;
    return system_rename(from, to);
}

bool system_make_folder(const char *path) {
    return host_succeeds(host_make_folder(path));
}

bool system_remove(const char *path) {
    return host_succeeds(host_remove(path));
}

/* Each name ends with a NUL. */
bool system_list_folder(const char *folder, name_visitor *visit, void *context) {
    for (size_t capacity = 1 << 15;;) {
        char *names = malloc(capacity);
        if (!names)
            return system_refuse(ENOMEM);
        const int length = host_list(folder, names, capacity);
        const bool fits = length < 0 || (size_t)length <= capacity;
        for (int at = 0; fits && at < length; at += (int)strlen(names + at) + 1)
            visit(context, names + at);
        free(names);
        if (fits)
            return host_succeeds(length);
        capacity = 2 * (size_t)length;
    }
}

bool system_resolve(const char *path, char out[PATH_BYTES]) {
    return host_gives_string(host_resolve(path, out, PATH_BYTES));
}

unsigned system_umask(void) {
    const int mask = host_umask();
    return mask < 0 ? 0 : (unsigned)mask;
}

bool system_environment(const char *name, char out[PATH_BYTES]) {
    return host_gives_string(host_environment(name, out, PATH_BYTES)) && *out;
}

uint8_t *system_reserve(size_t length) {
    return calloc(length, 1);
}

void system_unreserve(uint8_t *bytes, size_t length) {
    (void)length;
    free(bytes);
}

bool system_commit(uint8_t *bytes, size_t length) {
    (void)bytes, (void)length;
    return true;
}

void system_decommit(uint8_t *bytes, size_t length) {
    (void)bytes, (void)length;
}
#endif
