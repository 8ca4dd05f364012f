/* Unsaved work: what a host had neither saved nor discarded when it ended.
 *
 * A host that keeps work has one WORK entry for each open file, whose name says which version is
 * unsaved. It holds a lock on that entry, so the work is offered only once it has ended. Where
 * there are no locks, it is offered at once. A PLAIN entry of the same writer is a later text. */
#ifndef DYNSA_STORE_HISTORY_WORK_H
#define DYNSA_STORE_HISTORY_WORK_H

#include "store/history/history.h"

struct offered_work {
    struct store_entry marker, plain; /* either may be NO_ENTRY */
    dynsa_version version;
    int64_t time;
    bool is_outdated;
};

/* The unsaved work that can be offered, the oldest first. */
struct offers {
    struct offered_work *at;
    size_t count, capacity;
};

/* Lists the work among a history's entries, and makes plain text a version. It removes work that
 * the file has. `is_shared` tells whether a running host has the file open. */
INTERNAL dynsa_status offers_collect(struct offers *offers, struct history *history,
                                     bool *is_shared);
INTERNAL void offers_drop_newest(struct offers *offers, struct folder *folder);
INTERNAL void offers_free(struct offers *offers, struct memory *memory);

/* This host's own WORK entry. */
struct own_work {
    struct store_entry marker; /* NO_ENTRY if there is none */
    system_file lock;
};

/* Says which version is unsaved, or with DYNSA_NO_VERSION that none is. A failure sets errno. */
INTERNAL bool own_work_set(struct own_work *work, const struct history *history,
                           dynsa_version version);

static inline struct store_entry own_work_plain(const struct own_work *work) {
    return (struct store_entry){work->marker.key, work->marker.epoch, work->marker.writer,
                                .kind = PLAIN_ENTRY};
}

/* Writes the history's current text as the PLAIN entry. */
INTERNAL dynsa_status own_work_write_plain(const struct own_work *work,
                                           const struct history *history);

/* Ends the lock. Unless the work is `kept`, it removes the entries. */
INTERNAL void own_work_end(struct own_work *work, struct folder *folder, bool is_kept);

/* Whether a WORK or PLAIN entry holds any work. */
static inline bool entry_has_work(const struct store_entry *entry) {
    return entry_has_kind(entry, PLAIN_ENTRY) ||
           (entry_has_kind(entry, WORK_ENTRY) && entry->first);
}

INTERNAL bool work_is_of_running_host(const struct folder *folder,
                                      const struct store_entry *marker);

#endif
