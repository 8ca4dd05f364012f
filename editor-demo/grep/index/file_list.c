#include "grep/index/file_list.h"

#include "common/parallel.h"
#include "grep/files/names.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static uint64_t hash_of(const struct stat *status) {
    const uint64_t parts[] = {status->st_ino,
                              (uint64_t)status->st_size,
                              (uint64_t)status->st_mtim.tv_sec,
                              (uint64_t)status->st_mtim.tv_nsec,
                              (uint64_t)status->st_ctim.tv_sec,
                              (uint64_t)status->st_ctim.tv_nsec};
    uint64_t hash = 0;
    for (size_t i = 0; i < LENGTH_OF(parts); i++) {
        hash = (hash ^ parts[i]) * 0x9E3779B97F4A7C15;
        hash ^= hash >> 29;
    }
    return (hash | (uint64_t)1 << 63) & ~(uint64_t)TAG_FLAGS;
}

/* It uses the time of the last change of status, which no program can set. A file system without
 * fractions of a second may round that to two seconds. */
uint64_t file_list_tag(const struct stat *status, const struct timespec *now) {
    const double tick = status->st_ctim.tv_nsec ? 0.05 : 2.05;
    const double age = (double)(now->tv_sec - status->st_ctim.tv_sec) +
                       (double)(now->tv_nsec - status->st_ctim.tv_nsec) / 1e9;
    return age > tick ? hash_of(status) : 0;
}

const char *file_list_path(const struct file_list *file_list, const struct entry *entry,
                           struct buffer *out) {
    buffer_resize(out, 0);
    buffer_add(out, file_list->shown.bytes, file_list->shown.length);
    names_add_path(out, entry->key + file_list->prefix.length);
    return out->failed ? "" : out->bytes + file_list->shown.length;
}

/* Goes through the index's files below the folder. */
struct cursor {
    const struct file_list *file_list;
    dynsa_file page[256];
    size_t at, count;
};

/* Null at the end. */
static const dynsa_file *peek(struct cursor *cursor) {
    const struct buffer *prefix = &cursor->file_list->prefix;
    if (cursor->at == cursor->count &&
        (!cursor->count || cursor->count == LENGTH_OF(cursor->page))) {
        const char *after = cursor->count ? cursor->page[cursor->count - 1].name : prefix->bytes;
        cursor->at = cursor->count = 0;
        (void)dynsa_workspace_files(cursor->file_list->cache->workspace, after, cursor->page,
                                    LENGTH_OF(cursor->page), &cursor->count);
    }
    const dynsa_file *file = &cursor->page[cursor->at];
    return cursor->at < cursor->count && strncmp(file->name, prefix->bytes, prefix->length) == 0
               ? file
               : NULL;
}

static bool list_index(struct file_list *file_list, struct cursor *cursor) {
    struct buffer list = {0};
    for (const dynsa_file *file = NULL; (file = peek(cursor)); cursor->at++) {
        const struct entry entry = {file->name, file->length, file->tag,
                                    file->tag & LEFT_OUT ? ON_DISK : INDEXED};
        buffer_add(&list, &entry, sizeof entry);
    }
    file_list->entries = (void *)list.bytes;
    file_list->count = list.length / sizeof *file_list->entries;
    return !list.failed;
}

/* Opens each folder once for all its files, so that the system need not resolve each whole path. */
static void check_some(const struct file_list *file_list, size_t from, size_t to,
                       struct buffer *path) {
    int folder = -1;
    const char *opened = "";
    size_t opened_length = SIZE_MAX;
    for (struct entry *entry = file_list->entries + from; entry < file_list->entries + to;
         entry++) {
        const char *key = entry->key + file_list->prefix.length;
        const char *slash = strrchr(key, KEY_SLASH);
        const size_t length = slash ? (size_t)(slash - key) + 1 : 0;
        const char *own = file_list_path(file_list, entry, path);
        const char *name = strrchr(own, '/') ? strrchr(own, '/') + 1 : own;
        if (length != opened_length || memcmp(key, opened, length) != 0) {
            struct pathname parent;
            if (folder >= 0)
                close(folder);
            folder = pathname_print(&parent, "%.*s.", (int)(name - own), own)
                         ? openat(file_list->folder, parent.path, O_RDONLY | O_DIRECTORY)
                         : -1;
            opened = key;
            opened_length = length;
        }
        struct stat status;
        if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
            hash_of(&status) != (entry->tag & ~(uint64_t)TAG_FLAGS))
            entry->state = CHANGED;
    }
    if (folder >= 0)
        close(folder);
}

