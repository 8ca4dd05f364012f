#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/index/file_list.h"

#include "common/parallel.h"
#include "grep/index/saved_listings.h"
#include "tree/names.h"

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

static bool is_below(const struct buffer *prefix, const char *key) {
    return !prefix->length || strncmp(key, prefix->bytes, prefix->length) == 0;
}

/* Lists the index's files below the folder as entries, each in this state. */
static bool list_index(struct file_list *file_list, enum state state) {
    enum { PAGE_FILES = 512 };
    const struct place *place = file_list->place;
    struct buffer list = {0};
    const char *after = place->prefix.bytes;
    if (place->has_many_files)
        buffer_reserve_huge_pages(&list);
    for (size_t count = PAGE_FILES; count == PAGE_FILES;) {
        dynsa_file files[PAGE_FILES];
        struct entry page[PAGE_FILES];
        size_t found = 0;
        (void)dynsa_file_index_files(place->cache.index, after, files, PAGE_FILES, &found);
        for (count = 0; count < found && is_below(&place->prefix, files[count].name); count++) {
            after = files[count].name;
            page[count] = (struct entry){after, files[count].length, files[count].tag, state, 0, 0};
        }
        buffer_add(&list, page, count * sizeof *page);
    }
    file_list->entries = (void *)list.bytes;
    file_list->index_files = file_list->count = list.length / sizeof *file_list->entries;
    return !list.failed;
}

static enum state state_by(const struct entry *entry, uint64_t stamp) {
    return entry_has_stamp(entry, stamp) ? INDEXED : CHANGED;
}

/* The folder of the file that was checked last. It is opened once for all its files, so that the
 * system need not resolve each whole path. */
struct checked_folder {
    int descriptor;
    const char *key; /* or null */
    size_t key_length;
    struct buffer path;
};

/* Makes the entry's folder the open one, and gives its name in that. */
static const char *enter_folder_of(const struct file_list *file_list, const struct entry *entry,
                                   struct checked_folder *folder) {
    if (folder->key && strncmp(entry->key, folder->key, folder->key_length) == 0 &&
        names_is_plain(entry->key + folder->key_length))
        return entry->key + folder->key_length;
    const char *slash = strrchr(entry->key, KEY_SLASH);
    const char *path = file_list_path(file_list, entry, &folder->path);
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    struct pathname parent;
    if (folder->descriptor >= 0)
        close(folder->descriptor);
    folder->descriptor = pathname_print(&parent, "%.*s.", (int)(name - path), path)
                             ? openat(file_list->place->folder, parent.path, O_PATH | O_DIRECTORY)
                             : -1;
    folder->key = entry->key;
    folder->key_length = slash ? (size_t)(slash - entry->key) + 1 : 0;
    return name;
}

static void check_entry(const struct file_list *file_list, struct entry *entry,
                        struct checked_folder *folder) {
    struct stat status;
    const char *name = enter_folder_of(file_list, entry, folder);
    entry->state = fstatat(folder->descriptor, name, &status, AT_SYMLINK_NOFOLLOW) == 0
                       ? state_by(entry, stamp_of(&status))
                       : CHANGED;
}

/* One thread walks the tree, while another opens the index and lists its files. Then all check
 * them. */
struct making {
    struct file_list *file_list;
    struct walk walk;
    /* An entry for each file of the walk. Until the join, `length` is that of its key, `tag` is its
     * stamp or 0, and it is UNCHECKED if the index should have it. */
    struct buffer walked_files;
    bool trusting;
    bool checks_early; /* the index's files are checked during the walk */
    bool walked, failed;
    size_t opener;           /* the number of the thread that opens the index */
    atomic_size_t checkable; /* how many entries may be checked, and the next of those */
    atomic_size_t next;
};

