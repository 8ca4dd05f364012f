#include "store/privacy/spelled_path.h"

#include "store/privacy/glob.h"

/* Appends a name to a path. False if it does not fit. */
static bool add_to_path(char path[PATH_BYTES], const char *name) {
    size_t length = strlen(path);
    if (length + 1 + strlen(name) >= PATH_BYTES)
        return false;
    if (*name && length && path[length - 1] != '/')
        path[length++] = '/';
    memcpy(path + length, name, strlen(name) + 1);
    return true;
}

/* Resolves the nearest folder above a path that exists, and adds the rest of the path to that. */
static bool resolve_folder_of(const char *path, char out[PATH_BYTES]) {
    char folder[PATH_BYTES];
    memcpy(folder, path, strlen(path) + 1);
    for (size_t length = (size_t)(system_name_in(folder) - folder); length;) {
        folder[length] = '\0';
        if (system_resolve(folder, out))
            return add_to_path(out, path + length);
        folder[length - 1] = '\0';
        length = (size_t)(system_name_in(folder) - folder);
    }
    if (*path == '/' || !system_resolve(".", out))
        *out = '\0';
    return add_to_path(out, path);
}

bool spelled_path_make(struct spelled_path *out, const char *folder, const char *name) {
    char *given = out->as[AS_GIVEN];
    *given = *out->as[IN_REAL_FOLDER] = *out->as[REAL_PATH] = '\0';
    if (!*folder)
        return true;
    if (!add_to_path(given, folder) || !add_to_path(given, name))
        return false;
    const bool exists = system_resolve(given, out->as[REAL_PATH]);
    if (exists && strcmp(given, out->as[REAL_PATH]) == 0)
        memcpy(out->as[IN_REAL_FOLDER], given, strlen(given) + 1);
    else if (!resolve_folder_of(given, out->as[IN_REAL_FOLDER]))
        return false;
    if (!exists)
        memcpy(out->as[REAL_PATH], out->as[IN_REAL_FOLDER], strlen(out->as[IN_REAL_FOLDER]) + 1);
    return true;
}

const char *spelled_path_below(const char *path, const struct spelled_path *folder) {
    const char *rest = NULL;
    for (size_t i = 0; i < PATH_SPELLINGS && !rest; i++)
        rest = path_below(path, folder->as[i]);
    return rest;
}
