#include "grep/index/cache.h"

#include "common/characters.h"
#include "grep/errors.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const char ENDING[] = ".index";

/* Names the index of exactly this absolute path. The index need not exist. */
static bool cache_name(struct cache *cache, const char *root) {
    struct pathname folder;
    struct pathname stem;
    cache->index = NULL;
    cache->is_damaged = false;
    return pathname_print(&cache->root, "%s", root) && home_folder(&folder) &&
           home_stem(&folder, root, &stem) &&
           pathname_print(&cache->file, "%s%s", stem.path, ENDING);
}

bool cache_prepare(struct cache *cache, const char *path) {
    struct pathname root;
    struct pathname folder;
    const bool found = realpath(path, root.path);
    if (found && home_folder(&folder) && cache_name(cache, root.path) && home_make(&folder))
        return true;
    errors_report_path(found ? folder.path : path, errno);
    return false;
}

static bool read_root(const char *file, struct pathname *out) {
    struct pathname link;
    *out = (struct pathname){""};
    return pathname_print(&link, "%s.root", file) &&
           readlink(link.path, out->path, sizeof out->path - 1) > 0;
}

static bool cache_exists(struct cache *cache) {
    struct pathname root;
    return stat(cache->file.path, &cache->status) == 0 &&
           (!read_root(cache->file.path, &root) || strcmp(root.path, cache->root.path) == 0);
}

bool cache_open(struct cache *cache) {
    if (!cache->index && !cache->is_damaged && cache_exists(cache))
        cache->is_damaged =
            dynsa_file_index_open(NULL, cache->file.path, &cache->index) == DYNSA_ERROR_FORMAT;
    return cache->index != NULL;
}

void cache_close(struct cache *cache) {
    dynsa_file_index_free(cache->index);
    cache->index = NULL;
    cache->is_damaged = false;
}

bool cache_find(struct cache *cache, const char *folder) {
    struct pathname root;
    for (bool more = pathname_print(&root, "%s", folder); more;) {
        if (cache_name(cache, root.path) && cache_exists(cache))
            return true;
        char *slash = strrchr(root.path, '/');
        more = slash && root.path[1];
        if (more)
            slash[slash == root.path] = '\0';
    }
    return false;
}

int cache_lock(const struct cache *cache, bool waits) {
    for (;; nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL)) {
        const int lock = home_lock(cache->file.path);
        if (lock >= 0 || errno != EWOULDBLOCK || !waits)
            return lock;
    }
}

bool cache_link_root(const struct cache *cache) {
    struct pathname link;
    struct pathname root;
    if (!pathname_print(&link, "%s.root", cache->file.path))
        return false;
    if (read_root(cache->file.path, &root) && strcmp(root.path, cache->root.path) == 0)
        return true;
    (void)unlink(link.path);
    return symlink(cache->root.path, link.path) == 0;
}

/* Removes the file whose name is the index's with an ending, and notes whether there was one. */
static bool erase_part(const struct cache *cache, const char *ending, bool *found) {
    struct pathname part;
    const bool gone =
        pathname_print(&part, "%s%s", cache->file.path, ending) && unlink(part.path) == 0;
    *found |= gone;
    return gone || errno == ENOENT;
}

static bool erase_unfinished(const struct cache *cache, bool *found) {
    return erase_part(cache, ".saving", found) && erase_part(cache, NEW_ENDING, found) &&
           erase_part(cache, NEW_ENDING ".saving", found) &&
           erase_part(cache, LISTINGS_ENDING ".saving", found);
}

bool cache_erase_unfinished(const struct cache *cache) {
    bool found = false;
    return erase_unfinished(cache, &found);
}

static bool cache_erase(const struct cache *cache) {
    bool found = false;
    if (!erase_part(cache, "", &found) || !erase_unfinished(cache, &found) ||
        !erase_part(cache, LISTINGS_ENDING, &found) || !erase_part(cache, ".root", &found))
        return false;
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
        home_folder(&folder) ? scandir(folder.path, &entries, is_index, alphasort) : 0;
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
    /* The lock keeps a refresh that is under way from saving the index again. */
    const int lock = named && cache_name(&cache, root.path) ? cache_lock(&cache, true) : -1;
    const bool erased = lock >= 0 && cache_erase(&cache);
    const int error = errno;
    if (lock >= 0)
        home_unlock(cache.file.path, lock);
    if (erased)
        return;
    message_set(&problem, "%s: %s", path, error == ENOENT ? "it has no index" : strerror(error));
    errors_report(&problem);
}
