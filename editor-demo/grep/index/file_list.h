/* The files that a search of one folder reads, and which of them are unchanged since they were
 * indexed.
 *
 * A file's tag in the index is a hash of its status when it was read, with the flags below. */
#ifndef DYNSA_GREP_FILE_LIST_H
#define DYNSA_GREP_FILE_LIST_H

#include "grep/index/cache.h"

#include <time.h>

enum {
    LEFT_OUT = 1, /* it is too large or could not be read, and so is empty in the index */
    HAS_LONE_CR = 2,
    TAG_FLAGS = 3
};

enum state {
    ON_DISK, /* there is no index, or it has left the file out */
    INDEXED,
    CHANGED, /* or new */
    UNSAVED  /* an editor gave its bytes with --unsaved */
};

struct entry {
    const char *key;
    size_t length; /* these two are as the index has them */
    uint64_t tag;
    enum state state;
};

struct file_list {
    struct cache *cache; /* its workspace may be null */
    int folder;
    struct buffer shown, prefix; /* the prefix of a path as it is printed, and of its key */
    struct entry *entries;
    size_t count;
    bool is_whole;      /* it lists every file that the index should have of the folder */
    struct buffer gone; /* if so: pointers to the index's keys that are not in the list */
    struct buffer keys, unsaved_keys;
};

/* `real` is the absolute path of the folder that `path` names; a null `path` is the working folder.
 * With `trusting`, it lists the index and does not read the folder. It prints its errors. Free the
 * list either way. */
bool file_list_make(struct file_list *file_list, struct cache *cache, const char *path,
                    const char *real, const struct choice *choice, bool trusting);
void file_list_free(struct file_list *file_list);

/* Sets a buffer to an entry's path as it is printed, and returns the part below the folder. */
const char *file_list_path(const struct file_list *file_list, const struct entry *entry,
                           struct buffer *out);

/* A file's tag, without flags. `now` is a time from before the status was read. A file that changed
 * so recently that it could change again with the same timestamp gets 0, which never counts as
 * unchanged. */
uint64_t file_list_tag(const struct stat *status, const struct timespec *now);

#endif