static bool note_file(void *context, const struct walked *file) {
    struct making *making = context;
    struct buffer *notes = &making->walked_files;
    struct entry *note = (void *)buffer_room(notes, sizeof *note);
    buffer_add_inline(&making->file_list->keys, file->key->bytes, file->key->length + 1);
    if (!note)
        return false;
    note->length = file->key->length;
    note->tag = file->stamp;
    note->state = file->is_usual ? UNCHECKED : ON_DISK;
    buffer_resize(notes, notes->length + sizeof *note);
    return true;
}

static void check_entries(void *context, size_t number) {
    enum { BATCH = 512 };
    (void)number;
    struct making *making = context;
    const size_t count = atomic_load(&making->checkable);
    struct checked_folder folder = {.descriptor = -1};
    for (size_t from = 0; count && (from = atomic_fetch_add(&making->next, BATCH)) < count;)
        for (size_t i = from; i < smaller(from + BATCH, count); i++)
            if (making->file_list->entries[i].state == UNCHECKED)
                check_entry(making->file_list, &making->file_list->entries[i], &folder);
    if (folder.descriptor >= 0)
        close(folder.descriptor);
    buffer_free(&folder.path);
}

/* False if there is no index to use. */
static bool open_index(struct place *place) {
    return place->has_index && cache_open(&place->cache);
}

static void walk_or_open(void *context, size_t number) {
    struct making *making = context;
    if (number == making->opener && open_index(making->file_list->place)) {
        making->failed = !list_index(making->file_list, making->trusting ? INDEXED : UNCHECKED);
        atomic_store(&making->checkable, making->checks_early ? making->file_list->count : 0);
    }
    if (number == 0) {
        saved_listings_load(making->file_list->place);
        making->walked = walk_tree(&making->walk);
    }
    check_entries(making, number);
}

/* Turns the walk's note of a file into its entry. */
static void join_one(const struct making *making, const struct entry *known, const char *key,
                     struct entry *entry) {
    const uint64_t stamp = entry->tag;
    if (entry->state == ON_DISK || !making->file_list->place->cache.index) {
        *entry = (struct entry){.key = key, .state = ON_DISK};
    } else if (!known) {
        *entry = (struct entry){.key = key, .state = CHANGED};
    } else {
        *entry = *known;
        if (known->state == UNCHECKED && stamp)
            entry->state = state_by(known, stamp);
    }
}

/* Makes the walk's files the list, each with what the index knows of it. */
static bool join(struct making *making) {
    struct file_list *file_list = making->file_list;
    struct entry *joined = (void *)making->walked_files.bytes;
    const size_t count = making->walked_files.length / sizeof *joined;
    const bool is_whole = choice_is_usual(making->walk.choice);
    const char *key = file_list->keys.bytes;
    for (size_t i = 0, listed = 0; listed < file_list->count || i < count;) {
        const struct entry *known = listed < file_list->count ? &file_list->entries[listed] : NULL;
        const int order = !known ? 1 : i == count ? -1 : strcmp(known->key, key);
        if (order < 0 && is_whole)
            buffer_add(&file_list->gone, (const void *)&known->key, sizeof known->key);
        if (order >= 0) {
            const size_t length = joined[i].length;
            join_one(making, order ? NULL : known, key, &joined[i++]);
            key += length + 1;
        }
        listed += order <= 0;
    }
    free(file_list->entries);
    file_list->entries = joined;
    file_list->count = count;
    making->walked_files = (struct buffer){0};
    return !file_list->gone.failed;
}

