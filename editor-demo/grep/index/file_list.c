#include "grep/index/file_list.h"

#include "common/parallel.h"
#include "grep/files/names.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *file_list_path(const struct file_list *file_list, const struct entry *entry,
                           struct buffer *out) {
    buffer_resize(out, 0);
    buffer_add(out, file_list->place->shown.bytes, file_list->place->shown.length);
    names_add_path(out, entry->key + file_list->place->prefix.length);
    return out->failed ? "" : out->bytes + file_list->place->shown.length;
}

/* Goes through the index's files below the folder. */
struct cursor {
    const struct file_list *file_list;
    dynsa_file page[256];
    size_t at, count;
};

/* Null at the end. */
static const dynsa_file *peek(struct cursor *cursor) {
    const struct buffer *prefix = &cursor->file_list->place->prefix;
    if (cursor->at == cursor->count &&
        (!cursor->count || cursor->count == LENGTH_OF(cursor->page))) {
        const char *after = cursor->count ? cursor->page[cursor->count - 1].name : prefix->bytes;
        cursor->at = cursor->count = 0;
        (void)dynsa_workspace_files(cursor->file_list->place->cache.workspace, after, cursor->page,
                                    LENGTH_OF(cursor->page), &cursor->count);
    }
    const dynsa_file *file = &cursor->page[cursor->at];
    return cursor->at < cursor->count && strncmp(file->name, prefix->bytes, prefix->length) == 0
               ? file
               : NULL;
}

/* Lists the index's files as entries, each in this state. */
static bool list_index(struct file_list *file_list, enum state state) {
    struct cursor cursor = {.file_list = file_list};
    struct buffer list = {0};
    for (const dynsa_file *file = NULL; (file = peek(&cursor)); cursor.at++) {
        const struct entry entry = {file->name, file->length, file->tag, state};
        buffer_add(&list, &entry, sizeof entry);
        file_list->index_bytes += file->length;
    }
    file_list->entries = (void *)list.bytes;
    file_list->index_files = file_list->count = list.length / sizeof *file_list->entries;
    return !list.failed;
}

static enum state state_by(const struct entry *entry, uint64_t stamp) {
    return stamp == (entry->tag & ~(uint64_t)STAMP_FLAGS) ? INDEXED : CHANGED;
}

/* Opens each folder once for all its files, so that the system need not resolve each whole path. */
static void check_some(const struct file_list *file_list, size_t from, size_t to,
                       struct buffer *path) {
    int folder = -1;
    const char *opened = "";
    size_t opened_length = SIZE_MAX;
    for (struct entry *entry = file_list->entries + from; entry < file_list->entries + to;
         entry++) {
        if (entry->state != UNCHECKED)
            continue;
        const char *key = entry->key + file_list->place->prefix.length;
        const char *slash = strrchr(key, KEY_SLASH);
        const size_t length = slash ? (size_t)(slash - key) + 1 : 0;
        const char *own = file_list_path(file_list, entry, path);
        const char *name = strrchr(own, '/') ? strrchr(own, '/') + 1 : own;
        if (length != opened_length || memcmp(key, opened, length) != 0) {
            struct pathname parent;
            if (folder >= 0)
                close(folder);
            folder = pathname_print(&parent, "%.*s.", (int)(name - own), own)
                         ? openat(file_list->place->folder, parent.path, O_RDONLY | O_DIRECTORY)
                         : -1;
            opened = key;
            opened_length = length;
        }
        struct stat status;
        entry->state = fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0
                           ? state_by(entry, stamp_of(&status))
                           : CHANGED;
    }
    if (folder >= 0)
        close(folder);
}

/* What the walk knows of a file. */
struct sighting {
    uint64_t stamp;
    uint32_t key_length;
    bool is_usual;
};

/* One thread walks the tree, while another opens the index. Then all check its files. */
struct making {
    struct file_list *file_list;
    struct walk walk;
    struct buffer sightings;
    bool trusting, checks_early;
    bool walked, listed;
    size_t lister;           /* the number of the thread that opens the index */
    atomic_size_t checkable; /* how many entries may be checked, and the next of those */
    atomic_size_t next;
};

static bool note_file(void *context, const struct walked *file) {
    struct making *making = context;
    const struct sighting sighting = {file->stamp, (uint32_t)file->key->length, file->is_usual};
    buffer_add(&making->file_list->keys, file->key->bytes, file->key->length + 1);
    buffer_add(&making->sightings, &sighting, sizeof sighting);
    return true;
}

static void check_entries(void *context, size_t number) {
    enum { BATCH = 512 };
    (void)number;
    struct making *making = context;
    const size_t count = atomic_load(&making->checkable);
    struct buffer path = {0};
    for (size_t from = 0; count && (from = atomic_fetch_add(&making->next, BATCH)) < count;)
        check_some(making->file_list, from, smaller(from + BATCH, count), &path);
    buffer_free(&path);
}

static bool open_and_list(struct file_list *file_list, enum state state) {
    struct place *place = file_list->place;
    if (place->has_index && !place->cache.workspace)
        (void)cache_open_for_search(&place->cache);
    return !place->cache.workspace || list_index(file_list, state);
}

