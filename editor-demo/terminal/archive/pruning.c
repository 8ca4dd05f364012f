#include "terminal/archive/pruning.h"

#include "terminal/archive/archive.h"
#include "terminal/archive/folder.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int compare_ages(const void *first, const void *second) {
    const struct stored_archive *a = first;
    const struct stored_archive *b = second;
    if (a->changed.tv_sec != b->changed.tv_sec)
        return a->changed.tv_sec < b->changed.tv_sec ? -1 : 1;
    if (a->changed.tv_nsec != b->changed.tv_nsec)
        return a->changed.tv_nsec < b->changed.tv_nsec ? -1 : 1;
    return strcmp(a->path, b->path);
}

/* Saves an archive without its index. Changing the file's times makes the save rewrite it, and not
 * append. The old time is then restored. */
static void drop_index(dynsa_text *text, const struct stored_archive *archive) {
    const struct timespec times[2] = {archive->changed, archive->changed};
    if (utimensat(AT_FDCWD, archive->path, NULL, 0) == 0 &&
        dynsa_text_save_start(text, archive->path, DYNSA_SAVE_NO_INDEX) == DYNSA_OK)
        (void)dynsa_text_save_wait(text, DYNSA_UNTIL_DONE);
    (void)utimensat(AT_FDCWD, archive->path, times, 0);
}

/* True if it has erased the archive. One that cannot be read just now is kept, since it may hold
 * unsaved work. */
static bool shrink(const struct stored_archive *archive, bool whole) {
    const int lock = home_lock(archive->path);
    if (lock < 0)
        return false;
    dynsa_text *text = NULL;
    struct note note = {0};
    dynsa_statistics statistics = {0};
    const dynsa_status status = dynsa_text_open(NULL, archive->path, &text);
    const bool read = status == DYNSA_OK && note_read(text, NULL, &note);
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    if (!whole && read && note.indexed && statistics.indexed_bytes > statistics.owed_bytes / 16)
        drop_index(text, archive);
    const bool erased =
        whole &&
        (read ? !note.kept_count : status == DYNSA_NOT_FOUND || status == DYNSA_ERROR_FORMAT) &&
        folder_erase_archive(archive->path);
    dynsa_text_free(text);
    home_unlock(archive->path, lock);
    return erased;
}

void pruning_apply_cap(uint64_t cap) {
    struct stored_files files;
    const bool listed = stored_files_list(&files);
    struct stored_archive *archives = listed ? calloc(files.count + 1, sizeof *archives) : NULL;
    size_t count = 0;
    uint64_t total = 0;
    for (size_t at = 0; archives && at < files.count; total += archives[count++].size)
        archives[count] = stored_files_next(&files, &at);
    if (count)
        qsort(archives, count, sizeof *archives, compare_ages);
    for (size_t i = 0; i < 2 * count && total > cap; i++) {
        struct stored_archive *archive = &archives[i % count];
        const uint64_t before = disk_stamp(archive->path).size;
        const uint64_t others = archive->size > before ? archive->size - before : 0;
        const bool erased = shrink(archive, i >= count);
        total -= archive->size;
        archive->size = erased ? 0 : others + disk_stamp(archive->path).size;
        total += archive->size;
    }
    free(archives);
    stored_files_free(&files);
}
