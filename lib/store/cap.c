/* Keeping the folder under its cap. What can be made again goes first:
 *
 *     1. the indexes of large texts, the catalog, and damaged histories
 *     2. histories that have lost nothing, of files that are still there; the largest first
 *     3. the oldest steps of the histories that only a recorder has stored
 *     4. the last version of those
 *     5. the oldest steps of all histories, and the histories that have no others
 *
 * Stage 2 spares a recorder's only version of a file, since the file could not be restored without
 * it.
 *
 * A history that has unsaved work loses only its index. */
#include "base/heapsort.h"
#include "store/catalog/catalog.h"
#include "store/store.h"

enum {
    INDEXED_HISTORY_BYTES = 1 << 20,
    EMPTY_HISTORY_BYTES = 9000,
    MOST_TRIMMING_ROUNDS = 32,
    /* The folder is counted again after so long, and an unfinished file is taken for abandoned. */
    STALE_AFTER_SECONDS = 3600
};

/* In which of the stages 3 to 5 a history is cut. */
enum trimming_turn { NEVER_TRIMMED, RECORDED_STEPS, RECORDED_COPIES, EDITED_STEPS };

/* The disk space that the entries of one key take. */
struct key_usage {
    uint64_t key;
    uint64_t size, least;  /* the second is what it would take with one version */
    int64_t written;       /* when its newest entry was written */
    int64_t first, newest; /* the times of its steps */
    bool has_work;
    enum trimming_turn turn;
};

struct trimming {
    dynsa_store *store;
    struct key_usage *keys;
    size_t count, capacity;
    uint64_t total, goal;
    int64_t now;
    enum trimming_turn turn;
};

static bool is_stale(const struct trimming *trimming, int64_t time) {
    return time < trimming->now - STALE_AFTER_SECONDS * INT64_C(1000000);
}

/* The size of an entry. One that was abandoned is removed, and counts as 0. */
static uint64_t count_entry(struct trimming *trimming, const struct store_entry *entry,
                            int64_t *written) {
    struct folder *folder = &trimming->store->folder;
    if (entry->kind == LINK_ENTRY || entry->kind == ERASED_ENTRY || entry->kind == USAGE_ENTRY)
        return 0;
    const struct file_stamp stamp = folder_stamp(folder, entry);
    const bool is_empty_marker = entry_has_kind(entry, WORK_ENTRY) && !entry->first;
    if (is_stale(trimming, stamp.written / 1000) &&
        (*entry->suffix || (is_empty_marker && !work_is_of_running_host(folder, entry))) &&
        folder_remove(folder, entry))
        return 0;
    if (stamp.written / 1000 > *written)
        *written = stamp.written / 1000;
    return stamp.size;
}

static dynsa_status count_key(void *context, const struct store_entry *entries, size_t count) {
    struct trimming *trimming = context;
    struct key_usage *grown = memory_grow(&trimming->store->memory, trimming->keys,
                                          &trimming->capacity, trimming->count + 1, sizeof *grown);
    if (!grown)
        return DYNSA_ERROR_MEMORY;
    struct key_usage *usage = &grown[trimming->count++];
    trimming->keys = grown;
    *usage = (struct key_usage){.key = entries->key};
    for (size_t i = 0; i < count; i++) {
        const uint64_t size = count_entry(trimming, &entries[i], &usage->written);
        trimming->total += size;
        usage->size += entry_is_history(&entries[i]) ? size : 0;
        usage->has_work |= entry_has_work(&entries[i]);
    }
    return DYNSA_OK;
}

static uint64_t count_top(struct trimming *trimming) {
    struct entries top = {0};
    uint64_t size = 0;
    (void)folder_list_top(&trimming->store->folder, &top);
    for (size_t i = 0; i < top.count; i++)
        size += count_entry(trimming, &top.at[i], &(int64_t){0});
    entries_free(&top, &trimming->store->memory);
    return size;
}

static void resize_usage(struct trimming *trimming, struct key_usage *usage, uint64_t size) {
    trimming->total = trimming->total - usage->size + size;
    usage->size = size;
}

/* Reads a key's history, which the caller frees even if this fails. */
static bool read_key(const struct trimming *trimming, struct key_usage *usage,
                     struct history *history) {
    history_init(history, &trimming->store->folder, &trimming->store->options, usage->key);
    if (!usage->size || history_read(history) != DYNSA_OK || !history->text)
        return false;
    for (size_t i = 0; i < history->work.count; i++)
        usage->has_work |= entry_has_work(&history->work.at[i]);
    return true;
}

/* Writes a history under a new name, since appending would free nothing. */
static void rewrite(struct trimming *trimming, struct key_usage *usage, struct history *history) {
    if (!entries_add(&history->superseded, history->folder->memory, history->own))
        return;
    history->own = (struct store_entry){0};
    if (history_write(history) == DYNSA_OK)
        resize_usage(trimming, usage, history->size);
}

