/* The folders that a watcher has under inotify, each with its listing.
 *
 * An event in a folder marks its listing as stale. One that makes, moves or removes a folder drops
 * that folder with all below it, until the next walk adds them again. A folder is added only if its
 * parent is here, since only the parent tells of its renaming. */
#ifndef DYNSA_TREE_FOLDERS_H
#define DYNSA_TREE_FOLDERS_H

#include "tree/listing.h"

#include <sys/inotify.h>

struct watched_folder {
    int watch;
    bool is_stale;
    struct buffer listing;
    char path[]; /* absolute, with a slash at its end */
};

enum admission { WATCH_IT, CANNOT_BE_WATCHED, NEEDS_NO_WATCH };

/* What a watcher wants. Either function may be null. */
struct folders_owner {
    const char *root;  /* absolute, with no link in it */
    bool wants_stamps; /* in the listings */
    enum admission (*admit)(void *context, const char *path);
    /* Shows each event about a name in a folder. */
    void (*notice)(void *context, const char *folder, const struct inotify_event *event);
    void *context;
};

struct folders {
    struct folders_owner owner;
    int inotify;
    struct buffer by_path, by_watch; /* pointers to the same folders */
    /* The owner may reset these. */
    size_t unwatched;    /* how many folders could not be added */
    bool has_changed;    /* any listing */
    bool has_dropped;    /* any folder */
    bool has_overflowed; /* the kernel's queue, so that events were lost */
};

/* Gives 0, or the errno that keeps any folder from being watched. Call folders_close even then. */
int folders_open(struct folders *folders, struct folders_owner owner);
void folders_close(struct folders *folders);

size_t folders_count(const struct folders *folders);

/* In the order of their paths. */
struct watched_folder *folders_at(const struct folders *folders, size_t index);

/* Takes in all events that are queued by now. True if there were any. */
bool folders_drain(struct folders *folders);

void folders_drop_all(struct folders *folders);

/* Makes the listing of a watch's folder stale, for a change that caused no event. */
void folders_outdate(struct folders *folders, int watch);

/* Reads a listing again if it is stale. */
void folders_renew(struct folders *folders, struct watched_folder *folder);

/* The `list` of a walk, with these folders as its context. It adds each folder that it enters. */
bool folders_list(void *context, const char *path, struct listing *out);

#endif
