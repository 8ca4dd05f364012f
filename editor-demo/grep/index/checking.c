#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/index/checking.h"

#include "tree/names.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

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

void checking_run(const struct file_list *file_list, struct entry *entries, size_t count) {
    struct checked_folder folder = {.descriptor = -1};
    for (size_t i = 0; i < count; i++) {
        struct entry *entry = &entries[i];
        struct stat status;
        if (entry->state != UNCHECKED)
            continue;
        const char *name = enter_folder_of(file_list, entry, &folder);
        const bool is_unchanged =
            fstatat(folder.descriptor, name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            entry_has_stamp(entry, stamp_of(&status));
        entry->state = is_unchanged ? INDEXED : CHANGED;
    }
    if (folder.descriptor >= 0)
        close(folder.descriptor);
    buffer_free(&folder.path);
}
