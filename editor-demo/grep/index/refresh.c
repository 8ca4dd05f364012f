#include "grep/index/refresh.h"

#include "common/characters.h"
#include "common/seconds.h"
#include "grep/files/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_INDEXED = 256 << 20, SLICE_MICROSECONDS = 100000 };

/* A search sorts for no longer than this. What is left is scanned, until the next --index. */
enum { PASSING_MICROSECONDS = 2000000 };

/* Drawn only on a terminal. A null stage clears it. */
static void show_progress(const char *stage, double share) {
    enum { WIDTH = 40 };
    static const char FULL[WIDTH + 1] = "########################################";
    static double last;
    if (!isatty(STDERR_FILENO) || (stage && share > 0 && seconds_now() - last < 0.1))
        return;
    last = seconds_now();
    if (stage)
        (void)fprintf(stderr, "\r%-8s [%-*.*s] %3d%%", stage, WIDTH, (int)(share * WIDTH), FULL,
                      (int)(share * 100));
    else
        (void)fprintf(stderr, "\r%*s\r", WIDTH + 16, "");
}

/* The library counts a lone CR as a line break, and grep does not. */
static bool has_lone_cr(const char *bytes, size_t length) {
    const char *end = bytes + length;
    for (const char *at = bytes; (at = memchr(at, '\r', (size_t)(end - at))); at++)
        if (at + 1 == end || at[1] != '\n')
            return true;
    return false;
}

/* Puts one file into the index. A binary file is stored as an empty one. */
static dynsa_status take_in(const struct file_list *file_list, const struct entry *entry,
                            struct source *source, struct buffer *path, bool telling) {
    dynsa_workspace *workspace = file_list->cache->workspace;
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    const int error =
        source_load(source, file_list->folder, file_list_path(file_list, entry, path));
    if (error == ENOENT) {
        const dynsa_status status = dynsa_workspace_remove(workspace, entry->key);
        return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
    }
    if (error && telling)
        errors_report_path(buffer_string(path), error);
    const bool binary = !error && memchr(source->bytes, '\0', source->length);
    const bool left_out = error || (!binary && source->length > LARGEST_INDEXED);
    const size_t length = binary || left_out ? 0 : source->length;
    const uint64_t flags = left_out                             ? LEFT_OUT
                           : has_lone_cr(source->bytes, length) ? HAS_LONE_CR
                                                                : 0;
    struct stat status = source->status;
    if (error &&
        fstatat(file_list->folder, file_list_path(file_list, entry, path), &status, 0) != 0)
        now = (struct timespec){0};
    const dynsa_status put = dynsa_workspace_put(workspace, entry->key, source->bytes, length);
    return put == DYNSA_OK ? dynsa_workspace_set_tag(workspace, entry->key,
                                                     file_list_tag(&status, &now) | flags)
                           : put;
}

static dynsa_status take_in_changes(const struct file_list *file_list, bool telling) {
    const char *const *gone = (const void *)file_list->gone.bytes;
    struct source source = {0};
    struct buffer path = {0};
    dynsa_status status = DYNSA_OK;
    for (size_t i = 0; i < file_list->gone.length / sizeof *gone && status == DYNSA_OK; i++)
        status = dynsa_workspace_remove(file_list->cache->workspace, gone[i]);
    for (size_t i = 0; i < file_list->count && status == DYNSA_OK; i++) {
        if (file_list->entries[i].state == CHANGED)
            status = take_in(file_list, &file_list->entries[i], &source, &path, telling);
        if (telling && i % 64 == 0)
            show_progress("reading", (double)i / (double)file_list->count);
    }
    source_free(&source);
    buffer_free(&path);
    return status;
}

static bool has_changes(const struct file_list *file_list) {
    for (size_t i = 0; i < file_list->count; i++)
        if (file_list->entries[i].state == CHANGED)
            return true;
    return file_list->gone.length;
}

/* Whether the index's file is still the one that was opened. If not, a save would rewrite all of
 * it. */
static bool is_as_opened(const struct cache *cache) {
    struct stat now;
    return stat(cache->file.path, &now) == 0 && now.st_ino == cache->status.st_ino &&
           now.st_size == cache->status.st_size;
}

