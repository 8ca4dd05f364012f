#include "terminal/archive/folder.h"

#include "disk/paths.h"
#include "terminal/archive/archive.h"
#include "terminal/archive/identity.h"

#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char ENDING[] = ".history";
static const char *const REMAINS[] = {"", ".saving", ".damaged", IDENTITY_ENDING, FORMER_ENDING};

bool folder_subject_of(const char *path, struct pathname *out) {
    char *target = path_follow(path ? path : "");
    char *folder = target ? path_beside(target, ".") : NULL;
    struct pathname real;
    const char *slash = target ? strrchr(target, '/') : NULL;
    const bool found =
        folder && realpath(folder, real.path) &&
        pathname_print(out, "%s/%s", real.path[1] ? real.path : "", slash ? slash + 1 : target);
    free(folder);
    free(target);
    return found;
}

bool folder_slot_path(const char *subject, unsigned slot, struct pathname *out) {
    struct pathname folder;
    struct pathname stem;
    return home_folder(STATE_HOME, &folder) && home_stem(&folder, subject, &stem) &&
           pathname_print(out, "%s.%u%s", stem.path, slot, ENDING);
}

bool folder_erase_archive(const char *path) {
    struct pathname name;
    for (size_t i = 0; i < LENGTH_OF(REMAINS); i++)
        if (!pathname_print(&name, "%s%s", path, REMAINS[i]) ||
            (unlink(name.path) != 0 && errno != ENOENT))
            return false;
    return true;
}

/* The path of the archive that a file of the folder belongs to. False for a lock, or a file that
 * the editor did not write. */
static bool archive_of(const struct pathname *folder, const char *name, struct pathname *out) {
    const char *ending = strstr(name, ENDING);
    const char *rest = ending ? ending + strlen(ENDING) : NULL;
    return rest && (!*rest || *rest == '.') && strcmp(rest, ".lock") != 0 &&
           strcmp(rest, ".owner") != 0 &&
           pathname_print(out, "%s/%.*s", folder->path, (int)(rest - name), name);
}

static void add_file(struct stored_files *list, int folder, const char *name, const char *archive) {
    struct stat status;
    if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return;
    const struct stored_file file = {strdup(archive), strdup(name), (uint64_t)status.st_size,
                                     status.st_mtim};
    struct buffer *array = &list->array;
    array->failed |= !file.archive || !file.name;
    if (!array->failed)
        buffer_add(array, &file, sizeof file);
    if (array->failed) {
        free(file.archive);
        free(file.name);
    }
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const struct stored_file *)a)->name, ((const struct stored_file *)b)->name);
}

bool stored_files_list(struct stored_files *out) {
    struct pathname folder;
    struct pathname archive;
    *out = (struct stored_files){0};
    DIR *stream = home_folder(STATE_HOME, &folder) ? opendir(folder.path) : NULL;
    if (!stream)
        return errno == ENOENT;
    for (const struct dirent *entry = NULL; (entry = readdir(stream));)
        if (archive_of(&folder, entry->d_name, &archive))
            add_file(out, dirfd(stream), entry->d_name, archive.path);
    closedir(stream);
    out->at = (void *)out->array.bytes;
    out->count = out->array.length / sizeof *out->at;
    if (out->count)
        qsort(out->at, out->count, sizeof *out->at, compare_names);
    errno = ENOMEM;
    return !out->array.failed;
}

void stored_files_free(struct stored_files *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->at[i].archive);
        free(list->at[i].name);
    }
    buffer_free(&list->array);
    *list = (struct stored_files){0};
}

struct stored_archive stored_files_next(const struct stored_files *list, size_t *at) {
    assert(*at < list->count);
    struct stored_archive archive = {.path = list->at[*at].archive};
    for (; *at < list->count && strcmp(list->at[*at].archive, archive.path) == 0; ++*at) {
        const struct stored_file *file = &list->at[*at];
        archive.size += file->size;
        if (file->changed.tv_sec > archive.changed.tv_sec)
            archive.changed = file->changed;
    }
    return archive;
}

/* Erases the files of the archives whose paths start with a prefix. It goes on after a failure. */
static bool erase_under(const char *prefix, const char *whose, struct message *problem) {
    struct stored_files list;
    struct pathname folder;
    struct pathname path;
    bool erased =
        stored_files_list(&list) || message_set(problem, "the state folder: %s", strerror(errno));
    for (size_t i = 0; i < list.count && home_folder(STATE_HOME, &folder); i++) {
        const struct stored_file *file = &list.at[i];
        if (strncmp(file->archive, prefix, strlen(prefix)) != 0)
            continue;
        const int lock = home_lock(file->archive);
        if (lock < 0 && errno == EWOULDBLOCK)
            erased = message_set(problem, "%s: an editor has it open; quit that first",
                                 whose ? whose : file->archive);
        else if (lock < 0 || !pathname_print(&path, "%s/%s", folder.path, file->name) ||
                 (unlink(path.path) != 0 && errno != ENOENT))
            erased = message_set(problem, "%s: %s", file->archive, strerror(errno));
        if (lock >= 0)
            home_unlock(file->archive, lock);
    }
    stored_files_free(&list);
    return erased;
}

bool folder_forget_all(struct message *problem) {
    return erase_under("", NULL, problem);
}

bool folder_subject_of_any(const char *path, struct pathname *out) {
    struct pathname here;
    return folder_subject_of(path, out) ||
           (path[0] == '/'
                ? pathname_print(out, "%s", path)
                : folder_subject_of(NULL, &here) && pathname_print(out, "%s%s", here.path, path));
}

bool folder_forget_file(const char *path, struct message *problem) {
    struct pathname subject;
    struct pathname file;
    if (!folder_subject_of_any(path, &subject))
        return message_set(problem, "%s: %s", path, strerror(errno));
    for (unsigned slot = 1; slot <= SLOTS; slot++) {
        if (!folder_slot_path(subject.path, slot, &file))
            return true;
        const int lock = home_lock(file.path);
        if (lock < 0 && errno == EWOULDBLOCK)
            return message_set(problem, "%s: an editor has it open; quit that first", path);
        if (lock >= 0)
            home_unlock(file.path, lock);
    }
    struct pathname folder;
    struct pathname stem;
    return !home_folder(STATE_HOME, &folder) || !home_stem(&folder, subject.path, &stem) ||
           erase_under(stem.path, path, problem);
}
