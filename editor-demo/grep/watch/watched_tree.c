#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/watch/watched_tree.h"

#include "common/seconds.h"
#include "tree/walk.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* The cache folder is left out, or each refresh would cause the next. */
static enum admission admit_folder(void *context, const char *path) {
    const struct watched_tree *tree = context;
    struct pathname own;
    struct stat status;
    struct statfs system;
    if (pathname_print(&own, "%s%s" SOCKET_ENDING, path,
                       strrchr(tree->cache->file.path, '/') + 1) &&
        lstat(own.path, &status) == 0)
        return NEEDS_NO_WATCH;
    return statfs(path, &system) == 0 && stamps_are_kept(&system) ? WATCH_IT : CANNOT_BE_WATCHED;
}

void watched_tree_walk(struct watched_tree *tree) {
    static const char SKIPPED[] = "!.{git,jj}/";
    struct choice choice = {.hidden = true};
    tree->folders.unwatched = 0;
    if (globs_add(&choice.globs, SKIPPED, strlen(SKIPPED), false))
        (void)walk_tree(&(struct walk){.choice = &choice,
                                       .real = tree->cache->root.path,
                                       .shown = "",
                                       .prefix = "",
                                       .list = folders_list,
                                       .lister = &tree->folders});
    choice_free(&choice);
}

static int write_snapshot(const struct watched_tree *tree) {
    struct snapshot_maker maker = {0};
    for (size_t i = 0; i < folders_count(&tree->folders); i++) {
        const struct watched_folder *folder = folders_at(&tree->folders, i);
        if (!folder->is_stale)
            snapshot_add(&maker, folder->path, WATCHED_STAMP,
                         (struct listing){folder->listing.bytes, folder->listing.length});
    }
    struct buffer bytes = snapshot_finish(
        &maker, (struct snapshot_header){.device = tree->root.st_dev,
                                         .inode = tree->root.st_ino,
                                         .mount_namespace = snapshot_mount_namespace()});
    int file = bytes.failed ? -1 : memfd_create("dynsa-snapshot", MFD_CLOEXEC);
    if (file >= 0 && write(file, bytes.bytes, bytes.length) != (ssize_t)bytes.length) {
        close(file);
        file = -1;
    }
    buffer_free(&bytes);
    return file;
}

int watched_tree_snapshot(struct watched_tree *tree) {
    struct folders *folders = &tree->folders;
    const double deadline = seconds_now() + 0.01;
    for (size_t i = 0; i < folders_count(folders); i++)
        if (folders_at(folders, i)->is_stale && seconds_now() < deadline)
            folders_renew(folders, folders_at(folders, i));
    if (tree->snapshot >= 0 && !folders->has_changed)
        return tree->snapshot;
    if (tree->snapshot >= 0)
        close(tree->snapshot);
    folders->has_changed = false;
    tree->snapshot = write_snapshot(tree);
    return tree->snapshot;
}

void watched_tree_check(const struct watched_tree *tree, int findings) {
    struct buffer now = {0};
    for (size_t i = 0; i < folders_count(&tree->folders); i++) {
        const struct watched_folder *folder = folders_at(&tree->folders, i);
        if (folder->is_stale)
            continue;
        const bool agrees =
            listing_read(folder->path, true, &now) == 0 && now.length == folder->listing.length &&
            memcmp(buffer_string(&now), buffer_string(&folder->listing), now.length) == 0;
        if (!agrees && write(findings, &folder->watch, sizeof folder->watch) < 0)
            break;
    }
    buffer_free(&now);
}

bool watched_tree_take_findings(struct watched_tree *tree, int findings) {
    off_t at = 0;
    for (int watch = 0; pread(findings, &watch, sizeof watch, at) == sizeof watch;
         at += (off_t)sizeof watch)
        folders_outdate(&tree->folders, watch);
    return at > 0;
}

int watched_tree_open(struct watched_tree *tree, const struct cache *cache) {
    *tree = (struct watched_tree){.cache = cache, .snapshot = -1};
    const int error = folders_open(
        &tree->folders, (struct folders_owner){cache->root.path, true, admit_folder, NULL, tree});
    if (error || stat(cache->root.path, &tree->root) != 0)
        return error ? error : errno;
    return S_ISDIR(tree->root.st_mode) ? 0 : ENOTDIR;
}

void watched_tree_close(struct watched_tree *tree) {
    folders_close(&tree->folders);
    if (tree->snapshot >= 0)
        close(tree->snapshot);
}