void refresh_after_search(const struct file_list *file_list) {
    const struct cache *cache = file_list->cache;
    const int lock =
        file_list->is_whole && has_changes(file_list) ? home_lock(cache->file.path) : -1;
    if (lock < 0)
        return;
    if (is_as_opened(cache) && take_in_changes(file_list, false) == DYNSA_OK) {
        (void)dynsa_workspace_index(cache->workspace, PASSING_MICROSECONDS);
        (void)cache_save(cache);
    }
    home_unlock(cache->file.path, lock);
}

void refresh_drop_damaged(const struct cache *cache) {
    struct message warning;
    message_set(&warning, "the index of %s was damaged; --index makes it again", cache->root.path);
    if (is_as_opened(cache) && cache_erase(cache) && isatty(STDERR_FILENO))
        complain_as("dynsa-grep", &warning);
}

static dynsa_status build(const struct cache *cache) {
    dynsa_status status = DYNSA_PENDING;
    while (status == DYNSA_PENDING) {
        dynsa_statistics statistics;
        (void)dynsa_workspace_statistics(cache->workspace, &statistics, sizeof statistics);
        show_progress("indexing", statistics.progress);
        status = dynsa_workspace_index(cache->workspace, SLICE_MICROSECONDS);
    }
    return status;
}

/* Whether the index is undamaged. Reading each of its files verifies the checksums. */
static bool is_sound(const struct file_list *file_list) {
    static char bytes[1 << 16];
    dynsa_status status = DYNSA_OK;
    for (const struct entry *entry = file_list->entries;
         entry < file_list->entries + file_list->count; entry++)
        for (size_t at = 0; entry->state == INDEXED && at < entry->length && status == DYNSA_OK;
             at += sizeof bytes)
            status = dynsa_workspace_read(file_list->cache->workspace, entry->key, at,
                                          smaller(sizeof bytes, entry->length - at), bytes);
    return status == DYNSA_OK;
}

/* Gives 0 or an errno, which is EBADMSG for damage. */
static int bring_up_to_date(struct cache *cache, const char *path) {
    struct file_list file_list;
    dynsa_status status = DYNSA_OK;
    const bool listed =
        file_list_make(&file_list, cache, path, cache->root.path, &(struct choice){0}, false);
    if (listed)
        status = is_sound(&file_list) ? take_in_changes(&file_list, true) : DYNSA_ERROR_FORMAT;
    file_list_free(&file_list);
    if (listed && status == DYNSA_OK)
        status = build(cache);
    show_progress("saving", 0);
    const int error = status == DYNSA_ERROR_FORMAT   ? EBADMSG
                      : status != DYNSA_OK           ? ENOMEM
                      : listed && !cache_save(cache) ? errno
                                                     : 0;
    show_progress(NULL, 0);
    return error;
}

static int wait_for_lock(const char *path) {
    for (;; nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL)) {
        const int lock = home_lock(path);
        if (lock >= 0 || errno != EWOULDBLOCK)
            return lock;
    }
}

void refresh_folder(const char *path) {
    struct pathname root;
    struct pathname folder;
    struct cache cache;
    if (!realpath(path, root.path)) {
        errors_report_path(path, errno);
        return;
    }
    const bool placed =
        home_folder(CACHE_HOME, &folder) && cache_name(&cache, root.path) && home_make(&folder);
    const int lock = placed ? wait_for_lock(cache.file.path) : -1;
    int error = lock < 0                   ? errno
                : cache_open(&cache, NULL) ? bring_up_to_date(&cache, path)
                                           : EBADMSG;
    if (lock >= 0 && error == EBADMSG) {
        dynsa_workspace_free(cache.workspace);
        cache.workspace = NULL;
        error = dynsa_workspace_new(NULL, &cache.workspace) == DYNSA_OK
                    ? bring_up_to_date(&cache, path)
                    : ENOMEM;
    }
    if (error)
        errors_report_path(folder.path, error);
    if (lock >= 0) {
        dynsa_workspace_free(cache.workspace);
        home_unlock(cache.file.path, lock);
    }
}