/* One thread walks the tree, while the others check the files that the index has. */
struct checking {
    const struct file_list *file_list;
    struct walk walk;
    bool walked;
    atomic_size_t next;
};

static void walk_and_check(void *context, size_t number) {
    enum { BATCH = 512 };
    struct checking *checking = context;
    const size_t count = checking->file_list->count;
    struct buffer path = {0};
    if (!number)
        checking->walked = walk_tree(&checking->walk);
    for (size_t from = 0; (from = atomic_fetch_add(&checking->next, BATCH)) < count;)
        check_some(checking->file_list, from, smaller(from + BATCH, count), &path);
    buffer_free(&path);
}

static void note_gone(struct file_list *file_list, const struct entry *entry) {
    if (file_list->is_whole)
        buffer_add(&file_list->gone, (const void *)&entry->key, sizeof entry->key);
}

/* Replaces the list of the index's files by that of the walk, and keeps what is known of each. */
static bool join(struct file_list *file_list, const struct walk *walk) {
    struct entry *joined = calloc(walk->count + 1, sizeof *joined);
    const struct entry *known = file_list->entries;
    const char *key = walk->keys.bytes;
    size_t at = 0;
    for (size_t i = 0; joined && i < walk->count; i++, key += strlen(key) + 1) {
        int order = 1;
        while (at < file_list->count && (order = strcmp(known[at].key, key)) < 0)
            note_gone(file_list, &known[at++]);
        joined[i] = order ? (struct entry){.key = key,
                                           .state = file_list->cache->workspace ? CHANGED : ON_DISK}
                          : known[at++];
    }
    while (at < file_list->count)
        note_gone(file_list, &known[at++]);
    free(file_list->entries);
    file_list->entries = joined;
    file_list->count = joined ? walk->count : 0;
    return joined && !file_list->gone.failed;
}

static bool list_files(struct file_list *file_list, const char *real, const struct choice *choice,
                       bool trusting) {
    if (file_list->cache->workspace &&
        !list_index(file_list, &(struct cursor){.file_list = file_list}))
        return false;
    /* Whether the search takes the same files as the index does. A subfolder of which the index has
     * no file may be an ignored one, and so does not count. */
    const bool covered = file_list->cache->workspace && is_usual_choice(choice) &&
                         (!file_list->prefix.length || file_list->count);
    if (covered && trusting)
        return true;
    struct checking checking = {.file_list = file_list,
                                .walk = {choice,
                                         real,
                                         file_list->shown.bytes,
                                         file_list->prefix.bytes,
                                         errors_report_path,
                                         {0},
                                         0},
                                .next = trusting ? file_list->count : 0};
    parallel_run(walk_and_check, &checking,
                 trusting ? 1 : smaller(parallel_thread_count(), file_list->count / 1024 + 1));
    file_list->keys = checking.walk.keys;
    file_list->is_whole = covered;
    return checking.walked && join(file_list, &checking.walk);
}

bool file_list_make(struct file_list *file_list, struct cache *cache, const char *path,
                    const char *real, const struct choice *choice, bool trusting) {
    *file_list = (struct file_list){.cache = cache, .folder = open(real, O_RDONLY | O_DIRECTORY)};
    if (file_list->folder < 0) {
        errors_report_path(path ? path : ".", errno);
        return false;
    }
    buffer_print(&file_list->shown, "%s%s", path ? path : "",
                 path && path[strlen(path) - 1] != '/' ? "/" : "");
    const char *below = cache->workspace ? real + strlen(cache->root.path) : "";
    names_add_key(&file_list->prefix, below + (*below == '/'));
    names_add_key(&file_list->prefix, *below ? "/" : "");
    if (!file_list->shown.failed && !file_list->prefix.failed &&
        list_files(file_list, real, choice, trusting))
        return true;
    errors_report_path(path ? path : ".", ENOMEM);
    return false;
}

void file_list_free(struct file_list *file_list) {
    if (file_list->folder >= 0)
        close(file_list->folder);
    free(file_list->entries);
    buffer_free(&file_list->shown);
    buffer_free(&file_list->prefix);
    buffer_free(&file_list->gone);
    buffer_free(&file_list->keys);
    buffer_free(&file_list->unsaved_keys);
}
