#include "grep/survey.h"

#include "common/crew.h"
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

/* No program can set the time of a change of status. A file system without fractions may round it
 * to two seconds. */
uint64_t tag_of(const struct stat *status, const struct timespec *now) {
    const double tick = status->st_ctim.tv_nsec ? 0.05 : 2.05;
    const double age = (double)(now->tv_sec - status->st_ctim.tv_sec) +
                       (double)(now->tv_nsec - status->st_ctim.tv_nsec) / 1e9;
    return age > tick ? hash_of(status) : 0;
}

const char *survey_path(const struct survey *survey, const struct entry *entry,
                        struct buffer *out) {
    buffer_resize(out, 0);
    buffer_add(out, survey->shown.bytes, survey->shown.length);
    add_path_of(out, entry->key + survey->prefix.length);
    return out->failed ? "" : out->bytes + survey->shown.length;
}

/* Goes through the index's files below the folder. */
struct cursor {
    const struct survey *survey;
    dynsa_file page[256];
    size_t at, count;
};

/* Null at the end. */
static const dynsa_file *peek(struct cursor *cursor) {
    const struct buffer *prefix = &cursor->survey->prefix;
    if (cursor->at == cursor->count &&
        (!cursor->count || cursor->count == LENGTH_OF(cursor->page))) {
        const char *after = cursor->count ? cursor->page[cursor->count - 1].name : prefix->bytes;
        cursor->at = cursor->count = 0;
        (void)dynsa_workspace_files(cursor->survey->cache->workspace, after, cursor->page,
                                    LENGTH_OF(cursor->page), &cursor->count);
    }
    const dynsa_file *file = &cursor->page[cursor->at];
    return cursor->at < cursor->count && strncmp(file->name, prefix->bytes, prefix->length) == 0
               ? file
               : NULL;
}

static bool list_index(struct survey *survey, struct cursor *cursor) {
    struct buffer list = {0};
    for (const dynsa_file *file = NULL; (file = peek(cursor)); cursor->at++) {
        const struct entry entry = {file->name, file->length, file->tag,
                                    file->tag & LEFT_OUT ? ON_DISK : INDEXED};
        buffer_add(&list, &entry, sizeof entry);
    }
    survey->entries = (void *)list.bytes;
    survey->count = list.length / sizeof *survey->entries;
    return !list.failed;
}

/* A folder is opened once for its files, which spares the system the walk to each. */
static void check_some(const struct survey *survey, size_t from, size_t to, struct buffer *path) {
    int folder = -1;
    const char *opened = "";
    size_t opened_length = SIZE_MAX;
    for (struct entry *entry = survey->entries + from; entry < survey->entries + to; entry++) {
        const char *key = entry->key + survey->prefix.length;
        const char *slash = strrchr(key, KEY_SLASH);
        const size_t length = slash ? (size_t)(slash - key) + 1 : 0;
        const char *own = survey_path(survey, entry, path);
        const char *name = strrchr(own, '/') ? strrchr(own, '/') + 1 : own;
        if (length != opened_length || memcmp(key, opened, length) != 0) {
            struct pathname parent;
            if (folder >= 0)
                close(folder);
            folder = pathname_print(&parent, "%.*s.", (int)(name - own), own)
                         ? openat(survey->folder, parent.path, O_RDONLY | O_DIRECTORY)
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
    const struct survey *survey;
    struct walk walk;
    bool walked;
    atomic_size_t next;
};

static void walk_and_check(void *context, size_t number) {
    enum { BATCH = 512 };
    struct checking *checking = context;
    const size_t count = checking->survey->count;
    struct buffer path = {0};
    if (!number)
        checking->walked = walk_tree(&checking->walk);
    for (size_t from = 0; (from = atomic_fetch_add(&checking->next, BATCH)) < count;)
        check_some(checking->survey, from, smaller(from + BATCH, count), &path);
    buffer_free(&path);
}

static void note_gone(struct survey *survey, const struct entry *entry) {
    if (survey->is_whole)
        buffer_add(&survey->gone, (const void *)&entry->key, sizeof entry->key);
}

/* Puts the files of a walk in place of the index's. */
static bool join(struct survey *survey, const struct walk *walk) {
    struct entry *joined = calloc(walk->count + 1, sizeof *joined);
    const struct entry *known = survey->entries;
    const char *key = walk->keys.bytes;
    size_t at = 0;
    for (size_t i = 0; joined && i < walk->count; i++, key += strlen(key) + 1) {
        int order = 1;
        while (at < survey->count && (order = strcmp(known[at].key, key)) < 0)
            note_gone(survey, &known[at++]);
        joined[i] = order ? (struct entry){.key = key,
                                           .state = survey->cache->workspace ? CHANGED : ON_DISK}
                          : known[at++];
    }
    while (at < survey->count)
        note_gone(survey, &known[at++]);
    free(survey->entries);
    survey->entries = joined;
    survey->count = joined ? walk->count : 0;
    return joined && !survey->gone.failed;
}

static bool list_files(struct survey *survey, const char *real, const struct choice *choice,
                       bool trusting) {
    if (survey->cache->workspace && !list_index(survey, &(struct cursor){.survey = survey}))
        return false;
    /* A folder of which the index has nothing may be one that it ignores. */
    const bool covered = survey->cache->workspace && is_usual_choice(choice) &&
                         (!survey->prefix.length || survey->count);
    if (covered && trusting)
        return true;
    struct checking checking = {
        .survey = survey,
        .walk = {choice, real, survey->shown.bytes, survey->prefix.bytes, grumble_about, {0}, 0},
        .next = trusting ? survey->count : 0};
    crew_run(walk_and_check, &checking,
             trusting ? 1 : smaller(crew_size(), survey->count / 1024 + 1));
    survey->keys = checking.walk.keys;
    survey->is_whole = covered;
    return checking.walked && join(survey, &checking.walk);
}

bool survey_take(struct survey *survey, struct cache *cache, const char *path, const char *real,
                 const struct choice *choice, bool trusting) {
    *survey = (struct survey){.cache = cache, .folder = open(real, O_RDONLY | O_DIRECTORY)};
    if (survey->folder < 0) {
        grumble_about(path ? path : ".", errno);
        return false;
    }
    buffer_print(&survey->shown, "%s%s", path ? path : "",
                 path && path[strlen(path) - 1] != '/' ? "/" : "");
    const char *below = cache->workspace ? real + strlen(cache->root.path) : "";
    add_key_of(&survey->prefix, below + (*below == '/'));
    add_key_of(&survey->prefix, *below ? "/" : "");
    if (!survey->shown.failed && !survey->prefix.failed &&
        list_files(survey, real, choice, trusting))
        return true;
    grumble_about(path ? path : ".", ENOMEM);
    return false;
}

void survey_free(struct survey *survey) {
    if (survey->folder >= 0)
        close(survey->folder);
    free(survey->entries);
    buffer_free(&survey->shown);
    buffer_free(&survey->prefix);
    buffer_free(&survey->gone);
    buffer_free(&survey->keys);
    buffer_free(&survey->unsaved_keys);
}
