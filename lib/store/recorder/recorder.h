/* lib/store/recorder: storing what other programs do to the files under a folder.
 *
 *     dynsa_recorder_changed    queues a file until it has rested for 0.1 s        recorder.c
 *     dynsa_recorder_run        reads it, and adds a step to its history           recording.c
 *                               then the files of a check whose stamps differ      known_files.h
 *                               then the removals, as which a move first appears
 *                               then syncs, applies the cap, renews the catalog    upkeep.c */
#ifndef DYNSA_STORE_RECORDER_RECORDER_H
#define DYNSA_STORE_RECORDER_RECORDER_H

#include "store/catalog/cataloguer.h"
#include "store/recorder/survey.h"
#include "store/store.h"

struct queued_file {
    uint64_t key;
    char *path; /* absolute; null for a removal */
};

struct file_queue {
    struct queued_file *at;
    size_t count, capacity;
};

struct dynsa_recorder {
    dynsa_store *store;
    char store_path[PATH_BYTES]; /* spelled */
    struct known_files files;
    struct store_entry marker; /* the RECORDING entry */
    system_file lock;

    /* A file with a `due` time is in `resting` or in `ready`. */
    struct file_queue resting, ready, removed;
    uint64_t next_due, last_notice, retry; /* by clock_steady */

    struct encoder checked; /* the paths of the running check */
    size_t next_checked;
    bool is_checking, has_checked;

    struct survey survey;
    size_t new_files; /* since the last upkeep */

    /* For each history that is not synced: the entries that it supersedes, and then its own. */
    struct entries unsynced;
    uint64_t last_unsynced, last_save; /* by clock_steady; 0 for never */
    size_t uncatalogued;
    bool needs_cap, is_cataloguing;
    struct cataloguer cataloguer;
};

/* recording.c */

/* Stores the state of a file, if it is new. NOT_FOUND if there is no such file, and PENDING if it
 * must wait for so many microseconds. Errors: MEMORY, and IO in the store. */
INTERNAL dynsa_status recorder_take_file(dynsa_recorder *recorder, struct known_file *file,
                                         const char *path, uint64_t *wait);

/* Stores that a key's file has gone, if it has. */
INTERNAL dynsa_status recorder_take_removal(dynsa_recorder *recorder, uint64_t key);

/* upkeep.c */

/* Takes the lock, and reads what the last recorder of the folder knew. */
INTERNAL dynsa_status recorder_begin(dynsa_recorder *recorder);

/* Does one step of the work that follows recording. PENDING while there is more to do now. It
 * lowers `*next` to the time of what comes later. */
INTERNAL dynsa_status recorder_keep_up(dynsa_recorder *recorder, uint64_t now, uint64_t *next);

INTERNAL void recorder_end(dynsa_recorder *recorder);

#endif
