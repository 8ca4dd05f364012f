#include "grep/index/refresh.h"

#include "common/seconds.h"
#include "grep/errors.h"
#include "grep/index/intake.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Files are sorted and saved in parts of so many bytes. A part needs about three times its size in
 * memory. */
enum { LARGEST_PART = 256 << 20, MEMORY_PER_PART = 5 };

/* An index of this many bytes is built anew once a quarter of its files have changed, and a smaller
 * one once all have. */
enum { WORTH_REBUILDING = 4 << 20 };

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

static uint64_t part_bytes(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur / MEMORY_PER_PART < LARGEST_PART
               ? limit.rlim_cur / MEMORY_PER_PART
               : LARGEST_PART;
}

/* Whether the index is undamaged. Reading each of its files verifies the checksums. */
static bool is_sound(const struct file_list *file_list) {
    static char bytes[1 << 16];
    dynsa_status status = DYNSA_OK;
    for (const struct entry *entry = file_list->entries;
         entry < file_list->entries + file_list->count; entry++)
        for (size_t at = 0; entry->state == INDEXED && at < entry->length && status == DYNSA_OK;
             at += sizeof bytes)
            status = dynsa_workspace_read(file_list->place->cache.workspace, entry->key, at,
                                          smaller(sizeof bytes, entry->length - at), bytes);
    return status == DYNSA_OK;
}

/* Whether the files that are left out for their paths are still just those that should be. */
static bool follows_privacy(const struct file_list *file_list) {
    struct intake intake;
    bool follows = intake_open(&intake) == DYNSA_OK;
    for (size_t i = 0; follows && i < file_list->count; i++)
        if (file_list->entries[i].state != CHANGED)
            follows = intake_judges_as_before(&intake, file_list, &file_list->entries[i]);
    intake_free(&intake);
    return follows;
}

static bool is_worth_rebuilding(const struct file_list *file_list, size_t changes) {
    if (file_list->index_bytes < WORTH_REBUILDING)
        return changes && changes >= file_list->index_files;
    return changes > file_list->index_files / 4 + 1;
}

static dynsa_status remove_gone(const struct file_list *file_list) {
    const char *const *gone = (const void *)file_list->gone.bytes;
    dynsa_status status = DYNSA_OK;
    for (size_t i = 0; i < file_list->gone.length / sizeof *gone && status == DYNSA_OK; i++)
        status = dynsa_workspace_remove(file_list->place->cache.workspace, gone[i]);
    return status;
}

/* Puts the changed files into the index, and saves that under a path after each part. */
static dynsa_status take_in_changes(const struct file_list *file_list, const char *path) {
    struct place *place = file_list->place;
    const uint64_t part = part_bytes();
    struct intake intake;
    dynsa_status status = intake_open(&intake);
    if (status == DYNSA_OK)
        status = remove_gone(file_list);
    for (size_t i = 0; i <= file_list->count && status == DYNSA_OK; i++) {
        if (place->reports && i % 64 == 0)
            show_progress("indexing", (double)i / (double)(file_list->count + 1));
        if (i < file_list->count && file_list->entries[i].state == CHANGED)
            status = intake_put(&intake, file_list, &file_list->entries[i]);
        if (status == DYNSA_OK && (intake.bytes >= part || i == file_list->count)) {
            status = dynsa_workspace_offload(&place->cache.workspace, path);
            intake.bytes = 0;
        }
    }
    const int error = errno;
    if (place->reports)
        show_progress(NULL, 0);
    if (place->reports && intake.private_files)
        errors_note(
            "private files are left out of the index and read at each search: %zu, such as %s",
            intake.private_files, intake.first_private.text);
    if (place->reports && intake.unstamped_files)
        errors_note("files are left out of the index and read at each search, since their file "
                    "system may hide a change: %zu",
                    intake.unstamped_files);
    intake_free(&intake);
    errno = error;
    return status;
}

static int error_of(dynsa_status status) {
    return status == DYNSA_OK             ? 0
           : status == DYNSA_ERROR_IO     ? errno
           : status == DYNSA_ERROR_FORMAT ? EBADMSG
                                          : ENOMEM;
}

/* Searches go on with the old index, or with none, until the new one is whole. Gives 0 or an errno.
 */
static int build(struct place *place) {
    struct cache *cache = &place->cache;
    struct file_list file_list = {0};
    struct pathname path;
    dynsa_workspace_free(cache->workspace);
    cache->workspace = NULL;
    if (!pathname_print(&path, "%s" NEW_ENDING, cache->file.path))
        return errno;
    int error = dynsa_workspace_new(NULL, &cache->workspace) == DYNSA_OK &&
                        file_list_make(&file_list, place, &(struct choice){0}, false)
                    ? error_of(take_in_changes(&file_list, path.path))
                    : ENOMEM;
    if (!error && (!cache_link_root(cache) || rename(path.path, cache->file.path) != 0))
        error = errno;
    if (error)
        (void)unlink(path.path);
    file_list_free(&file_list);
    return error;
}

/* Gives 0 or an errno, which is EBADMSG if the index should be built anew. */
static int update(struct place *place, bool checks_for_damage) {
    struct file_list file_list;
    int error = file_list_make(&file_list, place, &(struct choice){0}, false) ? 0 : ENOMEM;
    const size_t changes =
        file_list_count(&file_list, CHANGED) + file_list.gone.length / sizeof(char *);
    if (!error && (is_worth_rebuilding(&file_list, changes) ||
                   (checks_for_damage && (!is_sound(&file_list) || !follows_privacy(&file_list)))))
        error = EBADMSG;
    else if (!error && (changes || checks_for_damage))
        error = error_of(take_in_changes(&file_list, place->cache.file.path));
    file_list_free(&file_list);
    return error;
}

enum occasion { ASKED, AFTER_SEARCH, WATCHED };

/* Gives 0 or an errno. */
static int refresh(const char *path, const struct cache *cache, enum occasion occasion) {
    struct place place;
    const int lock = cache_lock(cache, occasion != AFTER_SEARCH);
    if (lock < 0)
        return errno;
    int error = place_open(&place, path, cache);
    place.reports = occasion == ASKED;
    if (!error && occasion == AFTER_SEARCH && access(cache->file.path, F_OK) != 0)
        error = ENOENT;
    if (!error)
        error = cache_open(&place.cache, NULL) ? update(&place, occasion == ASKED) : EBADMSG;
    if (error == EBADMSG)
        error = build(&place);
    place_close(&place);
    home_unlock(cache->file.path, lock);
    return error;
}

void refresh_folder(const char *path) {
    struct cache cache;
    const int error = cache_prepare(&cache, path) ? refresh(path, &cache, ASKED) : 0;
    if (error)
        errors_report_path(error == ENOTDIR || error == EACCES ? path : cache.file.path, error);
}

void refresh_after_search(const struct cache *cache) {
    (void)refresh(cache->root.path, cache, AFTER_SEARCH);
}

void refresh_for_watcher(const struct cache *cache) {
    const int error = refresh(cache->root.path, cache, WATCHED);
    if (error)
        errors_report_path(cache->file.path, error);
}

/* Another process may have replaced the index meanwhile. */
void refresh_drop_damaged(const struct cache *cache) {
    struct stat now;
    if (stat(cache->file.path, &now) == 0 && now.st_ino == cache->status.st_ino &&
        now.st_size == cache->status.st_size && cache_erase(cache) && isatty(STDERR_FILENO))
        errors_note("the index of %s was damaged; --index makes it again", cache->root.path);
}
