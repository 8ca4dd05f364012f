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
    const char *key; /* the index's own string, if that has the file */
    size_t length;   /* these two are as the index has them */
    uint64_t tag;
    enum state state;
    uint32_t first_range, ranges; /* if it is INDEXED: those of the list's that may have a match */
};

static inline bool entry_has_stamp(const struct entry *entry, uint64_t stamp) {
    return stamp == (entry->tag & ~(uint64_t)STAMP_FLAGS);
}

/* Whether the index shows that the file has no match. */
static inline bool entry_is_ruled_out(const struct entry *entry) {
    return entry->state == INDEXED && !entry->ranges;
}

/* Whole lines of a file. */
struct line_range {
    size_t offset, length, line;
};

/* joining.h makes it. */
struct file_list {
    struct place *place;
    struct entry *entries;
    size_t count;
    size_t dropped;     /* files that the index ruled out, and that have no entry */
    size_t index_files; /* the index's files below the folder */
    /* With the usual choice: pointers to the index's keys that are not in the list. */
    struct buffer gone;
    struct buffer ranges;
    struct buffer keys, unsaved_keys;
};

void file_list_free(struct file_list *file_list);

/* Sets a buffer to an entry's path as it is printed, and returns the part below the folder. */
const char *file_list_path(const struct file_list *file_list, const struct entry *entry,
                           struct buffer *out);

/* The first entry whose key is not before this one. */
size_t file_list_seek(const struct file_list *file_list, const char *key);

size_t file_list_count(const struct file_list *file_list, enum state state);

/* How many files a refresh would put in or remove. */
size_t file_list_changes(const struct file_list *file_list);

void file_list_drop_ruled_out(struct file_list *file_list);

static inline const struct line_range *file_list_ranges(const struct file_list *file_list,
                                                        const struct entry *entry) {
    return (const struct line_range *)(const void *)file_list->ranges.bytes + entry->first_range;
}

#endif