static void walk_or_list(void *context, size_t number) {
    struct making *making = context;
    if (number == making->lister && !making->listed)
        making->listed = open_and_list(making->file_list, making->trusting ? INDEXED : UNCHECKED);
    if (number == making->lister && making->checks_early)
        atomic_store(&making->checkable, making->file_list->count);
    if (number == 0)
        making->walked = walk_tree(&making->walk);
    check_entries(making, number);
}

static struct entry join_one(const struct making *making, const struct entry *known,
                             const char *key, const struct sighting *sighting) {
    if (!sighting->is_usual || !making->file_list->place->cache.workspace)
        return (struct entry){.key = key, .state = ON_DISK};
    if (!known)
        return (struct entry){.key = key, .state = CHANGED};
    struct entry entry = *known;
    if (entry.state == UNCHECKED && sighting->stamp)
        entry.state = state_by(&entry, sighting->stamp);
    return entry;
}

/* Replaces the list of the index's files by that of the walk, and keeps what is known of each. */
static bool join(const struct making *making) {
    struct file_list *file_list = making->file_list;
    const struct sighting *sightings = (const void *)making->sightings.bytes;
    const size_t count = making->sightings.length / sizeof *sightings;
    const bool is_whole = choice_is_usual(making->walk.choice);
    struct entry *joined = calloc(count + 1, sizeof *joined);
    const struct entry *known = file_list->entries;
    const char *key = file_list->keys.bytes;
    for (size_t i = 0, at = 0; joined && (i < count || at < file_list->count);) {
        const int order = i == count ? -1 : at == file_list->count ? 1 : strcmp(known[at].key, key);
        if (order < 0 && is_whole)
            buffer_add(&file_list->gone, (const void *)&known[at].key, sizeof known[at].key);
        if (order >= 0) {
            joined[i] = join_one(making, order ? NULL : &known[at], key, &sightings[i]);
            key += sightings[i++].key_length + 1;
        }
        at += order <= 0;
    }
    free(file_list->entries);
    file_list->entries = joined;
    file_list->count = joined ? count : 0;
    return joined && !file_list->gone.failed;
}

/* A changed file gets the walk's copy of its key, which outlives the index's. */
static void settle_entries(struct file_list *file_list, const struct buffer *sightings) {
    const char *key = file_list->keys.bytes;
    for (size_t i = 0; i < file_list->count; i++) {
        struct entry *entry = &file_list->entries[i];
        if (entry->state == INDEXED && entry->tag & LEFT_OUT)
            entry->state = ON_DISK;
        if (entry->state == CHANGED)
            entry->key = key;
        if (sightings->length)
            key += ((const struct sighting *)(const void *)sightings->bytes)[i].key_length + 1;
    }
}

static bool walk_and_join(struct making *making) {
    enum { FILES_PER_THREAD = 1024 };
    struct file_list *file_list = making->file_list;
    const struct place *place = file_list->place;
    const struct choice *choice = making->walk.choice;
    const bool is_narrow =
        choice->globs.affirms || choice->types.affirms || choice->depth_end || choice->size_end;
    const size_t threads = place->has_index ? parallel_thread_count() : 1;
    /* With more cores, it is quicker for all to check after the walk. */
    making->checks_early =
        !making->trusting && !place->snapshot.bytes && !is_narrow && threads == 2;
    making->lister = threads > 1;
    making->walk.take = note_file;
    making->walk.taker = making;
    parallel_run(walk_or_list, making, smaller(threads, 2));
    if (!making->walked || !making->listed || making->sightings.failed || file_list->keys.failed ||
        !join(making))
        return false;
    const size_t unchecked = file_list_count(file_list, UNCHECKED);
    atomic_store(&making->checkable, unchecked ? file_list->count : 0);
    atomic_store(&making->next, 0);
    parallel_run(check_entries, making, smaller(threads, unchecked / FILES_PER_THREAD + 1));
    return true;
}

bool file_list_make(struct file_list *file_list, struct place *place, const struct choice *choice,
                    bool trusting) {
    *file_list = (struct file_list){.place = place};
    struct making making = {
        .file_list = file_list, .walk = place_walk(place, choice), .trusting = trusting};
    if (trusting && choice_is_usual(choice) && !(making.listed = open_and_list(file_list, INDEXED)))
        return false;
    /* A subfolder of which the index has no file may be an ignored one. */
    const bool is_covered =
        making.listed && place->cache.workspace && (!place->prefix.length || file_list->count);
    const bool made = is_covered || walk_and_join(&making);
    if (made)
        settle_entries(file_list, &making.sightings);
    buffer_free(&making.sightings);
    return made;
}

size_t file_list_count(const struct file_list *file_list, enum state state) {
    size_t count = 0;
    for (size_t i = 0; i < file_list->count; i++)
        count += file_list->entries[i].state == state;
    return count;
}

void file_list_free(struct file_list *file_list) {
    free(file_list->entries);
    buffer_free(&file_list->gone);
    buffer_free(&file_list->keys);
    buffer_free(&file_list->unsaved_keys);
}