static bool was_written_earlier(const void *first, const void *second) {
    return ((const struct key_usage *)first)->written < ((const struct key_usage *)second)->written;
}

static void drop_indexes(struct trimming *trimming) {
    heapsort_items(trimming->keys, trimming->count, sizeof *trimming->keys, was_written_earlier);
    for (size_t i = 0; i < trimming->count && trimming->total > trimming->goal; i++) {
        struct key_usage *usage = &trimming->keys[i];
        struct history history;
        dynsa_statistics statistics = {0};
        if (usage->size < INDEXED_HISTORY_BYTES)
            continue;
        if (read_key(trimming, usage, &history))
            (void)dynsa_text_statistics(history.text, &statistics, sizeof statistics);
        if (statistics.indexed_bytes > statistics.owed_bytes / 16)
            rewrite(trimming, usage, &history);
        history_free(&history);
    }
}

static dynsa_status drop_damaged(void *context, const struct store_entry *entries, size_t count) {
    struct trimming *trimming = context;
    for (size_t i = 0; i < count && trimming->total > trimming->goal; i++) {
        if (entries[i].kind != DAMAGED_ENTRY)
            continue;
        const uint64_t size = folder_stamp(&trimming->store->folder, &entries[i]).size;
        if (folder_remove(&trimming->store->folder, &entries[i]) && size <= trimming->total)
            trimming->total -= size;
    }
    return DYNSA_OK;
}

/* Notes the times of a history's steps, and tells whether each has only added to the last. */
static bool has_only_grown(struct key_usage *usage, const struct history *history) {
    struct version_list versions;
    bool has_grown =
        version_list_make(history->text, history->folder->memory, &versions) == DYNSA_OK;
    usage->newest = newest_time_of(history->text);
    usage->first = versions.count > 1 ? versions.at[1].time : usage->newest;
    usage->least = dynsa_text_length(history->text) + EMPTY_HISTORY_BYTES;
    for (size_t i = 1; has_grown && i < versions.count; i++) {
        dynsa_change change = {0};
        size_t count = 0;
        has_grown = versions.at[i].parent == versions.at[i - 1].version &&
                    dynsa_text_changes(history->text, versions.at[i].parent, versions.at[i].version,
                                       &change, 1, &count) == DYNSA_OK &&
                    count <= 1 && !change.old_length;
    }
    has_grown = has_grown && versions.at[versions.count - 1].version == history->note.saved;
    version_list_free(&versions, history->folder->memory);
    return has_grown;
}

static bool is_larger(const void *first, const void *second) {
    return ((const struct key_usage *)first)->size > ((const struct key_usage *)second)->size;
}

/* Whether the file is as it was, or longer, as a log becomes. */
static bool has_file_kept_all(const struct history *history) {
    const struct file_stamp stamp = history_stamp_now(history);
    return stamp.kind == REGULAR_FILE && (stamps_equal(&stamp, &history->note.stamp) ||
                                          (identity_of(&stamp) == history->note.last.identity &&
                                           stamp.size > history->note.stamp.size));
}

static enum trimming_turn turn_of(const struct history *history) {
    if (!history->note.is_only_recorded)
        return EDITED_STEPS;
    const bool has_steps =
        version_info_of(history->text, history->note.saved).parent != DYNSA_NO_VERSION;
    return has_steps ? RECORDED_STEPS : RECORDED_COPIES;
}

static void drop_history(struct trimming *trimming, struct key_usage *usage,
                         struct history *history) {
    history_remove(history);
    resize_usage(trimming, usage, 0);
    usage->turn = NEVER_TRIMMED;
}

static void drop_copies(struct trimming *trimming) {
    heapsort_items(trimming->keys, trimming->count, sizeof *trimming->keys, is_larger);
    for (size_t i = 0; i < trimming->count && trimming->total > trimming->goal; i++) {
        struct key_usage *usage = &trimming->keys[i];
        struct history history;
        if (read_key(trimming, usage, &history) && !usage->has_work) {
            const bool has_grown = has_only_grown(usage, &history);
            usage->turn = turn_of(&history);
            if (has_grown && usage->turn != RECORDED_COPIES && has_file_kept_all(&history))
                drop_history(trimming, usage, &history);
        }
        history_free(&history);
    }
}

/* Estimates the bytes of all steps before a time, as if each history's steps were spread evenly. */
static double bytes_before(const struct trimming *trimming, int64_t time) {
    double bytes = 0;
    for (const struct key_usage *own = trimming->keys; own < trimming->keys + trimming->count;
         own++) {
        if (own->turn == trimming->turn && own->newest < time)
            bytes += (double)own->size;
        else if (own->turn == trimming->turn && own->first < time && own->size > own->least)
            bytes += (double)(own->size - own->least) * ((double)time - (double)own->first) /
                     ((double)own->newest - (double)own->first + 1);
    }
    return bytes;
}

