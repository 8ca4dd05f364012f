#include "store/history/nearby.h"

#include "base/bytes.h"

enum { MOST_NEARBY = 10000, MOST_FOLDERS_UP = 3 };

/* Each item is an identity of 8 bytes, a byte that says what it is, and a path with its NUL. */
enum nearby_kind { NEARBY_FILE, UNLISTED_FOLDER, LISTED_FOLDER };
enum { NEARBY_PATH = 9 };

static size_t next_nearby(const struct nearby_files *nearby, size_t at) {
    return at + NEARBY_PATH + strlen((const char *)nearby->found.bytes + at + NEARBY_PATH) + 1;
}

static void add_nearby(struct nearby_files *nearby, const char *path,
                       const struct file_stamp *stamp) {
    uint8_t item[NEARBY_PATH + PATH_BYTES];
    store_number(item, 8, identity_of(stamp));
    item[8] = stamp->kind == FOLDER ? UNLISTED_FOLDER : NEARBY_FILE;
    const char *end = string_append((char *)item + NEARBY_PATH, path);
    encoder_append(&nearby->found, item, (size_t)(end + 1 - (const char *)item));
}

struct nearby_listing {
    struct nearby_files *nearby;
    const char *folder, *skipped;
};

static void list_nearby(void *context, const char *name) {
    const struct nearby_listing *listing = context;
    char path[PATH_BYTES];
    struct file_stamp stamp;
    if (listing->nearby->count++ >= MOST_NEARBY || !path_join(path, listing->folder, name) ||
        strcmp(path, listing->skipped) == 0 || !system_stamp(path, &stamp))
        return;
    const bool is_entered =
        stamp.kind == FOLDER && *name != '.' && strcmp(name, "node_modules") != 0;
    if (stamp.kind == REGULAR_FILE || is_entered)
        add_nearby(listing->nearby, path, &stamp);
}

/* Lists the unlisted folders, breadth first, until it meets a file. */
static bool find_listed(struct nearby_files *nearby, uint64_t identity, const char *skipped,
                        char out[PATH_BYTES]) {
    for (size_t at = 0; !nearby->found.failed && at < nearby->found.length;
         at = next_nearby(nearby, at)) {
        uint8_t *item = nearby->found.bytes + at;
        const bool is_found = item[8] == NEARBY_FILE && load_number(item, 8) == identity;
        if (!is_found && (item[8] != UNLISTED_FOLDER || nearby->count >= MOST_NEARBY))
            continue;
        (void)string_append(out, (const char *)item + NEARBY_PATH);
        if (is_found)
            return true;
        item[8] = LISTED_FOLDER;
        (void)system_list_folder(out, list_nearby, &(struct nearby_listing){nearby, out, skipped});
    }
    return false;
}

static bool has_nearby(const struct nearby_files *nearby, const char *path) {
    for (size_t at = 0; at < nearby->found.length; at = next_nearby(nearby, at))
        if (strcmp((const char *)nearby->found.bytes + at + NEARBY_PATH, path) == 0)
            return true;
    return false;
}

static bool is_top_of_project(const char *folder) {
    char path[PATH_BYTES];
    return (system_environment("HOME", path) && strcmp(path, folder) == 0) ||
           (path_join(path, folder, ".git") && path_stamp(path).kind);
}

bool nearby_files_find(struct nearby_files *nearby, struct memory *memory, const struct note *note,
                       char out[PATH_BYTES]) {
    char folder[PATH_BYTES];
    char below[PATH_BYTES] = "";
    nearby->found.memory = memory;
    (void)string_append(folder, note->path);
    for (size_t up = 0; note->last.identity && up < MOST_FOLDERS_UP && path_go_up(folder);) {
        const struct file_stamp stamp = path_stamp(folder);
        if (stamp.kind != FOLDER)
            continue;
        if (!nearby->found.failed && !has_nearby(nearby, folder))
            add_nearby(nearby, folder, &stamp);
        if (find_listed(nearby, note->last.identity, below, out))
            return true;
        if (is_top_of_project(folder))
            break;
        (void)string_append(below, folder);
        up++;
    }
    return false;
}
