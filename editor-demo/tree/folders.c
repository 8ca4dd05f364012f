#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "tree/folders.h"

#include "common/seconds.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

/* A file that was mapped is closed when its last mapping ends. */
#define EVENTS                                                                                   \
    (IN_MODIFY | IN_ATTRIB | IN_CLOSE_WRITE | IN_CREATE | IN_DELETE | IN_MOVE | IN_DELETE_SELF | \
     IN_MOVE_SELF | IN_ONLYDIR | IN_DONT_FOLLOW | IN_EXCL_UNLINK)

struct folder {
    int watch;
    bool is_stale;
    struct buffer listing;
    char path[]; /* absolute, with a slash at its end */
};

static struct folder **all_in(const struct buffer *order) {
    return (struct folder **)(void *)order->bytes;
}

size_t folders_count(const struct folders *folders) {
    return folders->by_path.length / sizeof(void *);
}

/* Where a folder is or belongs: by its path, or with a null one by its watch. */
static size_t seek(const struct folders *folders, const char *path, int watch) {
    struct folder *const *all = all_in(path ? &folders->by_path : &folders->by_watch);
    size_t low = 0;
    for (size_t high = folders_count(folders); low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (path ? strcmp(all[middle]->path, path) < 0 : all[middle]->watch < watch)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct folder *find(const struct folders *folders, const char *path, int watch) {
    const size_t at = seek(folders, path, watch);
    struct folder *folder = at < folders_count(folders)
                                ? all_in(path ? &folders->by_path : &folders->by_watch)[at]
                                : NULL;
    return folder && (path ? strcmp(folder->path, path) == 0 : folder->watch == watch) ? folder
                                                                                       : NULL;
}

/* The buffer has room. */
static void insert_at(struct buffer *order, size_t at, struct folder *folder) {
    memmove((void *)(all_in(order) + at + 1), (const void *)(all_in(order) + at),
            order->length - at * sizeof(void *));
    all_in(order)[at] = folder;
    order->length += sizeof(void *);
}

static void remove_at(struct buffer *order, size_t at) {
    order->length -= sizeof(void *);
    memmove((void *)(all_in(order) + at), (const void *)(all_in(order) + at + 1),
            order->length - at * sizeof(void *));
}

static void forget_snapshot(struct folders *folders) {
    if (folders->snapshot >= 0)
        close(folders->snapshot);
    folders->snapshot = -1;
}

/* Drops the folders whose paths start with this, from the last one back. */
static void drop(struct folders *folders, const char *prefix) {
    const size_t first = seek(folders, prefix, 0);
    size_t end = first;
    while (end < folders_count(folders) &&
           strncmp(all_in(&folders->by_path)[end]->path, prefix, strlen(prefix)) == 0)
        end++;
    while (end-- > first) {
        struct folder *folder = all_in(&folders->by_path)[end];
        remove_at(&folders->by_watch, seek(folders, NULL, folder->watch));
        remove_at(&folders->by_path, end);
        (void)inotify_rm_watch(folders->inotify, folder->watch);
        buffer_free(&folder->listing);
        free(folder);
    }
    forget_snapshot(folders);
}

void folders_drop_all(struct folders *folders) {
    drop(folders, "");
}

/* False if the event is of a watch that was given up. */
static bool take_event(struct folders *folders, const struct inotify_event *event) {
    struct folder *folder = find(folders, NULL, event->wd);
    struct pathname path;
    if (event->mask & IN_Q_OVERFLOW) {
        folders_drop_all(folders);
        return true;
    }
    if (!folder)
        return false;
    folder->is_stale = true;
    forget_snapshot(folders);
    const bool is_own = !event->len; /* the folder itself has changed */
    if (is_own || event->mask & IN_ISDIR)
        drop(folders, pathname_print(&path, "%s%s%s", folder->path, is_own ? "" : event->name,
                                     is_own ? "" : "/")
                          ? path.path
                          : "");
    return true;
}

bool folders_drain(struct folders *folders) {
    _Alignas(struct inotify_event) char events[1 << 16];
    bool any = false;
    int queued = 0;
    if (ioctl(folders->inotify, FIONREAD, &queued) != 0)
        queued = 1;
    for (ssize_t got = 0; queued > 0; queued -= (int)got) {
        if ((got = read(folders->inotify, events, sizeof events)) <= 0) {
            folders_drop_all(folders);
            return true;
        }
        for (const char *at = events; at < events + got;) {
            const struct inotify_event *event = (const void *)at;
            any |= take_event(folders, event);
            at += sizeof *event + event->len;
        }
    }
    return any;
}

static bool reports_all_changes(const char *path) {
    struct statfs system;
    return statfs(path, &system) == 0 && stamps_are_kept(&system);
}

static bool has_watched_parent(const struct folders *folders, const char *path) {
    const size_t length = strlen(path);
    struct pathname parent;
    if (length <= strlen(folders->cache->root.path) + 1)
        return true;
    const char *slash = memrchr(path, '/', length - 1);
    return slash && pathname_print(&parent, "%.*s", (int)(slash + 1 - path), path) &&
           find(folders, parent.path, 0);
}

/* The cache folder is left out, or each refresh would cause the next. */
static bool holds_index(const struct folders *folders, const char *path) {
    struct pathname own;
    struct stat status;
    return pathname_print(&own, "%s%s" SOCKET_ENDING, path,
                          strrchr(folders->cache->file.path, '/') + 1) &&
           lstat(own.path, &status) == 0;
}

/* Null if it cannot be watched. One watch cannot serve two paths, as a folder that is mounted twice
 * has. */
static struct folder *add(struct folders *folders, const char *path) {
    if (!has_watched_parent(folders, path) || !reports_all_changes(path) ||
        holds_index(folders, path) || !buffer_room(&folders->by_path, sizeof(void *)) ||
        !buffer_room(&folders->by_watch, sizeof(void *)))
        return NULL;
    const int watch = inotify_add_watch(folders->inotify, path, EVENTS | IN_MASK_ADD);
    struct folder *folder =
        watch < 0 || find(folders, NULL, watch) ? NULL : malloc(sizeof *folder + strlen(path) + 1);
    if (!folder)
        return NULL;
    *folder = (struct folder){.watch = watch, .is_stale = true};
    memcpy(folder->path, path, strlen(path) + 1);
    insert_at(&folders->by_watch, seek(folders, NULL, watch), folder);
    insert_at(&folders->by_path, seek(folders, path, 0), folder);
    return folder;
}

/* A change during this is in the queue, and makes the listing stale again. */
static void renew(struct folders *folders, struct folder *folder) {
    if (!folder->is_stale)
        return;
    buffer_free(&folder->listing);
    folder->is_stale = listing_read(folder->path, true, &folder->listing) != 0;
    forget_snapshot(folders);
}

static bool list_and_watch(void *context, const char *path, struct listing *out) {
    struct folders *folders = context;
    struct folder *folder = find(folders, path, 0);
    folder = folder ? folder : add(folders, path);
    folders->unwatched += !folder && !holds_index(folders, path);
    if (!folder)
        return false;
    renew(folders, folder);
    *out = (struct listing){folder->listing.bytes, folder->listing.length};
    return !folder->is_stale;
}

void folders_walk(struct folders *folders) {
    static const char SKIPPED[] = "!.{git,jj}/";
    struct choice choice = {.hidden = true};
    folders->unwatched = 0;
    if (globs_add(&choice.globs, SKIPPED, strlen(SKIPPED), false))
        (void)walk_tree(&(struct walk){.choice = &choice,
                                       .real = folders->cache->root.path,
                                       .shown = "",
                                       .prefix = "",
                                       .list = list_and_watch,
                                       .lister = folders});
    choice_free(&choice);
}

static void add_padded(struct buffer *out, const char *bytes, size_t length) {
    buffer_add(out, bytes, length);
    buffer_add(out, (const char[8]){0}, (8 - length % 8) % 8);
}

static int write_snapshot(const struct folders *folders) {
    struct folder *const *all = all_in(&folders->by_path);
    struct snapshot_header header = {SNAPSHOT_VERSION, folders->root.st_dev, folders->root.st_ino,
                                     snapshot_mount_namespace(), 0};
    struct buffer table = {0};
    struct buffer rest = {0};
    for (size_t i = 0; i < folders_count(folders); i++)
        header.folder_count += !all[i]->is_stale;
    const uint64_t start = sizeof header + header.folder_count * sizeof(struct snapshot_folder);
    buffer_add(&table, &header, sizeof header);
    for (size_t i = 0; i < folders_count(folders); i++) {
        const struct buffer *listing = &all[i]->listing;
        const struct snapshot_folder entry = {start + rest.length + listing->length,
                                              start + rest.length, listing->length};
        if (all[i]->is_stale)
            continue;
        buffer_add(&table, &entry, sizeof entry);
        buffer_add(&rest, listing->bytes, listing->length);
        add_padded(&rest, all[i]->path, strlen(all[i]->path) + 1);
    }
    int file = table.failed || rest.failed ? -1 : memfd_create("dynsa-snapshot", MFD_CLOEXEC);
    if (file >= 0 && (write(file, table.bytes, table.length) != (ssize_t)table.length ||
                      write(file, buffer_string(&rest), rest.length) != (ssize_t)rest.length)) {
        close(file);
        file = -1;
    }
    buffer_free(&table);
    buffer_free(&rest);
    return file;
}

int folders_snapshot(struct folders *folders) {
    const double deadline = seconds_now() + 0.01;
    for (size_t i = 0; i < folders_count(folders); i++)
        if (all_in(&folders->by_path)[i]->is_stale && seconds_now() < deadline)
            renew(folders, all_in(&folders->by_path)[i]);
    if (folders->snapshot < 0)
        folders->snapshot = write_snapshot(folders);
    return folders->snapshot;
}

int folders_open(struct folders *folders, const struct cache *cache) {
    *folders = (struct folders){
        .cache = cache, .inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC), .snapshot = -1};
    if (folders->inotify < 0 || stat(cache->root.path, &folders->root) != 0)
        return errno;
    return S_ISDIR(folders->root.st_mode) ? 0 : ENOTDIR;
}

void folders_close(struct folders *folders) {
    folders_drop_all(folders);
    buffer_free(&folders->by_path);
    buffer_free(&folders->by_watch);
    if (folders->inotify >= 0)
        close(folders->inotify);
}
