/* The store's folder. Each file in it is an entry, whose name has a few numbers. Many entries are
 * empty files, since their names say all.
 *
 *     files/ab/KEY-...    the entries about one path, whose hash is KEY and starts with ab
 *     changed/KEY-...     the histories that the catalog does not have yet
 *     0-..., 1-...        the entries about the whole store
 *
 * There are no locks. A writer adds an entry and then removes those that it supersedes, and a
 * reader that misses a listed entry lists again.
 *
 * Erasing begins a new epoch: it adds an ERASED entry with a higher number. Each entry names the
 * epoch in which its writer read the folder, and those of an earlier one are void. So what a slow
 * writer adds afterwards never counts, and the next listing removes it. */
#ifndef DYNSA_STORE_FOLDER_FOLDER_H
#define DYNSA_STORE_FOLDER_FOLDER_H

#include "store/folder/paths.h"
#include "text/file/varint.h"

#include <string.h>

enum entry_kind {
    NO_ENTRY,
    HISTORY_ENTRY, /* a saved text with a note */
    WRITING_ENTRY, /* a history that its writer may append to */
    FIRST_ENTRY,   /* a history with one version, in few bytes more than that has */
    DAMAGED_ENTRY, /* any of those, set aside */
    ERASED_ENTRY,
    WORK_ENTRY, /* first: the fingerprint of an unsaved version, or 0; second: that of the saved one
                 */
    PLAIN_ENTRY, /* unsaved work as plain text */
    LINK_ENTRY, /* its key is the hash of a file's identity or contents; first: its history's key */
    CHANGED_ENTRY, /* with a writer, it is being added to a catalog */
    CATALOG_ENTRY,
    USAGE_ENTRY,     /* first: the bytes of the folder; second: when they were counted */
    FOLDER_ENTRY,    /* what a recorder knows; first: the key of its folder */
    RECORDING_ENTRY, /* locked by a running recorder; first: the key of its folder */
    ENTRY_KINDS
};

/* The keys of the entries about the whole store. Erasing ALL_FILES voids every history. */
enum { ALL_FILES, THE_CATALOG };

/* Its name is KEY-EPOCH-WRITER-FIRST-SECOND.KIND, in hexadecimal. */
struct store_entry {
    uint64_t key, epoch, writer, first, second;
    enum entry_kind kind;
    char suffix[36]; /* of a temporary file; else empty */
};

struct entries {
    struct store_entry *at;
    size_t count, capacity;
};

struct folder {
    struct memory *memory;
    char path[PATH_BYTES]; /* empty if there is none */
    uint64_t serial;
    uint64_t written; /* bytes, since they were last added to the USAGE entry */
};

enum { SUBFOLDERS = 256, LONGEST_ENTRY = 160 };

/* A hash of some bytes that is no key of the whole store. */
INTERNAL uint64_t key_of(const void *bytes, size_t length);
INTERNAL uint64_t key_of_pair(uint64_t a, uint64_t b);

static inline uint64_t key_of_path(const char *path) {
    return key_of(path, strlen(path));
}

static inline unsigned subfolder_of(uint64_t key) {
    return (unsigned)(key >> 56);
}

/* A number that no other writer has. */
INTERNAL uint64_t folder_new_writer(struct folder *folder);

INTERNAL bool entries_add(struct entries *entries, struct memory *memory, struct store_entry entry);
INTERNAL void entries_sort_by_key(struct entries *entries);
INTERNAL void entries_free(struct entries *entries, struct memory *memory);

static inline bool entry_has_kind(const struct store_entry *entry, enum entry_kind kind) {
    return entry->kind == kind && !*entry->suffix;
}

static inline bool entry_is_history(const struct store_entry *entry) {
    return entry_has_kind(entry, HISTORY_ENTRY) || entry_has_kind(entry, WRITING_ENTRY) ||
           entry_has_kind(entry, FIRST_ENTRY);
}

/* These add to a list. A folder that is not there is empty. Errors: MEMORY, IO. */
INTERNAL dynsa_status folder_list_top(struct folder *folder, struct entries *out);
INTERNAL dynsa_status folder_list_changed(struct folder *folder, struct entries *out);

INTERNAL dynsa_status folder_list_subfolder(struct folder *folder, unsigned subfolder,
                                            struct entries *out);

/* Shows each key under files/, as a list of all its entries. Any status but DYNSA_OK ends that. */
typedef dynsa_status key_visitor(void *context, const struct store_entry *entries, size_t count);
INTERNAL dynsa_status folder_visit_keys(struct folder *folder, key_visitor *visit, void *context);

/* The entries of one key that are not void, and its epoch. It removes the void ones. */
INTERNAL dynsa_status folder_list_key(struct folder *folder, uint64_t key, struct entries *out,
                                      uint64_t *epoch);
INTERNAL dynsa_status folder_epoch(struct folder *folder, uint64_t key, uint64_t *out);

/* Begins a new epoch of a key, and removes its entries. */
INTERNAL dynsa_status folder_erase_key(struct folder *folder, uint64_t key);

/* The calls below set errno if they fail. */

INTERNAL void folder_path_of(const struct folder *folder, const struct store_entry *entry,
                             char out[PATH_BYTES]);

/* Makes the folders that an entry lies in, for this user alone. */
INTERNAL bool folder_make(const struct folder *folder, const struct store_entry *entry);

INTERNAL system_file folder_create(const struct folder *folder, const struct store_entry *entry);

/* Adds an empty entry, unless it is there. */
INTERNAL bool folder_add(const struct folder *folder, struct store_entry entry);

/* Adds or replaces an entry in one step. With `syncs` it outlasts a loss of power. */
INTERNAL bool folder_write(struct folder *folder, struct store_entry entry, const void *bytes,
                           size_t length, bool syncs);

/* Appends a checksum to some bytes, and writes them as folder_write does. Errors: MEMORY, IO. */
INTERNAL dynsa_status folder_write_checked(struct folder *folder, struct store_entry entry,
                                           struct encoder *bytes, bool syncs);

/* Reads such an entry, for a decoder of what precedes the checksum. Free the bytes even after an
 * error: NOT_FOUND, FORMAT, MEMORY, IO. */
INTERNAL dynsa_status folder_read_checked(const struct folder *folder,
                                          const struct store_entry *entry, struct file_bytes *bytes,
                                          struct decoder *out);

INTERNAL bool folder_rename(const struct folder *folder, const struct store_entry *from,
                            const struct store_entry *to);

/* Removes an entry. True also if it was not there. */
INTERNAL bool folder_remove(const struct folder *folder, const struct store_entry *entry);

/* An entry's stamp; zeroed if it is not there. */
INTERNAL struct file_stamp folder_stamp(const struct folder *folder,
                                        const struct store_entry *entry);

#endif
