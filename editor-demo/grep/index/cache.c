#include "grep/index/cache.h"

#include "common/characters.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char ENDING[] = ".index";

bool cache_name(struct cache *cache, const char *root) {
    struct pathname folder;
    struct pathname stem;
    cache->workspace = NULL;
    return pathname_print(&cache->root, "%s", root) && home_folder(CACHE_HOME, &folder) &&
           home_stem(&folder, root, &stem) &&
           pathname_print(&cache->file, "%s%s", stem.path, ENDING);
}

static bool read_root(const char *file, struct pathname *out) {
    struct pathname link;
    *out = (struct pathname){""};
    return pathname_print(&link, "%s.root", file) &&
           readlink(link.path, out->path, sizeof out->path - 1) > 0;
}

bool cache_open(struct cache *cache, const dynsa_options *options) {
    struct pathname root;
    return stat(cache->file.path, &cache->status) == 0 &&
           (!read_root(cache->file.path, &root) || strcmp(root.path, cache->root.path) == 0) &&
           dynsa_workspace_open(options, cache->file.path, &cache->workspace) == DYNSA_OK;
}

bool cache_find(struct cache *cache, const char *folder, const dynsa_options *options) {
    struct pathname root;
    cache->workspace = NULL;
    for (bool more = pathname_print(&root, "%s", folder); more;) {
        if (cache_name(cache, root.path) && cache_open(cache, options))
            return true;
        char *slash = strrchr(root.path, '/');
        more = slash && root.path[1];
        if (more)
            slash[slash == root.path] = '\0';
    }
    return false;
}

bool cache_save(const struct cache *cache) {
    struct pathname link;
    struct pathname root;
    if (!pathname_print(&link, "%s.root", cache->file.path))
        return false;
    if (!read_root(cache->file.path, &root) || strcmp(root.path, cache->root.path) != 0) {
        (void)unlink(link.path);
        if (symlink(cache->root.path, link.path) != 0)
            return false;
    }
    const dynsa_status status = dynsa_workspace_save(cache->workspace, cache->file.path);
    if (status != DYNSA_OK && status != DYNSA_ERROR_IO)
        errno = status == DYNSA_ERROR_MEMORY ? ENOMEM : EBADMSG;
    return status == DYNSA_OK;
}

bool cache_erase(const struct cache *cache) {
    static const char *const PARTS[] = {"", ".saving", ".root"};
    bool found = false;
    for (size_t i = 0; i < LENGTH_OF(PARTS); i++) {
        struct pathname part;
        const bool gone =
            pathname_print(&part, "%s%s", cache->file.path, PARTS[i]) && unlink(part.path) == 0;
        if (!gone && errno != ENOENT)
            return false;
        found |= gone;
    }
    errno = ENOENT;
    return found;
}

static int is_index(const struct dirent *entry) {
    const size_t length = strlen(entry->d_name);
    return strcmp(entry->d_name + less(length, strlen(ENDING)), ENDING) == 0;
}

void cache_print_indexes(const struct request *request) {
    struct pathname folder;
    struct dirent **entries = NULL;
    const int count =
        home_folder(CACHE_HOME, &folder) ? scandir(folder.path, &entries, is_index, alphasort) : 0;
    if (count < 0 && errno != ENOENT)
        errors_report_path(folder.path, errno);
    for (int i = 0; i < count; i++) {
        struct pathname file;
        struct pathname root;
        struct stat status;
        if (pathname_print(&file, "%s/%s", folder.path, entries[i]->d_name) &&
            stat(file.path, &status) == 0 && read_root(file.path, &root)) {
            printf("%8.1f MB  ", (double)status.st_size / 1e6);
            if (request->to_terminal)
                print_safely(stdout, root.path, strlen(root.path));
            else
                (void)fputs(root.path, stdout);
            (void)putchar(request->null ? '\0' : '\n');
        }
        free(entries[i]);
    }
    free((void *)entries);
}

void cache_remove_index(const char *path) {
    struct pathname root;
    struct pathname here;
    struct cache cache;
    struct message problem;
    /* The folder may be gone. */
    const bool named = realpath(path, root.path) ||
                       (path[0] == '/' ? pathname_print(&root, "%s", path)
                                       : realpath(".", here.path) &&
                                             pathname_print(&root, "%s/%s", here.path, path));
    for (size_t length = strlen(named ? root.path : "");
         length > 1 && root.path[length - 1] == '/';)
        root.path[--length] = '\0';
    if (named && cache_name(&cache, root.path) && cache_erase(&cache))
        return;
    message_set(&problem, "%s: %s", path, errno == ENOENT ? "it has no index" : strerror(errno));
    errors_report(&problem);
}
