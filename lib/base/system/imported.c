/* Paths and the user's settings in WebAssembly, where the host answers. A path that it gives has a
 * slash between its names. */
#include "base/system/system.h"

#ifdef DYNSA_IMPORTED_PATHS
#define IMPORTED(name) __attribute__((import_module("host"), import_name(name)))

IMPORTED("host_resolve") bool host_resolve(const char *path, char *out, size_t capacity);
IMPORTED("host_environment") bool host_environment(const char *name, char *out, size_t capacity);
IMPORTED("host_mode") int host_mode(const char *path);
IMPORTED("host_umask") unsigned host_umask(void);
IMPORTED("host_read_file") ptrdiff_t host_read_file(const char *path, char *out, size_t capacity);

bool system_resolve(const char *path, char out[PATH_BYTES]) {
    return host_resolve(path, out, PATH_BYTES);
}

int system_mode(const char *path) {
    return host_mode(path);
}

unsigned system_umask(void) {
    return host_umask();
}

bool system_environment(const char *name, char out[PATH_BYTES]) {
    return host_environment(name, out, PATH_BYTES);
}

ptrdiff_t system_read_file(const char *path, char *out, size_t capacity) {
    return host_read_file(path, out, capacity);
}
#endif
