#include "grep/index/refresh.h"

#include "grep/errors.h"
#include "grep/index/intake.h"
#include "grep/index/joining.h"
#include "grep/index/saved_listings.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

static int error_of(dynsa_status status) {
    if (status == DYNSA_OK)
        return 0;
    if (status == DYNSA_ERROR_IO)
        return errno;
    return status == DYNSA_ERROR_FORMAT ? EBADMSG : ENOMEM;
}

/* Makes the list's changes to the index at a path. Gives 0 or an errno. */
static int save_changes(const struct file_list *file_list, const char *path) {
    const char *const *gone = (const void *)file_list->gone.bytes;
    dynsa_file_indexer *indexer = NULL;
    dynsa_status status = dynsa_file_indexer_new(NULL, path, &indexer);
    for (size_t i = 0; i < file_list->gone.length / sizeof *gone && status == DYNSA_OK; i++)
        status = dynsa_file_indexer_remove(indexer, gone[i]);
    if (status == DYNSA_OK && file_list->count)
        status = intake_put_changed(file_list, indexer);
    if (status == DYNSA_OK)
        status = dynsa_file_indexer_save(indexer);
    dynsa_file_indexer_free(indexer);
    return error_of(status);
}

/* Replaces the index by one of the list's changed files. Searches go on with the old one until the
 * new one is whole. Gives 0 or an errno. */
static int replace_index(const struct cache *cache, const struct file_list *file_list) {
    struct pathname path;
    if (!pathname_print(&path, "%s" NEW_ENDING, cache->file.path) || !cache_erase_unfinished(cache))
        return errno;
    int error = save_changes(file_list, path.path);
    if (!error && (!cache_link_root(cache) || rename(path.path, cache->file.path) != 0))
        error = errno;
    if (error)
        (void)unlink(path.path);
    return error;
}

/* Replaces the index by an empty one, which still marks the folder as indexed. An index of an
 * earlier release has a copy of the files, and this removes that at once. Gives 0 or an errno. */
static int empty_index(const struct cache *cache) {
    return replace_index(cache, &(struct file_list){0});
}

/* Puts the folder's changes into its open index. Gives 0 or an errno, which is EBADMSG if the index
 * is damaged. */
static int update(struct place *place, bool checks_all) {
    struct cache *cache = &place->cache;
    struct file_list file_list;
    saved_listings_refresh(place);
    dynsa_status status = joining_make_list(&file_list, place, &(struct choice){0}, NULL)
                              ? DYNSA_OK
                              : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK && checks_all)
        status = dynsa_file_index_verify(cache->index);
    if (status == DYNSA_OK && checks_all)
        status = intake_judge_again(&file_list);
    int error = error_of(status);
    if (!error && file_list_changes(&file_list))
        error = file_list.index_files ? save_changes(&file_list, cache->file.path)
                                      : replace_index(cache, &file_list);
    file_list_free(&file_list);
    return error;
}

/* Builds the index from nothing. Gives 0 or an errno. */
static int build(struct place *place) {
    cache_close(&place->cache);
    const int error = empty_index(&place->cache);
    if (error)
        return error;
    return cache_open(&place->cache) ? update(place, false) : ENOMEM;
}

enum occasion { ASKED, AFTER_SEARCH, WATCHED };

/* Takes the lock, and updates the index; or builds it if it is missing or damaged. Gives 0 or an
 * errno. */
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
        error = cache_open(&place.cache) ? update(&place, occasion == ASKED) : EBADMSG;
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

/* Another process may have replaced the index meanwhile, or be about to. */
void refresh_drop_damaged(const struct cache *cache) {
    struct stat now;
    const int lock = cache_lock(cache, false);
    if (lock < 0)
        return;
    if (stat(cache->file.path, &now) == 0 && now.st_ino == cache->status.st_ino &&
        now.st_size == cache->status.st_size)
        (void)empty_index(cache);
    home_unlock(cache->file.path, lock);
}
