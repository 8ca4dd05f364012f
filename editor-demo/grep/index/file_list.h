/* The files that a search of one folder reads, and which of them are unchanged since they were
 * indexed.
 *
 * A file's tag in the index is its stamp (see tree/listing.h) from when it was read, with the
 * flags below. A file is unchanged if it still has that stamp. A watcher knows the stamps. With
 * none, each file's status is read. */
#ifndef DYNSA_GREP_INDEX_FILE_LIST_H
#define DYNSA_GREP_INDEX_FILE_LIST_H

#include "grep/index/place.h"

enum {
    /* It is empty in the index, and is read at each search: it is private or too large, has text
     * before a NUL, could not be read, or could change without a new stamp. */
    LEFT_OUT = 1,
    IS_CONVERTED = 2, /* it has a byte order mark, so its offsets are not those on disk */
    HAS_PRIVATE_PATH = 4,
    IS_NOT_UTF8 = 8
};

enum state {
    ON_DISK,   /* the index has no use for it */
    UNCHECKED, /* only while the list is made */
    INDEXED,
    CHANGED, /* or new */
    UNSAVED  /* an editor gave its bytes with --unsaved */
};

struct entry {
    const char *key; /* if it is INDEXED, the index's own string */
    size_t length;   /* these two are as the index has them */
    uint64_t tag;
    enum state state;
    uint32_t first_range, ranges; /* if it is INDEXED: those of the list's that may have a match */
};

static inline bool entry_has_stamp(const struct entry *entry, uint64_t stamp) {
    return stamp == (entry->tag & ~(uint64_t)STAMP_FLAGS);
}

/* Whole lines of a file. */
struct line_range {
    size_t offset, length, line;
};

struct file_list {
    struct place *place;
    struct entry *entries;
    size_t count;
    size_t index_files; /* the index's files below the folder */
    /* With the usual choice: pointers to the index's keys that are not in the list. */
    struct buffer gone;
    struct buffer ranges; /* once the index has been searched */
    struct buffer keys, unsaved_keys;
};

/* Lists a place's files, and opens its index unless that is open. With `trusting`, files in the
 * index count as unchanged. False if memory runs out. Free the list either way. */
bool file_list_make(struct file_list *file_list, struct place *place, const struct choice *choice,
                    bool trusting);
void file_list_free(struct file_list *file_list);

/* Sets a buffer to an entry's path as it is printed, and returns the part below the folder. */
const char *file_list_path(const struct file_list *file_list, const struct entry *entry,
                           struct buffer *out);

/* The first entry from `low` on whose key is not before a name. */
size_t file_list_seek(const struct file_list *file_list, size_t low, const char *name);

size_t file_list_count(const struct file_list *file_list, enum state state);

/* How many files a refresh would put in or remove. */
size_t file_list_changes(const struct file_list *file_list);

/* Asks the index which ranges of the INDEXED entries may have a match. After a failure they are
 * all ON_DISK. */
void file_list_find_ranges(struct file_list *file_list, const dynsa_query *query);

static inline const struct line_range *file_list_ranges(const struct file_list *file_list,
                                                        const struct entry *entry) {
    return (const struct line_range *)(const void *)file_list->ranges.bytes + entry->first_range;
}

#endif
