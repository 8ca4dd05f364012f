/*
 * The files that a search of one folder takes, and which of them an index has as they are now.
 *
 * A file's tag in the index is a hash of its status when it was read, with the flags below.
 */
#ifndef DYNSA_GREP_FILE_LIST_H
#define DYNSA_GREP_FILE_LIST_H

#include "grep/cache.h"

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
    UNSAVED  /* its bytes were given */
};

struct entry {
    const char *key;
    size_t length; /* these two are the index's */
    uint64_t tag;
    enum state state;
};

struct file_list {
    struct cache *cache; /* its workspace may be null */
    int folder;
    struct buffer shown, prefix; /* what goes before a path below the folder, and before its key */
    struct entry *entries;
    size_t count;
    bool is_whole;      /* it lists all that the index should have of the folder */
    struct buffer gone; /* if so: pointers to the keys that it should not */
    struct buffer keys, unsaved_keys;
};

/* `real` is the absolute path of the folder that `path` names, which is null for the working one.
 * With `trusting`, it only lists the index. Errors are told. Free it either way. */
bool file_list_make(struct file_list *file_list, struct cache *cache, const char *path,
                    const char *real, const struct choice *choice, bool trusting);
void file_list_free(struct file_list *file_list);

/* Sets a buffer to the path of an entry as it is shown, and gives the part below the folder. */
const char *file_list_path(const struct file_list *file_list, const struct entry *entry,
                           struct buffer *out);

/* Without flags. `now` is from before the status was taken. A file that changed so lately that it
 * could change again within the same tick gets 0, which is never taken for unchanged. */
uint64_t file_list_tag(const struct stat *status, const struct timespec *now);

#endif