static int64_t choose_time_to_cut(const struct trimming *trimming) {
    int64_t low = -INT64_MAX / 2;
    for (int64_t high = INT64_MAX / 2; low < high;) {
        const int64_t middle = low + (high - low) / 2;
        if (bytes_before(trimming, middle) < (double)(trimming->total - trimming->goal))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void cut_history(struct trimming *trimming, struct key_usage *usage, struct history *history,
                        int64_t time) {
    struct memory *memory = history->folder->memory;
    dynsa_version_info root = version_info_of(history->text, history->note.saved);
    while (root.time >= time && root.parent != DYNSA_NO_VERSION)
        root = version_info_of(history->text, root.parent);
    usage->first = time;
    struct version_map map = {0};
    dynsa_text *shorter = NULL;
    if (root.parent != DYNSA_NO_VERSION &&
        text_copy_from(history->options, memory, history->text, root.version, DYNSA_NO_VERSION,
                       &map, &shorter) == DYNSA_OK) {
        dynsa_text_free(history->text);
        history->text = shorter;
        note_renumber(&history->note, &map);
        rewrite(trimming, usage, history);
    }
    version_map_free(&map, memory);
}

static void drop_steps_before(struct trimming *trimming, int64_t time) {
    for (size_t i = 0; i < trimming->count; i++) {
        struct key_usage *usage = &trimming->keys[i];
        struct history history;
        if (usage->turn != trimming->turn || (usage->first >= time && usage->newest >= time))
            continue;
        if (!read_key(trimming, usage, &history) || usage->has_work) {
            usage->turn = NEVER_TRIMMED;
        } else if ((usage->newest = newest_time_of(history.text)) >= time) {
            cut_history(trimming, usage, &history, time);
        } else if (usage->turn == RECORDED_STEPS && history_stamp_now(&history).kind) {
            cut_history(trimming, usage, &history, time);
            usage->first = usage->newest;
            usage->turn = RECORDED_COPIES;
        } else {
            drop_history(trimming, usage, &history);
        }
        history_free(&history);
    }
}

static void trim_to_goal(struct trimming *trimming, uint64_t catalog_bytes) {
    struct folder *folder = &trimming->store->folder;
    drop_indexes(trimming);
    if (trimming->total > trimming->goal && catalog_bytes && catalog_drop(folder) == DYNSA_OK)
        trimming->total -= catalog_bytes;
    if (trimming->total > trimming->goal)
        (void)history_visit_keys(folder, drop_damaged, trimming);
    drop_copies(trimming);
    for (trimming->turn = RECORDED_STEPS; trimming->turn <= EDITED_STEPS; trimming->turn++)
        for (size_t round = 0; round < MOST_TRIMMING_ROUNDS && trimming->total > trimming->goal;
             round++)
            drop_steps_before(trimming, choose_time_to_cut(trimming));
}

/* Gives the newest USAGE entry, or NO_ENTRY. A `replacement` takes the place of all such entries.
 */
static struct store_entry read_usage(struct folder *folder, const struct store_entry *replacement) {
    struct entries top = {0};
    struct store_entry newest = {0};
    (void)folder_list_top(folder, &top);
    for (size_t i = 0; i < top.count; i++) {
        if (!entry_has_kind(&top.at[i], USAGE_ENTRY))
            continue;
        if (top.at[i].second >= newest.second)
            newest = top.at[i];
        if (replacement)
            (void)folder_remove(folder, &top.at[i]);
    }
    if (replacement)
        (void)folder_add(folder, *replacement);
    entries_free(&top, folder->memory);
    return newest;
}

void store_note_usage(dynsa_store *store) {
    struct folder *folder = &store->folder;
    const struct store_entry old =
        folder->written ? read_usage(folder, NULL) : (struct store_entry){0};
    struct store_entry usage = old;
    usage.first += folder->written;
    if (old.kind && folder_rename(folder, &old, &usage))
        folder->written = 0;
}

void store_apply_cap(dynsa_store *store) {
    struct folder *folder = &store->folder;
    struct trimming trimming = {store, .goal = store->cap - store->cap / 16,
                                .now = system_time(CALENDAR_CLOCK)};
    store_note_usage(store);
    const struct store_entry known = read_usage(folder, NULL);
    uint64_t epoch = 0;
    if ((known.kind && known.first + folder->written <= store->cap &&
         !is_stale(&trimming, (int64_t)known.second)) ||
        !path_stamp(folder->path).kind || folder_epoch(folder, ALL_FILES, &epoch) != DYNSA_OK)
        return;
    const uint64_t catalog_bytes = trimming.total = count_top(&trimming);
    if (history_visit_keys(folder, count_key, &trimming) == DYNSA_OK) {
        if (trimming.total > store->cap)
            trim_to_goal(&trimming, catalog_bytes);
        (void)read_usage(folder,
                         &(struct store_entry){ALL_FILES, epoch, 0, trimming.total,
                                               (uint64_t)trimming.now, .kind = USAGE_ENTRY});
        folder->written = 0;
    }
    memory_free(&store->memory, trimming.keys, trimming.capacity, sizeof *trimming.keys);
}
