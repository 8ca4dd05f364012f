#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "tree/folders.h"

#include "common/home.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* A file that was mapped is closed when its last mapping ends. */
#define EVENTS                                                                                   \
    (IN_MODIFY | IN_ATTRIB | IN_CLOSE_WRITE | IN_CREATE | IN_DELETE | IN_MOVE | IN_DELETE_SELF | \
     IN_MOVE_SELF | IN_ONLYDIR | IN_DONT_FOLLOW | IN_EXCL_UNLINK)

static struct watched_folder **all_in(const struct buffer *order) {
    return (struct watched_folder **)(void *)order->bytes;
}

size_t folders_count(const struct folders *folders) {
    return folders->by_path.length / sizeof(void *);
}

struct watched_folder *folders_at(const struct folders *folders, size_t index) {
    return all_in(&folders->by_path)[index];
}

/* Where a folder is or belongs: by its path, or with a null one by its watch. */
static size_t seek(const struct folders *folders, const char *path, int watch) {
    struct watched_folder *const *all = all_in(path ? &folders->by_path : &folders->by_watch);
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

static struct watched_folder *find(const struct folders *folders, const char *path, int watch) {
    const size_t at = seek(folders, path, watch);
    struct watched_folder *folder = at < folders_count(folders)
                                        ? all_in(path ? &folders->by_path : &folders->by_watch)[at]
                                        : NULL;
    return folder && (path ? strcmp(folder->path, path) == 0 : folder->watch == watch) ? folder
                                                                                       : NULL;
}

/* Inserts a folder into one of the two orders, whose buffer has room. */
static void insert_at(struct buffer *order, size_t at, struct watched_folder *folder) {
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

/* Drops the folders whose paths start with this, from the last one back. */
static void drop(struct folders *folders, const char *prefix) {
    const size_t first = seek(folders, prefix, 0);
    size_t end = first;
    while (end < folders_count(folders) &&
           strncmp(all_in(&folders->by_path)[end]->path, prefix, strlen(prefix)) == 0)
        end++;
    while (end-- > first) {
        struct watched_folder *folder = all_in(&folders->by_path)[end];
        remove_at(&folders->by_watch, seek(folders, NULL, folder->watch));
        remove_at(&folders->by_path, end);
        (void)inotify_rm_watch(folders->inotify, folder->watch);
        buffer_free(&folder->listing);
        free(folder);
        folders->has_changed = folders->has_dropped = true;
    }
}

void folders_drop_all(struct folders *folders) {
    drop(folders, "");
}

void folders_outdate(struct folders *folders, int watch) {
    struct watched_folder *folder = find(folders, NULL, watch);
    if (folder)
        folder->is_stale = folders->has_changed = true;
}

/* Applies one event to the folders. False if it is of a watch that was given up. */
static bool take_event(struct folders *folders, const struct inotify_event *event) {
    struct watched_folder *folder = find(folders, NULL, event->wd);
    struct pathname path;
    if (event->mask & IN_Q_OVERFLOW) {
        folders->has_overflowed = true;
        folders_drop_all(folders);
        return true;
    }
    if (!folder)
        return false;
    folder->is_stale = true;
    folders->has_changed = true;
    const bool is_own = !event->len; /* the folder itself has changed */
    if (!is_own && folders->owner.notice)
        folders->owner.notice(folders->owner.context, folder->path, event);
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

static bool has_watched_parent(const struct folders *folders, const char *path) {
    const size_t length = strlen(path);
    struct pathname parent;
    if (length <= strlen(folders->owner.root) + 1)
        return true;
    const char *slash = memrchr(path, '/', length - 1);
    return slash && pathname_print(&parent, "%.*s", (int)(slash + 1 - path), path) &&
           find(folders, parent.path, 0);
}

/* Starts to watch a folder. Null if it cannot be watched. One watch cannot serve two paths, as a
 * folder that is mounted twice has. */
static struct watched_folder *add(struct folders *folders, const char *path) {
    if (!has_watched_parent(folders, path) || !buffer_room(&folders->by_path, sizeof(void *)) ||
        !buffer_room(&folders->by_watch, sizeof(void *)))
        return NULL;
    const int watch = inotify_add_watch(folders->inotify, path, EVENTS | IN_MASK_ADD);
    struct watched_folder *folder =
        watch < 0 || find(folders, NULL, watch) ? NULL : malloc(sizeof *folder + strlen(path) + 1);
    if (!folder)
        return NULL;
    *folder = (struct watched_folder){.watch = watch, .is_stale = true};
    memcpy(folder->path, path, strlen(path) + 1);
    insert_at(&folders->by_watch, seek(folders, NULL, watch), folder);
    insert_at(&folders->by_path, seek(folders, path, 0), folder);
    return folder;
}

/* A change during the reading is in the queue, and makes the listing stale again. */
void folders_renew(struct folders *folders, struct watched_folder *folder) {
    if (!folder->is_stale)
        return;
    buffer_free(&folder->listing);
    folder->is_stale =
        listing_read(folder->path, folders->owner.wants_stamps, &folder->listing) != 0;
    folders->has_changed = true;
}

bool folders_list(void *context, const char *path, struct listing *out) {
    struct folders *folders = context;
    const struct folders_owner *owner = &folders->owner;
    struct watched_folder *folder = find(folders, path, 0);
    if (!folder) {
        const enum admission admission =
            owner->admit ? owner->admit(owner->context, path) : WATCH_IT;
        folder = admission == WATCH_IT ? add(folders, path) : NULL;
        folders->unwatched += !folder && admission != NEEDS_NO_WATCH;
    }
    if (!folder)
        return false;
    folders_renew(folders, folder);
    *out = (struct listing){folder->listing.bytes, folder->listing.length};
    return !folder->is_stale;
}

int folders_open(struct folders *folders, struct folders_owner owner) {
    *folders = (struct folders){.owner = owner, .inotify = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
    return folders->inotify < 0 ? errno : 0;
}

void folders_close(struct folders *folders) {
    folders_drop_all(folders);
    buffer_free(&folders->by_path);
    buffer_free(&folders->by_watch);
    if (folders->inotify >= 0)
        close(folders->inotify);
}
