#include "store/folder/paths.h"

#include "store/privacy/spelled_path.h"

#include <string.h>

char *string_append(char *end, const char *string) {
    const size_t length = strlen(string);
    memmove(end, string, length + 1);
    return end + length;
}

char *hex_write(char *end, uint64_t number, unsigned least_digits) {
    unsigned digits = number ? highest_bit(number) / 4 + 1 : 1;
    for (digits = digits > least_digits ? digits : least_digits; digits--;)
        *end++ = "0123456789abcdef"[number >> 4 * digits & 15];
    *end = '\0';
    return end;
}

size_t hex_read(const char *string, size_t most, uint64_t *out) {
    size_t count = 0;
    for (*out = 0; count < most; count++) {
        const char digit = string[count];
        if ((digit < '0' || digit > '9') && (digit < 'a' || digit > 'f'))
            break;
        *out = *out << 4 | (uint64_t)(digit <= '9' ? digit - '0' : digit - 'a' + 10);
    }
    return count;
}

bool path_join(char out[PATH_BYTES], const char *folder, const char *name) {
    if (strlen(folder) + 1 + strlen(name) >= PATH_BYTES)
        return system_refuse(ENAMETOOLONG);
    char *end = string_append(out, folder);
    (void)string_append(string_append(end, end > out && end[-1] == '/' ? "" : "/"), name);
    return true;
}

bool path_go_up(char *path) {
    char *slash = strrchr(path, '/');
    if (!slash || !slash[1])
        return false;
    slash[slash == strchr(path, '/')] = '\0';
    return true;
}

static bool is_uri(const char *path) {
    const size_t length = strspn(path, "abcdefghijklmnopqrstuvwxyz0123456789+.-");
    return length > 1 && path[length] == ':' && path[length + 1] == '/';
}

/* Windows gives "//?/C:/" and "//?/UNC/server/", where Node gives "c:/" and "//server/". */
static void drop_windows_prefix(char *path) {
    if (strncmp(path, "//?/UNC/", 8) == 0)
        (void)string_append(path + 2, path + 8);
    else if (strncmp(path, "//?/", 4) == 0)
        (void)string_append(path, path + 4);
    if (*path >= 'a' && *path <= 'z' && path[1] == ':')
        *path = (char)(*path - 'a' + 'A');
}

/* The part of a path that does not exist may still have ".", ".." and doubled slashes. */
static void drop_dots(const char *path, char out[PATH_BYTES]) {
    size_t length = strcspn(path, "/");
    length += strspn(path + length, "/") == 2 && !length ? 2 : path[length] == '/';
    memcpy(out, path, length);
    out[length] = '\0';
    for (path += length; *path; path += length + (path[length] == '/')) {
        length = strcspn(path, "/");
        if (length == 2 && path[0] == '.' && path[1] == '.') {
            (void)path_go_up(out);
        } else if (length > 1 || (length && *path != '.')) {
            char *end = out + strlen(out);
            end = string_append(end, end[-1] == '/' ? "" : "/");
            memcpy(end, path, length);
            end[length] = '\0';
        }
    }
}

dynsa_status path_spell(const char *path, char out[PATH_BYTES]) {
    struct spelled_path spelled;
    if (path && !*path)
        return DYNSA_ERROR_ARGUMENT;
    if (!spelled_path_make(&spelled, path ? path : ".", ""))
        return DYNSA_ERROR_LIMIT;
    if (path && is_uri(path)) {
        (void)string_append(out, path);
        return DYNSA_OK;
    }
    drop_windows_prefix(spelled.as[REAL_PATH]);
    drop_dots(spelled.as[REAL_PATH], out);
    return path || path_join(out, out, "") ? DYNSA_OK : DYNSA_ERROR_LIMIT;
}

bool path_is_of_file(const char *path) {
    return *path && !is_uri(path) && path[strlen(path) - 1] != '/';
}

bool path_is_within(const char *path, const char *folder) {
    const size_t length = strlen(folder);
    return length && strncmp(path, folder, length) == 0 &&
           (!path[length] || path[length] == '/' || folder[length - 1] == '/');
}

static bool is_absolute(const char *path) {
    return *path == '/' || *path == '\\' || (*path && path[1] == ':');
}

/* The system is told by the environment, since WebAssembly runs on any. */
static bool find_state_home(bool is_xdg, char out[PATH_BYTES]) {
    char home[PATH_BYTES];
    if (system_environment("XDG_STATE_HOME", out) && is_absolute(out))
        return true;
    if (!is_xdg && system_environment("LOCALAPPDATA", out) && out[1] == ':')
        return true;
    if (!system_environment("HOME", home) || !is_absolute(home))
        return false;
    if (!is_xdg && path_stamp("/System/Library/CoreServices").kind == FOLDER)
        return path_join(out, home, "Library/Application Support");
    return path_join(out, home, ".local/state");
}

void path_of_state(bool is_xdg, char out[PATH_BYTES]) {
    if (!find_state_home(is_xdg, out) || !path_join(out, out, "dynsa"))
        *out = '\0';
}

bool path_make_folders(char *path) {
    if (system_make_folder(path) || errno == EEXIST)
        return true;
    if (errno != ENOENT)
        return false;
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        (void)system_make_folder(path);
        *slash = '/';
    }
    return system_make_folder(path) || errno == EEXIST;
}

struct file_stamp path_stamp(const char *path) {
    struct file_stamp stamp;
    if (system_stamp(path, &stamp))
        return stamp;
    return errno == ENOENT || errno == ENOTDIR ? (struct file_stamp){0} : UNKNOWN_STAMP;
}

static dynsa_status read_open_file(system_file file, size_t most, struct memory *memory,
                                   struct file_bytes *out) {
    struct file_status status;
    if (!system_status(file, &status))
        return DYNSA_ERROR_IO;
    errno = EINVAL;
    if (status.kind != REGULAR_FILE)
        return DYNSA_ERROR_IO;
    const size_t size = status.size < most ? (size_t)status.size : most;
    out->at = memory_alloc(memory, size + 1, 1);
    if (!out->at)
        return DYNSA_ERROR_MEMORY;
    out->capacity = size + 1;
    ptrdiff_t got = 1;
    while (out->length < size &&
           (got = system_read(file, out->at + out->length, size - out->length, out->length)) > 0)
        out->length += (size_t)got;
    out->at[out->length] = '\0';
    return got < 0 ? DYNSA_ERROR_IO : DYNSA_OK;
}

dynsa_status path_read(const char *path, size_t most, struct memory *memory,
                       struct file_bytes *out) {
    *out = (struct file_bytes){0};
    const system_file file = system_open(path, TO_READ);
    if (file == NO_FILE)
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    const dynsa_status status = read_open_file(file, min_size(most, SIZE_MAX - 1), memory, out);
    system_close(file);
    return status;
}

void file_bytes_free(struct file_bytes *bytes, struct memory *memory) {
    memory_free(memory, bytes->at, bytes->capacity, 1);
    *bytes = (struct file_bytes){0};
}