/* A changed file gets the walk's copy of its key, which outlives the index's. */
static void settle_entries(struct file_list *file_list) {
    const char *key = file_list->keys.bytes;
    size_t passed = 0; /* the keys before that one */
    for (size_t i = 0; i < file_list->count; i++) {
        struct entry *entry = &file_list->entries[i];
        if (entry->state == INDEXED && entry->tag & LEFT_OUT)
            entry->state = ON_DISK;
        if (entry->state != CHANGED)
            continue;
        for (; passed < i; passed++)
            key += strlen(key) + 1;
        entry->key = key;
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
    making->checks_early = !making->trusting && !place->watched.bytes && !is_narrow && threads == 2;
    making->opener = threads > 1;
    if (place->has_many_files) {
        buffer_reserve_huge_pages(&file_list->keys);
        buffer_reserve_huge_pages(&making->walked_files);
    }
    making->walk.take = note_file;
    making->walk.taker = making;
    parallel_run(walk_or_open, making, smaller(threads, 2));
    if (!making->walked || making->failed || making->walked_files.failed ||
        file_list->keys.failed || !join(making))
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
    const bool takes_index = trusting && choice_is_usual(choice) && open_index(place);
    if (takes_index && !list_index(file_list, INDEXED))
        return false;
    /* If the index has no file of the folder, that is ignored or the index is being built. */
    const bool is_covered = takes_index && file_list->count;
    const bool made = is_covered || walk_and_join(&making);
    if (made)
        settle_entries(file_list);
    buffer_free(&making.walked_files);
    return made;
}

size_t file_list_count(const struct file_list *file_list, enum state state) {
    size_t count = 0;
    for (size_t i = 0; i < file_list->count; i++)
        count += file_list->entries[i].state == state;
    return count;
}

size_t file_list_changes(const struct file_list *file_list) {
    return file_list_count(file_list, CHANGED) + file_list->gone.length / sizeof(char *);
}

/* The entries and the index's candidates are both in the order of their keys. */
struct range_finding {
    struct file_list *file_list;
    size_t next; /* the first entry that is not before the last candidate */
};

/* Ranges that touch are joined up to so many bytes, which are then read at once. */
enum { LONGEST_JOINED = 128 << 10 };

static void add_range(struct buffer *ranges, struct entry *entry, struct line_range range) {
    const size_t count = ranges->length / sizeof range;
    struct line_range *last =
        entry->ranges ? (struct line_range *)(void *)ranges->bytes + count - 1 : NULL;
    if (last && last->offset + last->length == range.offset &&
        last->length + range.length <= LONGEST_JOINED) {
        last->length += range.length;
        return;
    }
    if (!entry->ranges++)
        entry->first_range = (uint32_t)count;
    buffer_add(ranges, &range, sizeof range);
}

/* A galloping search, since the entry is often near. */
size_t file_list_seek(const struct file_list *file_list, size_t low, const char *name) {
    const struct entry *entries = file_list->entries;
    size_t high = low;
    for (size_t step = 1; high < file_list->count && strcmp(entries[high].key, name) < 0;
         step *= 2) {
        low = high + 1;
        high = smaller(high + step, file_list->count);
    }
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(entries[middle].key, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool take_candidate(void *context, const dynsa_candidate *candidate) {
    struct range_finding *finding = context;
    struct file_list *file_list = finding->file_list;
    finding->next = file_list_seek(file_list, finding->next, candidate->file.name);
    if (finding->next == file_list->count)
        return false;
    struct entry *entry = &file_list->entries[finding->next];
    if (entry->state == INDEXED && entry->key == candidate->file.name && candidate->length)
        add_range(&file_list->ranges, entry,
                  (struct line_range){candidate->offset, candidate->length, candidate->line});
    return !file_list->ranges.failed;
}

void file_list_find_ranges(struct file_list *file_list, const dynsa_query *query) {
    struct place *place = file_list->place;
    struct range_finding finding = {file_list, 0};
    if (!file_list_count(file_list, INDEXED))
        return;
    const dynsa_status status = dynsa_file_index_search(
        place->cache.index, query, place->prefix.bytes, take_candidate, &finding);
    place->cache.is_damaged |= status == DYNSA_ERROR_FORMAT;
    for (size_t i = 0; (status != DYNSA_OK || file_list->ranges.failed) && i < file_list->count;
         i++)
        if (file_list->entries[i].state == INDEXED)
            file_list->entries[i].state = ON_DISK;
}

void file_list_free(struct file_list *file_list) {
    free(file_list->entries);
    buffer_free(&file_list->ranges);
    buffer_free(&file_list->gone);
    buffer_free(&file_list->keys);
    buffer_free(&file_list->unsaved_keys);
}
