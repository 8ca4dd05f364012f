/* What a recorder knows of each file under its folder. It has hashes and no names, and is kept in a
 * FOLDER entry, so that the next start reads only the files that have changed. Losing it costs only
 * time. */
#ifndef DYNSA_STORE_RECORDER_KNOWN_FILES_H
#define DYNSA_STORE_RECORDER_KNOWN_FILES_H

#include "store/folder/folder.h"

#include <dynsa/recorder.h>

/* An ABSENT file is new, gone or ignored. */
enum file_class {
    ABSENT_FILE,
    RECORDED_FILE,
    PRIVATE_FILE,
    BINARY_FILE,
    LARGE_FILE,
    UNREADABLE_FILE,
    FILE_CLASSES
};

struct known_file {
    uint64_t key;       /* of its path; 0 in a free slot */
    uint64_t stamp;     /* a hash of its stamp when it was last looked at, or 0 */
    uint64_t due;       /* by clock_steady, while it is queued; else 0 */
    uint32_t debt_ends; /* in seconds since 1970; see recording.c */
    uint8_t class;
    bool is_listed : 1;     /* the running check has met it */
    bool is_busy : 1;       /* it is queued until its debt has shrunk */
    bool has_history : 1;   /* as far as is known */
    bool awaits_editor : 1; /* it is queued once more, for an editor to store it first */
};

struct known_files {
    struct folder *folder;
    char root[PATH_BYTES];
    int64_t since; /* when it was first recorded, in microseconds since 1970 */
    struct known_file *slots;
    size_t used, capacity;
    size_t counts[FILE_CLASSES]; /* by class; ABSENT files are not counted */
    size_t ignored, busy;
    bool is_unsaved;     /* the counts have changed */
    bool has_new_stamps; /* saving those can wait until the recorder ends */
};

/* The file with a key, or null. */
INTERNAL struct known_file *known_file_find(const struct known_files *files, uint64_t key);

/* Adds an ABSENT file if need be, which may move all others. Null if memory runs out. */
INTERNAL struct known_file *known_file_add(struct known_files *files, uint64_t key);

INTERNAL void known_file_set(struct known_files *files, struct known_file *file,
                             enum file_class class, uint64_t stamp);
INTERNAL void known_file_set_busy(struct known_files *files, struct known_file *file, bool is_busy);

INTERNAL uint64_t hash_of_stamp(const struct file_stamp *stamp);
INTERNAL dynsa_recorder_info known_files_describe(const struct known_files *files);

/* Writes the FOLDER entry. With `are_synced` false, a loss of power could still take some histories
 * away. The stamps then count only until the machine starts again. Errors: MEMORY, IO. */
INTERNAL dynsa_status known_files_save(struct known_files *files, bool are_synced);

/* Reads a FOLDER entry into a struct that has only its `folder`. Errors: NOT_FOUND, FORMAT, MEMORY,
 * IO. */
INTERNAL dynsa_status known_files_load(struct known_files *files, const struct store_entry *entry);

INTERNAL void known_files_free(struct known_files *files);

#endif
